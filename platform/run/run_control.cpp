#include "platform/run/run_control.h"

#include <algorithm>

#include "hw/memory/memory_system.h"
#include "platform/chip/deadlock_finder.h"
#include "platform/run/diagnosis.h"

#include "platform/chip/properties.h"

namespace nocvp {
namespace {

constexpr std::uint64_t kStuckCheckCycles = 1024;
constexpr std::uint64_t kDeadlockSearchCycles = 4096;
constexpr std::uint64_t kFirstOverloadCheckCycles = 1'000'000;

}  // namespace

RunControl::RunControl(Chip& chip, const std::atomic<bool>* interrupt)
    : Clocked(chip.clock(), Phase::kObserver),
      chip_(chip),
      plan_(chip.plan()),
      interrupt_(interrupt),
      window_(plan_.window()),
      limit_(chip.clock().last_cycle()),
      running_pes_(plan_.pe_nodes.size()),
      is_synthetic_(plan_.traffic.is_synthetic()),
      waits_for_workload_(!plan_.speeds.empty() || plan_.traffic.has_batches()),
      has_properties_(!user_properties().empty() || plan_.config.verify.latency_cycles) {
  const RunConfig& run = plan_.config.run;
  if (plan_.runs_to_an_end()) {
    limit_ = std::min(limit_, Cycle{run.max_cycles});
  }
  if (plan_.trace) {
    traffic_end_ = plan_.trace->end;
  } else if (!plan_.runs_to_an_end() ||
             (is_synthetic_ && plan_.speeds.empty() && !plan_.traffic.has_batches())) {
    traffic_end_ = after(Cycle{run.warmup_cycles}, run.cycles);
  }
  if ((is_synthetic_ || plan_.ni.reliable || !plan_.vni_nodes.empty()) && running_pes_ != 0) {
    next_stuck_check_ = Cycle{kStuckCheckCycles};
  }
  if (is_synthetic_ && !plan_.runs_to_an_end()) {
    next_overload_check_ = after(window_.from, kFirstOverloadCheckCycles);
  }
  chip.fabric().probes.halt.subscribe(*this);
  chip.fabric().probes.packet_ended.subscribe(*this);
}

void RunControl::on(const HaltEvent& halt) {
  --running_pes_;
  firmware_failed_ = firmware_failed_ || halt.failed();
}

void RunControl::on(const Packet& packet) {
  overflows_.count(plan_, packet);
  worst_latency_ =
      std::max(worst_latency_, packet.tail_out == kNever ? 0 : packet.tail_out - packet.created);
  if (closed_ && is_awaited(packet)) {
    const std::optional<ClassId> reply = plan_.traffic.reply_to(packet, plan_.classes);
    awaited_packets_ -= reply && (overloaded_classes_ & bit(raw(*reply))) == 0 ? 0 : 1;
  }
  damaged_messages_ += packet.status != PacketStatus::kDelivered && !packet.is_access &&
                               plan_.firmware[raw(packet.source)]
                           ? 1
                           : 0;
}

bool RunControl::is_awaited(const Packet& packet) const {
  return window_.contains(packet.began()) &&
         (overloaded_classes_ & bit(raw(packet.message_class))) == 0;
}

// A class that the network cannot carry must not keep the others from being measured.
bool RunControl::ends_by_overload() const {
  return overloaded_ && (!closed_ || plan_.classes.size() < 2);
}

void RunControl::note_overload(Cycle end) {
  if (const std::optional<Overload> overload = find_overload(chip_, end, overflows_)) {
    overloaded_ = overload->node;
    overloaded_classes_ = plan_.classes.size() < 2 ? 0 : overload->classes;
  }
}

bool RunControl::step(Cycle now) {
  const Cycle end = now + 1;
  if (const std::optional<RunStatus> status = judge(end)) {
    for (const NodeId node : plan_.pe_nodes) {
      chip_.processor(node).rewind_to(end);
    }
    RunOutcome& outcome = outcome_.emplace(RunOutcome{*status, end, reasons(*status)});
    if (chip_.tasks() != nullptr) {
      const std::vector<std::string> failures = chip_.tasks()->failures();
      outcome.reasons.insert(outcome.reasons.end(), failures.begin(), failures.end());
    }
    clock().stop();
    return false;
  }
  const Cycle closing = traffic_end_ > end ? traffic_end_ : kNever;
  // A network in which nothing has stepped is as it was at the last search.
  const Cycle search = network_steps() != steps_at_search_
                           ? after(end, kDeadlockSearchCycles - raw(end) % kDeadlockSearchCycles)
                           : kNever;
  // SystemC processes outside the chip may fall idle without waking it, so look again after their
  // next activity.
  const Cycle outside = clock().has_work() ? kNever : after(clock().outside_activity(), 1);
  set_alarm(std::min({closing, search, drain_end_, deadlock_end_, next_stuck_check_,
                      next_overload_check_, limit_, outside}) -
            1);
  return false;
}

bool RunControl::judge_properties() {
  const std::uint64_t bound = plan_.config.verify.latency_cycles.value_or(worst_latency_);
  violation_ =
      worst_latency_ > bound ? latency_over_bound(worst_latency_, bound) : broken_property(chip_);
  return !violation_.empty();
}

std::optional<RunStatus> RunControl::judge(Cycle end) {
  if (has_properties_ && judge_properties()) {
    return RunStatus::kViolated;
  }
  if (firmware_failed_) {
    return RunStatus::kFirmwareFailed;
  }
  if (plan_.trace && chip_.workload()->flooded_node()) {
    overloaded_ = chip_.workload()->flooded_node();
    return RunStatus::kSaturated;
  }
  if (!closed_ && running_pes_ == 0 && end >= traffic_end_ && own_modules_are_done() &&
      (chip_.fabric().memory == nullptr || chip_.fabric().memory->is_idle()) &&
      (!waits_for_workload_ || !chip_.workload()->is_busy())) {
    close(end);
  }
  if (closed_ && awaited_packets_ == 0) {
    return judge_drained();
  }
  judge_overload_early(end);
  if (judge_deadlock(end)) {
    return RunStatus::kDeadlock;
  }
  if (ends_by_overload() || end >= drain_end_) {
    return RunStatus::kSaturated;
  }
  if (end >= limit_) {
    return awaits_frames_ ? status_at_end() : RunStatus::kCycleLimit;
  }
  if ((interrupt_ != nullptr && interrupt_->load(std::memory_order_relaxed)) ||
      (wish_to_end_ != nullptr && *wish_to_end_)) {
    return RunStatus::kInterrupted;
  }
  return std::nullopt;
}

// Returns the status of a run that awaits no more packets.
RunStatus RunControl::judge_drained() {
  if (chip_.workload() != nullptr) {
    network_deadlock_ = chip_.workload()->unfinished_work();
  }
  if (!network_deadlock_.empty()) {
    return RunStatus::kDeadlock;
  }
  if (overloaded_classes_ == 0) {
    return status_at_end();
  }
  network_deadlock_ = find_network_deadlock(chip_);
  return network_deadlock_.empty() ? RunStatus::kSaturated : RunStatus::kDeadlock;
}

RunStatus RunControl::status_at_end() const {
  return chip_.tasks() != nullptr && !chip_.tasks()->failures().empty() ? RunStatus::kFirmwareFailed
                                                                        : RunStatus::kOk;
}

// Checks for overload each time that the elapsed part of the window has doubled.
void RunControl::judge_overload_early(Cycle end) {
  if (end >= next_overload_check_) {
    next_overload_check_ = after(end, end - window_.from);
    if (!closed_) {
      note_overload(end);
    }
  }
}

bool RunControl::judge_deadlock(Cycle end) {
  if ((closed_ || (running_pes_ != 0 && !awaits_frames_)) && deadlock_end_ == kNever &&
      !clock().has_work() && clock().outside_activity() == kNever && !awaits_user()) {
    deadlock_end_ = quiet_from(end);
  }
  if (end >= next_stuck_check_) {
    next_stuck_check_ = running_pes_ == 0 ? kNever : end + kStuckCheckCycles;
    deadlock_end_ =
        running_pes_ != 0 && firmware_is_stuck(chip_, end) && !awaits_user() ? end : deadlock_end_;
  }
  const bool ends_anyway =
      ends_by_overload() || end >= std::min({drain_end_, deadlock_end_, limit_});
  if (ends_anyway ||
      (raw(end) % kDeadlockSearchCycles == 0 && network_steps() != steps_at_search_)) {
    steps_at_search_ = network_steps();
    network_deadlock_ = find_network_deadlock(chip_);
  }
  return !network_deadlock_.empty() || end >= deadlock_end_;
}

std::uint64_t RunControl::network_steps() const {
  return clock().module_steps(Phase::kInterface) + clock().module_steps(Phase::kNetwork) +
         clock().module_steps(Phase::kLink) + clock().module_steps(Phase::kEjection);
}

void RunControl::close(Cycle end) {
  closed_ = true;
  if (is_synthetic_) {
    note_overload(end);
  }
  chip_.visit_unfinished(
      end, [&](const Packet& packet) { awaited_packets_ += is_awaited(packet) ? 1 : 0; });
  if (is_synthetic_) {
    drain_end_ = after(end, plan_.config.run.drain_cycles);
    // In a run with firmware all packets are measured, so the traffic must stop. Synthetic traffic
    // alone goes on, so that the last measured packets meet the same contention as the first.
    if (plan_.runs_to_an_end()) {
      chip_.workload()->stop_at(end);
    }
  }
}

bool RunControl::own_modules_are_done() const {
  return plan_.config.own_nodes.empty() || !plan_.pe_nodes.empty() || is_synthetic_ ||
         (!clock().has_work() && clock().outside_activity() == kNever);
}

// A PE that ran ahead into its sleep falls asleep later than the clock runs out of work.
Cycle RunControl::quiet_from(Cycle end) const {
  for (const NodeId node : plan_.pe_nodes) {
    end = std::max(end, chip_.processor(node).busy_until());
  }
  return end;
}

std::vector<std::string> RunControl::reasons(RunStatus status) const {
  switch (status) {
    case RunStatus::kOk: return {};
    case RunStatus::kSaturated:
      return explain_saturation(chip_, overloaded_, awaited_packets_, overloaded_classes_);
    case RunStatus::kDeadlock:
      return network_deadlock_.empty() ? explain_deadlock(chip_, damaged_messages_)
                                       : network_deadlock_;
    case RunStatus::kFirmwareFailed: return explain_firmware_failure(chip_);
    case RunStatus::kCycleLimit: return explain_cycle_limit(chip_, limit_);
    case RunStatus::kViolated: return {violation_};
    case RunStatus::kInterrupted: break;
  }
  return {"interrupted; the results cover the cycles up to here"};
}

}  // namespace nocvp
