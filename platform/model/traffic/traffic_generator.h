#pragma once

#include <vector>

#include "hw/noc/packet.h"
#include "platform/model/traffic/traffic_pattern.h"

namespace nocvp {

// The distribution of the lengths of synthetic packets.
class PacketLengths {
 public:
  PacketLengths(const TrafficConfig& traffic, unsigned least_flits);

  unsigned draw(RandomStream& random) const;

 private:
  Lengths kind_;
  unsigned packet_flits_;
  unsigned most_flits_;
  unsigned least_flits_;
  Geometric further_flits_;
  std::vector<std::pair<double, unsigned>>
      mix_;  // each length after the sum of weights up to its own
};

// What the generators of all nodes share, for one kind of traffic. The pattern must outlive it.
struct TrafficShape {
  TrafficShape(const TrafficConfig& traffic, const TrafficPattern& given_pattern,
               unsigned node_count, unsigned least_flits);

  const TrafficPattern& pattern;
  bool is_timed;
  Gaps gaps;
  PacketLengths lengths;
  double mean_flits;
  unsigned nodes;
  double burst_cycles;  // 0 without bursts
  double burst_share;   // the share of the time in which a node is in a burst
  Geometric further_burst_cycles;
  Geometric further_idle_cycles;
};

// Draws the packets of one node. It draws the next only when the last one has been taken, from a
// random stream of its own, so the traffic is the same whatever the network does.
class TrafficGenerator {
 public:
  struct Numbering {
    PacketId first;
    std::uint64_t step;
  };

  // The rate is in flits per cycle. The shape must outlive the generator.
  TrafficGenerator(const TrafficShape& shape, RandomStream random, NodeId node, double rate,
                   Numbering ids);

  [[nodiscard]] Cycle next_creation() const { return next_; }
  // Makes the node create nothing before that cycle.
  void pause_until(Cycle cycle);
  PacketRequest take();

 private:
  // `first_trial` is the first cycle in which a Bernoulli source may create the packet.
  void draw_creation(Cycle first_trial);
  void draw_trial(Cycle first_trial);
  [[nodiscard]] Cycle after_burst_cycles(Cycle from, std::uint64_t cycles);
  void begin_burst(Cycle cycle);
  void skip_flows_that_are_off();

  const TrafficShape* shape_;
  RandomStream random_;
  NodeId node_;
  NodeId timed_destination_{};
  double packets_per_cycle_;
  Geometric idle_cycles_;
  Cycle next_{};
  double next_fraction_ = 0;  // the fraction of a cycle past next_, with exponential gaps
  CycleRange burst_;          // the burst that is on, or else the next
  Numbering ids_;
};

}  // namespace nocvp
