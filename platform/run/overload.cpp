#include "platform/run/overload.h"

#include <algorithm>
#include <numeric>

namespace nocvp {
namespace {

// A node is overloaded if its queue is longer than kOverloadPackets, and its oldest packet has
// waited over 1/kOverloadShareInverse of the run. Below saturation a queue stays short however long
// the run.
constexpr std::uint64_t kOverloadPackets = 32;
constexpr std::uint64_t kOverloadShareInverse = 20;
// The network is also overloaded if over this share of all flits so far waits at the sources, in
// more packets than there are nodes.
constexpr double kOverloadFlitShare = 0.1;

// Tells whether faults can explain long queues. If so, the drain shows whether the network
// recovers.
bool faults_explain_queues(const Chip& chip, Cycle end) {
  const auto& links = chip.protected_links();
  return chip.rerouter() != nullptr &&
         (chip.rerouter()->held_cycles() > raw(end) / kOverloadShareInverse / 2 ||
          std::any_of(links.begin(), links.end(),
                      [](const auto& link) { return link.second->is_stalled(); }));
}

}  // namespace

// Only drops from long queues count, since a short queue overflows at any load.
void QueueOverflows::count(const RunPlan& plan, const Packet& packet) {
  if (plan.ni.queue_packets > kOverloadPackets && packet.status == PacketStatus::kDropped &&
      packet.drop_reason == DropReason::kQueueFull && packet.head_in == kNever) {
    youngest = std::max(youngest, {packet.created, packet.source});
    node = ++packets > kOverloadPackets ? std::optional(youngest.second) : std::nullopt;
  }
}

std::optional<NodeId> find_overloaded_node(const Chip& chip, Cycle end,
                                           const QueueOverflows& overflows) {
  if (faults_explain_queues(chip, end)) {
    return std::nullopt;
  }
  if (overflows.node) {
    return overflows.node;
  }
  std::vector<std::uint64_t> waiting(chip.plan().nodes());
  std::vector<Cycle> oldest(chip.plan().nodes(), end);
  std::uint64_t all_packets = 0;
  double all_flits = 0;
  chip.workload()->visit_waiting(end, [&](const PacketRequest& packet) {
    ++waiting[raw(packet.source)];
    oldest[raw(packet.source)] = std::min(oldest[raw(packet.source)], packet.created);
    ++all_packets;
    all_flits += packet.flits;
  });
  for (std::uint32_t node = 0; node < chip.plan().nodes(); ++node) {
    if (waiting[node] > kOverloadPackets && end - oldest[node] > raw(end) / kOverloadShareInverse) {
      return NodeId{node};
    }
  }
  // With long packets no single queue reaches kOverloadPackets, so judge all queues together too.
  const double created_flits =
      std::accumulate(chip.plan().rates.begin(), chip.plan().rates.end(), 0.0) *
      static_cast<double>(raw(end));
  if (all_packets > std::max<std::uint64_t>(kOverloadPackets, chip.plan().nodes()) &&
      all_flits > kOverloadFlitShare * created_flits) {
    return static_cast<NodeId>(std::max_element(waiting.begin(), waiting.end()) - waiting.begin());
  }
  return std::nullopt;
}

}  // namespace nocvp
