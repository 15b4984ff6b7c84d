#include "platform/system/run_control.h"

#include <algorithm>

#include "platform/system/diagnosis.h"

namespace nocvp {
namespace {

// A node is overloaded if its queue is this long, and its oldest packet has waited this share of
// the run. Below saturation a queue stays short however long the run.
constexpr std::uint64_t kOverloadPackets = 32;
constexpr std::uint64_t kOverloadShareInverse = 20;

constexpr std::uint64_t kStuckCheckCycles = 1024;

}  // namespace

RunControl::RunControl(Chip& chip, const std::atomic<bool>* interrupt)
    : Clocked(chip.clock(), Phase::kObserver),
      chip_(chip),
      plan_(chip.plan()),
      interrupt_(interrupt),
      window_(plan_.window()),
      limit_(chip.clock().last_cycle()),
      running_pes_(plan_.pe_nodes.size()) {
  const RunConfig& run = plan_.config.run;
  if (plan_.runs_to_an_end()) {
    limit_ = std::min(limit_, Cycle{run.max_cycles});
  }
  if (plan_.trace) {
    traffic_end_ = plan_.trace->end;
  } else if (plan_.pattern || !plan_.runs_to_an_end()) {
    traffic_end_ = after(Cycle{run.warmup_cycles}, run.cycles);
  }
  if (plan_.pattern && running_pes_ != 0) {
    next_stuck_check_ = Cycle{kStuckCheckCycles};
  }
  chip.fabric().probes.halt.subscribe(*this);
  chip.fabric().probes.packet_ended.subscribe(*this);
}

void RunControl::on(const HaltEvent& halt) {
  --running_pes_;
  firmware_failed_ = firmware_failed_ || halt.failed();
}

void RunControl::on(const Packet& packet) {
  awaited_packets_ -= closed_ && window_.contains(packet.created) ? 1 : 0;
}

bool RunControl::step(Cycle now) {
  const Cycle end = now + 1;
  if (const std::optional<RunStatus> status = judge(end)) {
    for (const NodeId node : plan_.pe_nodes) {
      chip_.processor(node).rewind_to(end);
    }
    outcome_ = {*status, end, reasons(*status)};
    clock().stop();
    return false;
  }
  const Cycle closing = traffic_end_ > end ? traffic_end_ : kNever;
  set_alarm(std::min({closing, drain_end_, deadlock_end_, next_stuck_check_, limit_}) - 1);
  return false;
}

std::optional<RunStatus> RunControl::judge(Cycle end) {
  if (firmware_failed_) {
    return RunStatus::kFirmwareFailed;
  }
  if (!closed_ && running_pes_ == 0 && end >= traffic_end_) {
    close(end);
  }
  if (closed_ && awaited_packets_ == 0) {
    return RunStatus::kOk;
  }
  if (overloaded_ || end >= drain_end_) {
    return RunStatus::kSaturated;
  }
  if ((closed_ || running_pes_ != 0) && deadlock_end_ == kNever && !clock().has_work()) {
    deadlock_end_ = quiet_from(end);
  }
  if (end >= next_stuck_check_) {
    next_stuck_check_ = running_pes_ == 0 ? kNever : end + kStuckCheckCycles;
    deadlock_end_ = running_pes_ != 0 && firmware_is_stuck(end) ? end : deadlock_end_;
  }
  if (end >= deadlock_end_) {
    return RunStatus::kDeadlock;
  }
  if (end >= limit_) {
    return RunStatus::kCycleLimit;
  }
  if (interrupt_ != nullptr && interrupt_->load(std::memory_order_relaxed)) {
    return RunStatus::kInterrupted;
  }
  return std::nullopt;
}

void RunControl::close(Cycle end) {
  closed_ = true;
  chip_.visit_unfinished(end, [&](const Packet& packet) {
    awaited_packets_ += window_.contains(packet.created) ? 1 : 0;
  });
  if (plan_.pattern) {
    overloaded_ = overloaded_node(end);
    drain_end_ = after(end, plan_.config.run.drain_cycles);
    // Beside firmware all packets are measured, so no more may come. Alone, the load goes on, so
    // that the last measured packets meet the same contention as the first.
    if (plan_.runs_to_an_end()) {
      chip_.workload()->stop_at(end);
    }
  }
}

std::optional<NodeId> RunControl::overloaded_node(Cycle end) const {
  std::vector<std::uint64_t> waiting(plan_.nodes());
  std::vector<Cycle> oldest(plan_.nodes(), end);
  chip_.workload()->visit_waiting(end, [&](const PacketRequest& packet) {
    ++waiting[raw(packet.source)];
    oldest[raw(packet.source)] = std::min(oldest[raw(packet.source)], packet.created);
  });
  for (std::uint32_t node = 0; node < plan_.nodes(); ++node) {
    if (waiting[node] > kOverloadPackets && end - oldest[node] > raw(end) / kOverloadShareInverse) {
      return NodeId{node};
    }
  }
  return std::nullopt;
}

// A PE that ran ahead into its sleep falls asleep later than the clock runs out of work.
Cycle RunControl::quiet_from(Cycle end) const {
  for (const NodeId node : plan_.pe_nodes) {
    end = std::max(end, chip_.processor(node).core().busy_until());
  }
  return end;
}

// With synthetic traffic the clock never runs out of work. Messages that stand still may only be
// caught in that traffic, so they get the time that packets have to drain.
bool RunControl::firmware_is_stuck(Cycle end) const {
  Cycle last_activity{};
  for (const NodeId node : plan_.pe_nodes) {
    const Processor& processor = chip_.processor(node);
    if (!processor.halt() && !processor.waits_for_network()) {
      return false;
    }
    last_activity = std::max({last_activity, processor.core().busy_until(),
                              chip_.tile(node).dma_ni()->last_message_activity()});
  }
  const std::vector<Packet> packets = chip_.fabric().packets.in_flight();
  const bool message_under_way = std::any_of(
      packets.begin(), packets.end(), [](const Packet& packet) { return packet.is_message; });
  const std::uint64_t patience = message_under_way ? plan_.config.run.drain_cycles : 0;
  return end > after(last_activity, std::max(patience, kStuckCheckCycles));
}

std::vector<std::string> RunControl::reasons(RunStatus status) const {
  switch (status) {
    case RunStatus::kOk: return {};
    case RunStatus::kSaturated:
      return {overloaded_
                  ? fmt::format("the network is saturated: packets pile up at node {}; lower "
                                "traffic.rate to measure latency",
                                raw(*overloaded_))
                  : fmt::format("the network is saturated: {} measured packets did not arrive "
                                "within run.drain_cycles",
                                awaited_packets_)};
    case RunStatus::kDeadlock: return explain_deadlock(chip_);
    case RunStatus::kFirmwareFailed: return explain_firmware_failure(chip_);
    case RunStatus::kCycleLimit: return explain_cycle_limit(chip_, limit_);
    case RunStatus::kInterrupted: break;
  }
  return {"interrupted; the results cover the cycles up to here"};
}

}  // namespace nocvp
