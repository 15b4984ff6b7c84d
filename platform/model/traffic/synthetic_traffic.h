#pragma once

#include <vector>

#include "platform/model/traffic/traffic_generator.h"
#include "platform/model/workload/workload.h"

namespace nocvp {

// One kind of packets drawn at random, which never waits for the network. The k-th packet of node n
// has the id k * nodes + n.
class SyntheticTraffic final : public Workload {
 public:
  // `rates` has each node's load in flits per cycle. The pattern must outlive the traffic.
  SyntheticTraffic(const Config& config, const TrafficPattern& pattern,
                   const std::vector<double>& rates, unsigned least_flits = 1);
  SyntheticTraffic(const SyntheticTraffic&) = delete;
  SyntheticTraffic& operator=(const SyntheticTraffic&) = delete;

  PacketSource* source(NodeId node) override { return &sources_[raw(node)]; }
  void stop_at(Cycle cycle) override { stop_ = cycle; }
  void visit_waiting(Cycle end, const Visitor& visit) const override;

 private:
  class Source final : public PacketSource {
   public:
    Source(const Cycle& stop, const TrafficGenerator& generator)
        : stop_(stop), generator_(generator) {}

    [[nodiscard]] Cycle next_creation() const override {
      return generator_.next_creation() < stop_ ? generator_.next_creation() : kNever;
    }
    PacketRequest take() override { return generator_.take(); }

   private:
    const Cycle& stop_;
    TrafficGenerator generator_;
  };

  TrafficShape shape_;
  Cycle stop_ = kNever;
  std::vector<Source> sources_;
};

}  // namespace nocvp
