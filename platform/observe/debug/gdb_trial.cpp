// How a GdbSession reads and changes a PE: in the present, in the past or in a trial.

#include <utility>

#include "platform/observe/debug/gdb_session.h"
#include "platform/observe/debug/hex.h"

namespace nocvp {

// Returns null if the original holds that PE.
ChipCopy* GdbSession::copy_with(NodeId node) const {
  const bool is_tried =
      trial_ && trial_->own_copy && (stands_still() || trial_->places.count(node) != 0);
  return is_tried ? trial_->own_copy.get() : history_.past();
}

std::string GdbSession::inspect(NodeId node, const std::string& request) {
  ChipCopy* const copy = copy_with(node);
  return copy != nullptr ? copy->inspect(node, request) : client_.inspect(node, request);
}

// A core that is in the middle of an access must try that same access next.
std::string GdbSession::change(const std::string& request) {
  const bool is_register = request[0] == 'P' || request[0] == 'G';
  const Processor& processor = chip_.processor(current_);
  if (stands_still() || (is_register && (processor.halt() || processor.is_waiting_on_bus()))) {
    if (!may_fork_) {
      throw BadPacket();
    }
    if (!trial_ && history_.past() != nullptr) {
      history_.past()->push();
      trial_ = Trial{};
    } else if (!trial_) {
      trial_ = Trial{std::make_unique<ChipCopy>(tracker_, client_), {}, {}};
    }
    trial_->places.emplace(current_, inspect(current_, "qPlace"));
  } else if (copy_with(current_) == nullptr && keeps_history()) {
    history_.note_change(current_, request);
  }
  std::string reply = inspect(current_, request);
  // GDB tries a write of no bytes first, to learn whether the packet is known.
  const bool is_empty = !is_register && request.find(':') + 1 == request.size();
  if (trial_ && copy_with(current_) != nullptr && reply == "OK" && !is_empty) {
    trial_->has_changes = true;
  }
  return reply;
}

// A PE that GDB has moved from its place is in a call, and runs alone. If there is none, the trial
// ends and there is no reply.
GdbSession::Reply GdbSession::run_trial() {
  if (!trial_) {
    return std::nullopt;
  }
  for (const auto& [node, first_place] : trial_->places) {
    const std::string place = inspect(node, "qPlace");
    if (course_.paces[raw(node)] != Course::Pace::kIgnored && place != first_place &&
        place != trial_->stuck_place) {
      const Hit hit = copy_with(node)->run_alone(node, course_);
      trial_->has_run = true;
      trial_->stuck_place = hit.cause == Hit::Cause::kStuck ? inspect(node, "qPlace") : "";
      selected_ = node;
      return report(hit);
    }
  }
  end_trial();
  return std::nullopt;
}

void GdbSession::end_trial() {
  if (!trial_) {
    return;
  }
  if (trial_->has_changes && !trial_->has_run) {
    say("nocvp: your changes are dropped, since they were made in the past, after the end, "
        "or to the registers of a PE that has halted or is stalled\n");
  }
  if (!trial_->own_copy) {
    history_.past()->pop();
  }
  trial_.reset();
}

}  // namespace nocvp
