#include "platform/system/run_control.h"

#include <algorithm>
#include <numeric>

#include "platform/system/deadlock_finder.h"
#include "platform/system/diagnosis.h"

namespace nocvp {
namespace {

// A node is overloaded if its queue is this long, and its oldest packet has waited this share of
// the run. Below saturation a queue stays short however long the run.
constexpr std::uint64_t kOverloadPackets = 32;
constexpr std::uint64_t kOverloadShareInverse = 20;
// So is the network, if this share of all flits so far waits, in over a packet a node.
constexpr double kOverloadFlitShare = 0.1;

constexpr std::uint64_t kStuckCheckCycles = 1024;
constexpr std::uint64_t kDeadlockSearchCycles = 4096;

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
  if ((plan_.pattern || plan_.ni.reliable) && running_pes_ != 0) {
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
  damaged_messages_ +=
      packet.status != PacketStatus::kDelivered && plan_.firmware[raw(packet.source)] ? 1 : 0;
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
  // A network in which nothing has stepped is as it was at the last search.
  const Cycle search = network_steps() != steps_at_search_
                           ? after(end, kDeadlockSearchCycles - raw(end) % kDeadlockSearchCycles)
                           : kNever;
  set_alarm(std::min({closing, search, drain_end_, deadlock_end_, next_stuck_check_, limit_}) - 1);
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
  if (judge_deadlock(end)) {
    return RunStatus::kDeadlock;
  }
  if (overloaded_ || end >= drain_end_) {
    return RunStatus::kSaturated;
  }
  if (end >= limit_) {
    return RunStatus::kCycleLimit;
  }
  if (interrupt_ != nullptr && interrupt_->load(std::memory_order_relaxed)) {
    return RunStatus::kInterrupted;
  }
  return std::nullopt;
}

bool RunControl::judge_deadlock(Cycle end) {
  if ((closed_ || running_pes_ != 0) && deadlock_end_ == kNever && !clock().has_work()) {
    deadlock_end_ = quiet_from(end);
  }
  if (end >= next_stuck_check_) {
    next_stuck_check_ = running_pes_ == 0 ? kNever : end + kStuckCheckCycles;
    deadlock_end_ = running_pes_ != 0 && firmware_is_stuck(end) ? end : deadlock_end_;
  }
  const bool ends_anyway = overloaded_ || end >= std::min({drain_end_, deadlock_end_, limit_});
  if ((ends_anyway || raw(end) % kDeadlockSearchCycles == 0) &&
      network_steps() != steps_at_search_) {
    steps_at_search_ = network_steps();
    network_deadlock_ = find_network_deadlock(chip_);
  }
  return !network_deadlock_.empty() || end >= deadlock_end_;
}

std::uint64_t RunControl::network_steps() const {
  return clock().module_steps(Phase::kNetwork) + clock().module_steps(Phase::kLink);
}

void RunControl::close(Cycle end) {
  closed_ = true;
  chip_.visit_unfinished(end, [&](const Packet& packet) {
    awaited_packets_ += window_.contains(packet.created) ? 1 : 0;
  });
  if (plan_.pattern) {
    overloaded_ = faults_explain_queues(end) ? std::nullopt : overloaded_node(end);
    drain_end_ = after(end, plan_.config.run.drain_cycles);
    // Beside firmware all packets are measured, so no more may come. Alone, the load goes on, so
    // that the last measured packets meet the same contention as the first.
    if (plan_.runs_to_an_end()) {
      chip_.workload()->stop_at(end);
    }
  }
}

// The drain then shows whether the network recovers.
bool RunControl::faults_explain_queues(Cycle end) const {
  const auto& links = chip_.protected_links();
  return chip_.rerouter() != nullptr &&
         (chip_.rerouter()->held_cycles() > raw(end) / kOverloadShareInverse / 2 ||
          std::any_of(links.begin(), links.end(),
                      [](const auto& link) { return link.second->is_stalled(); }));
}

std::optional<NodeId> RunControl::overloaded_node(Cycle end) const {
  std::vector<std::uint64_t> waiting(plan_.nodes());
  std::vector<Cycle> oldest(plan_.nodes(), end);
  std::uint64_t all_packets = 0;
  double all_flits = 0;
  chip_.workload()->visit_waiting(end, [&](const PacketRequest& packet) {
    ++waiting[raw(packet.source)];
    oldest[raw(packet.source)] = std::min(oldest[raw(packet.source)], packet.created);
    ++all_packets;
    all_flits += packet.flits;
  });
  for (std::uint32_t node = 0; node < plan_.nodes(); ++node) {
    if (waiting[node] > kOverloadPackets && end - oldest[node] > raw(end) / kOverloadShareInverse) {
      return NodeId{node};
    }
  }
  // With long packets no single queue gets that long.
  const double created_flits =
      std::accumulate(plan_.rates.begin(), plan_.rates.end(), 0.0) * static_cast<double>(raw(end));
  if (all_packets > std::max<std::uint64_t>(kOverloadPackets, plan_.nodes()) &&
      all_flits > kOverloadFlitShare * created_flits) {
    return static_cast<NodeId>(std::max_element(waiting.begin(), waiting.end()) - waiting.begin());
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

// With synthetic traffic the clock never runs out of work, nor with a reliable interface whose
// message is not read. A message under way will arrive, however slowly, unless one that is not read
// blocks it. Then it may still only be slow, so it gets time.
bool RunControl::firmware_is_stuck(Cycle end) const {
  constexpr std::uint64_t kPatienceTimeouts = 256;
  Cycle last_activity{};
  bool under_way = false;
  bool unread = false;
  for (const NodeId node : plan_.pe_nodes) {
    const Processor& processor = chip_.processor(node);
    const DmaNi& ni = *chip_.tile(node).dma_ni();
    // A reliable message that is not received is in the end delivered or given up.
    const bool resending = ni.transport() != nullptr && ni.transport()->store().unreceived() != 0;
    if ((!processor.halt() && !processor.waits_for_network()) || resending) {
      return false;
    }
    last_activity =
        std::max({last_activity, processor.core().busy_until(), ni.last_message_activity()});
    under_way = under_way || ni.message_being_sent();
    unread = unread || ni.waiting_message();
  }
  for (const Packet& packet : chip_.fabric().packets.in_flight()) {
    under_way = under_way || packet.is_message;
  }
  const std::uint64_t patience =
      std::max(plan_.config.run.drain_cycles, kPatienceTimeouts * plan_.ni.timeout_cycles);
  return (!under_way || unread) &&
         end > after(last_activity, under_way ? patience : kStuckCheckCycles);
}

std::vector<std::string> RunControl::reasons(RunStatus status) const {
  switch (status) {
    case RunStatus::kOk: return {};
    case RunStatus::kSaturated: return explain_saturation(chip_, overloaded_, awaited_packets_);
    case RunStatus::kDeadlock:
      return network_deadlock_.empty() ? explain_deadlock(chip_, damaged_messages_)
                                       : network_deadlock_;
    case RunStatus::kFirmwareFailed: return explain_firmware_failure(chip_);
    case RunStatus::kCycleLimit: return explain_cycle_limit(chip_, limit_);
    case RunStatus::kInterrupted: break;
  }
  return {"interrupted; the results cover the cycles up to here"};
}

}  // namespace nocvp
