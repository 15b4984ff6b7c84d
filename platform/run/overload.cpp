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
  if (packet.status == PacketStatus::kDropped && packet.drop_reason == DropReason::kQueueFull &&
      packet.head_in == kNever &&
      (plan.classes.empty()
           ? plan.ni.queue_packets
           : plan.classes[raw(packet.message_class)].queue_packets) > kOverloadPackets) {
    classes |= bit(raw(packet.message_class));
    youngest = std::max(youngest, {packet.created, packet.source});
    node = ++packets > kOverloadPackets ? std::optional(youngest.second) : std::nullopt;
  }
}

std::optional<Overload> find_overload(const Chip& chip, Cycle end,
                                      const QueueOverflows& overflows) {
  if (faults_explain_queues(chip, end)) {
    return std::nullopt;
  }
  if (overflows.node) {
    return Overload{*overflows.node, overflows.classes};
  }
  // These two have an entry for each class at each node.
  const std::size_t classes = chip.fabric().class_count();
  std::vector<std::uint64_t> waiting(chip.plan().nodes() * classes);
  std::vector<Cycle> oldest(waiting.size(), end);
  std::uint64_t all_packets = 0;
  double all_flits = 0;
  chip.workload()->visit_waiting(end, [&](const PacketRequest& packet) {
    if (packet.created < end) {
      const std::size_t index = raw(packet.source) * classes + raw(packet.message_class);
      ++waiting[index];
      oldest[index] = std::min(oldest[index], packet.created);
      ++all_packets;
      all_flits += packet.flits;
    }
  });
  std::optional<Overload> overload;
  for (std::size_t index = 0; index < waiting.size(); ++index) {
    if (waiting[index] > kOverloadPackets &&
        end - oldest[index] > raw(end) / kOverloadShareInverse) {
      overload = overload.value_or(Overload{static_cast<NodeId>(index / classes)});
      overload->classes |= bit(index % classes);
    }
  }
  if (overload) {
    return overload;
  }
  // With long packets no single queue reaches kOverloadPackets, so judge all queues together too.
  const double created_flits =
      std::accumulate(chip.plan().rates.begin(), chip.plan().rates.end(), 0.0) *
      static_cast<double>(raw(end));
  if (all_packets > std::max<std::uint64_t>(kOverloadPackets, chip.plan().nodes()) &&
      all_flits > kOverloadFlitShare * created_flits) {
    const std::size_t longest = std::max_element(waiting.begin(), waiting.end()) - waiting.begin();
    return Overload{static_cast<NodeId>(longest / classes), ~0U};
  }
  return std::nullopt;
}

}  // namespace nocvp
