#pragma once

#include <vector>

#include "platform/model/traffic/traffic_pattern.h"
#include "platform/model/workload/workload.h"

namespace nocvp {

// Packets drawn at random. A node draws its next packet only when the last one has been taken, from
// a stream of its own, so the traffic is the same whatever the network does. The k-th packet of
// node n has the id k * nodes + n.
class SyntheticTraffic final : public Workload {
 public:
  // `rates` has each node's load in flits per cycle. The pattern must outlive the traffic.
  SyntheticTraffic(const Config& config, const TrafficPattern& pattern,
                   const std::vector<double>& rates, unsigned least_flits = 1);
  SyntheticTraffic(const SyntheticTraffic&) = delete;
  SyntheticTraffic& operator=(const SyntheticTraffic&) = delete;

  PacketSource* source(NodeId node) override { return &generators_[raw(node)]; }
  void stop_at(Cycle cycle) override { stop_ = cycle; }
  void visit_waiting(Cycle end, const Visitor& visit) const override;

 private:
  class Generator final : public PacketSource {
   public:
    Generator(const SyntheticTraffic& traffic, std::uint64_t seed, NodeId node, double rate);

    [[nodiscard]] Cycle next_creation() const override {
      return next_ < traffic_.stop_ ? next_ : kNever;
    }
    PacketRequest take() override;

   private:
    // `first_trial` is the first cycle in which a Bernoulli source may create the packet.
    void draw_creation(Cycle first_trial);

    const SyntheticTraffic& traffic_;
    RandomStream random_;
    NodeId node_;
    double packets_per_cycle_;
    Geometric idle_cycles_;
    Cycle next_{};
    double next_fraction_ = 0;  // the fraction of a cycle past next_, with exponential gaps
    PacketId next_id_;
  };

  const TrafficPattern& pattern_;
  Gaps gaps_;
  Lengths lengths_;
  unsigned packet_flits_;
  unsigned most_flits_;
  double mean_flits_;
  unsigned least_flits_;
  Geometric further_flits_;
  unsigned nodes_;
  Cycle stop_ = kNever;
  std::vector<Generator> generators_;
};

}  // namespace nocvp
