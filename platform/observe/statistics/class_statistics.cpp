#include "platform/observe/statistics/class_statistics.h"

namespace nocvp {

ClassStatistics::ClassStatistics(const RunPlan& plan)
    : plan_(plan), window_(plan.window()), by_class_(plan.classes.size()) {
  for (Totals& totals : by_class_) {
    totals.by_source.resize(plan.nodes());
  }
}

// A packet's flits count as accepted in the cycle in which its tail arrives.
void ClassStatistics::on(const Packet& packet) {
  Totals& totals = by_class_[raw(packet.message_class)];
  SourceFlits& source = totals.by_source[raw(packet.source)];
  const bool has_arrived =
      packet.status == PacketStatus::kDelivered || packet.status == PacketStatus::kCorrupted;
  source.arrived += has_arrived && window_.contains(packet.tail_out) ? packet.flits : 0;
  if (!window_.contains(packet.began())) {
    return;
  }
  totals.packets.add(packet);
  source.offered += packet.flits;
  if (has_arrived) {
    totals.latencies.add(packet.tail_out - packet.created);
  }
  if (packet.is_reply()) {
    Totals& of_request = by_class_[raw(packet.request_class)];
    of_request.open_replies += packet.status == PacketStatus::kInFlight ? 1 : 0;
    if (has_arrived && !plan_.traffic.reply_to(packet, plan_.classes)) {
      of_request.round_trips.add(packet.tail_out - packet.request_created);
    }
  }
}

std::vector<ClassMetrics> ClassStatistics::figures(std::uint64_t cycles) const {
  std::vector<ClassMetrics> all;
  for (const Totals& totals : by_class_) {
    ClassMetrics metrics;
    metrics.name = plan_.classes[all.size()].name;
    metrics.packets = totals.packets;
    if (totals.packets.in_flight == 0) {
      metrics.latency_cycles = totals.latencies.figures();
      metrics.round_trip_cycles =
          totals.open_replies == 0 ? totals.round_trips.figures() : std::nullopt;
    }
    SourceFlits sum;
    for (std::uint32_t node = 0; node < totals.by_source.size(); ++node) {
      const SourceFlits& source = totals.by_source[node];
      sum = {sum.offered + source.offered, sum.arrived + source.arrived};
      const double accepted = ratio(source.arrived, cycles).value_or(0);
      if (source.offered != 0 &&
          (!metrics.least_served || accepted < metrics.least_served->accepted)) {
        metrics.least_served = {NodeId{node}, ratio(source.offered, cycles).value_or(0), accepted};
      }
    }
    const double node_cycles = static_cast<double>(cycles) * plan_.nodes();
    metrics.offered = ratio(sum.offered, node_cycles);
    metrics.accepted = ratio(sum.arrived, node_cycles);
    all.push_back(std::move(metrics));
  }
  return all;
}

}  // namespace nocvp
