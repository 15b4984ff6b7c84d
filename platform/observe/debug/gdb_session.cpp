#include "platform/observe/debug/gdb_session.h"

#include <algorithm>
#include <utility>

#include "platform/observe/debug/gdb_target.h"
#include "platform/observe/debug/hex.h"

namespace nocvp {

// Worker threads do not survive a fork, and shuffled steps give a cycle's events no fixed order.
GdbSession::GdbSession(Chip& chip, GdbConnection& connection, bool may_fork)
    : chip_(chip),
      connection_(connection),
      may_fork_(may_fork),
      tracker_(chip, *this),
      client_{[&chip](NodeId node, const std::string& request) {
                return GdbTarget(chip, node).answer(request);
              },
              [&connection] { return connection.wants_stop() || !connection.is_open(); }},
      history_(tracker_, client_),
      threads_(chip.plan().pe_nodes),
      current_(threads_.at(0)),
      selected_(current_) {
  course_.paces.resize(chip.plan().nodes());
  if (const RunConfig& run = chip.plan().config.run; run.threads != 1 || run.shuffle_steps) {
    journal_.spoil("set run.threads to 1, and run.shuffle_steps to false");
  }
}

void GdbSession::on_stop(const Stop& stop) {
  if (std::exchange(has_begun_, true)) {
    connection_.send(outcome_ ? report_end() : report(stop.hit));
  } else if (keeps_history() && history_.keep_snapshot()) {
    return;
  } else {
    connection_.accept_client();
    report(current_, Signal::kTrap);
  }
  serve();
}

void GdbSession::on_look() {
  if (connection_.wants_stop()) {
    tracker_.interrupt();
  } else if (!connection_.is_open()) {
    tracker_.hold();
    leave();
  } else if (keeps_history()) {
    static_cast<void>(history_.keep_snapshot());
  }
}

void GdbSession::finish(const RunOutcome& outcome) {
  outcome_ = outcome;
  if (has_begun_) {
    tracker_.end_run();
  }
}

void GdbSession::serve() {
  while (const std::optional<std::string> packet = connection_.receive()) {
    if (threads_.empty()) {
      break;
    }
    try {
      const Reply reply = answer(*packet);
      if (!reply && connection_.is_open()) {
        tracker_.follow(course_);
        return;
      }
      connection_.send(reply.value_or(""));
    } catch (const BadPacket&) {
      connection_.send("E01");
    } catch (const CopyLost& loss) {
      trial_.reset();
      history_.forget();
      const bool was_moving = packet->rfind("vCont", 0) == 0 || packet->find_first_of("bcs") == 0;
      if (was_moving) {
        say(fmt::format("nocvp: {}; this is the present, and a new history begins\n", loss.what()));
      }
      connection_.send(was_moving ? report(current_, Signal::kAbort) : "E01");
    }
  }
  leave();
}

// Ends the debugging, and lets the chip run on from the present.
void GdbSession::leave() {
  connection_.close();
  trial_.reset();
  history_.forget();
  tracker_.leave();
}

// GDB takes this only while it waits for a stop.
void GdbSession::say(std::string_view text) {
  constexpr std::size_t kPartBytes = 1024;
  for (std::size_t at = 0; at < text.size(); at += kPartBytes) {
    connection_.send("O" + to_hex(text.substr(at, kPartBytes)));
  }
}

std::optional<NodeId> GdbSession::stepping_pe() const {
  const auto found = std::find_if(threads_.begin(), threads_.end(), [&](NodeId node) {
    return course_.paces[raw(node)] == Course::Pace::kSteps;
  });
  return found == threads_.end() ? std::nullopt : std::optional(*found);
}

GdbSession::Reply GdbSession::go_forward() {
  const std::optional<NodeId> stepping = stepping_pe();
  if (std::exchange(owed_step_, std::nullopt) == stepping && stepping) {
    return report(*stepping, Signal::kTrap);
  }
  if (Reply reply = run_trial()) {
    return reply;
  }
  if (stepping && !outcome_ && inspect(*stepping, "qHalted") == "1") {
    return report(*stepping, Signal::kInterrupt);
  }
  if (history_.past() != nullptr) {
    has_shown_failure_ = false;
    if (const Hit hit = history_.go_forward(course_); hit.cause != Hit::Cause::kNone) {
      return report(hit);
    }
  }
  return outcome_ ? Reply(report_end()) : std::nullopt;
}

std::string GdbSession::go_back(bool steps) {
  const std::vector<NodeId> resumed = threads_named(resumed_id_);
  const NodeId first = resumed.size() == 1 ? resumed.front() : owed_step_.value_or(selected_);
  set_paces((steps ? "s:" + id_of(first) + ";c:" : "c:") + resumed_id_);
  if (std::exchange(owed_step_, std::nullopt) == first && steps) {
    return report(first, Signal::kTrap);
  }
  end_trial();
  if (threads_.size() != chip_.plan().pe_nodes.size()) {
    say("nocvp: there is no way back once a process has exited or is detached\n");
    return report({Hit::Cause::kHistoryBegins});
  }
  if (!keeps_history()) {
    say("nocvp: this run cannot be replayed: " + journal_.flaw() + "\n");
    history_.forget();
  }
  const Hit hit = history_.go_back(course_);
  std::string reply = report(hit);
  if (hit.point.is_watch()) {
    owed_step_ = hit.node;
  }
  return reply;
}

std::string GdbSession::report(const Hit& hit) {
  say(hit.note);
  const auto resumed = std::find_if(threads_.begin(), threads_.end(), [&](NodeId node) {
    return course_.paces[raw(node)] != Course::Pace::kIgnored;
  });
  const bool is_resumed = course_.paces[raw(selected_)] != Course::Pace::kIgnored;
  const NodeId any = is_resumed || resumed == threads_.end() ? selected_ : *resumed;
  switch (hit.cause) {
    case Hit::Cause::kStep: return report(hit.node, Signal::kTrap);
    case Hit::Cause::kStuck: return report(hit.node, Signal::kAbort);
    case Hit::Cause::kHistoryBegins: return report(any, Signal::kTrap, "replaylog:begin;");
    case Hit::Cause::kDma: owed_step_ = hit.node; break;
    case Hit::Cause::kPoint: break;
    default: return report(any, Signal::kInterrupt);
  }
  return report(hit.node, Signal::kTrap, GdbTarget(chip_, hit.node).stop_reason(hit.point));
}

std::string GdbSession::report(NodeId node, Signal signal, const std::string& reason) {
  current_ = selected_ = node;
  return stop_reply_ = fmt::format("T{:02x}{}thread:{};", raw(signal), reason, id_of(node));
}

bool GdbSession::has_failed() const {
  return outcome_ && outcome_->status != RunStatus::kOk &&
         outcome_->status != RunStatus::kSaturated;
}

// A run that has failed stops first. GDB accepts the exit of only one process each time that it
// continues.
std::string GdbSession::report_end() {
  if (outcome_ && has_failed() && !std::exchange(has_shown_failure_, true)) {
    for (const std::string& line : outcome_->reasons) {
      say("nocvp: " + line + "\n");
    }
    for (const NodeId node : threads_) {
      if (const std::optional<HaltEvent>& halt = chip_.processor(node).halt();
          halt && halt->failed()) {
        return report(node, halt->trap ? Signal::kFault : Signal::kAbort);
      }
    }
    return report(unfinished_pe(), Signal::kAbort);
  }
  const unsigned process = tracker_.process_of(selected_);
  const auto exit_code = static_cast<std::uint32_t>(exit_code_of(process));
  drop_process(process);
  return fmt::format("W{:02x};process:{:x}", exit_code, process);
}

void GdbSession::drop_process(std::uint64_t process) {
  threads_.erase(std::remove_if(threads_.begin(), threads_.end(),
                                [&](NodeId node) { return tracker_.process_of(node) == process; }),
                 threads_.end());
  std::vector<DebugPoint>& points = course_.points;
  points.erase(std::remove_if(points.begin(), points.end(),
                              [&](const DebugPoint& point) { return point.process == process; }),
               points.end());
  if (!threads_.empty() && tracker_.process_of(selected_) == process) {
    selected_ = threads_.front();
  }
  current_ = selected_;
}

// Returns the PE of a task that has failed, else that of a task that has not ended, else a PE that
// has not halted. Among equals, the selected one comes first.
NodeId GdbSession::unfinished_pe() const {
  std::map<NodeId, unsigned> ranks;
  for (const NodeId node : threads_) {
    ranks[node] = chip_.processor(node).halt() ? 0 : 1;
  }
  if (chip_.tasks() != nullptr) {
    for (const TaskRecord& task : chip_.tasks()->records(chip_.clock().now())) {
      if (task.stop && task.has_failed()) {
        ranks[task.stop->node] = 3;
      } else if (task.state && !task.stop) {
        ranks[task.state->node] = std::max(ranks[task.state->node], 2U);
      }
    }
  }
  NodeId best = selected_;
  for (const NodeId node : threads_) {
    best = ranks[node] > ranks[best] ? node : best;
  }
  return best;
}

// This is the first code other than 0. It is 1 if the run has failed, and a PE or a kernel's task
// has not ended well.
std::int32_t GdbSession::exit_code_of(unsigned process) const {
  bool is_unfinished = chip_.tasks() != nullptr;
  for (const NodeId node : threads_) {
    if (tracker_.process_of(node) != process) {
      continue;
    }
    const std::optional<HaltEvent>& halt = chip_.processor(node).halt();
    if (const std::int32_t code = halt ? halt->exit_code.value_or(0) : 0; code != 0) {
      return code;
    }
    is_unfinished = is_unfinished || !halt || halt->failed();
  }
  return is_unfinished && has_failed() ? 1 : 0;
}

}  // namespace nocvp
