#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "hw/component/declared_statistics.h"
#include "hw/link/link_parameters.h"
#include "hw/noc/packet.h"
#include "platform/observe/statistics/energy.h"
#include "platform/observe/statistics/latency_histogram.h"
#include "platform/observe/statistics/packet_shapes.h"
#include "platform/plan/channel_bound.h"

namespace nocvp {

// A figure is missing where there is nothing to divide by. Latency is also missing while some of
// its packets are in flight.
using Figure = std::optional<double>;

template <class Amount, class Base>
Figure ratio(Amount amount, Base base) {
  return base == 0 ? std::nullopt : Figure(static_cast<double>(amount) / static_cast<double>(base));
}

// Gives the sum of a counter's samples, and the mean of any other statistic's.
inline Figure main_figure(const DeclaredStatistic& statistic, const StatisticSamples& samples) {
  return statistic.kind == StatisticKind::kCounter ? samples.sum()
                                                   : ratio(samples.sum(), samples.count());
}

struct PacketCounts {
  // Counts a measured packet that has ended, or is still in flight when the run does.
  void add(const Packet& packet) {
    ++offered;
    in_flight += one_if(packet.status == PacketStatus::kInFlight);
    dropped += one_if(packet.status == PacketStatus::kDropped);
    corrupted += one_if(packet.status == PacketStatus::kCorrupted);
    delivered = offered - in_flight - dropped;
  }

  std::uint64_t offered = 0;
  std::uint64_t delivered = 0;
  std::uint64_t dropped = 0;
  std::uint64_t in_flight = 0;
  std::uint64_t corrupted = 0;
};

struct NodeMetrics {
  std::uint64_t packets = 0;  // packets that the node created; latency and hops refer to these
  Figure offered;
  Figure accepted;
  Figure latency_cycles;
  Figure hop_count;
  Figure link_utilisation;  // over the node's injection link and its router's outputs
  Figure buffer_utilisation;
};

struct ClassMetrics {
  // A source, and the flits per cycle that it offered and that arrived from it.
  struct Source {
    NodeId node{};
    double offered = 0;
    double accepted = 0;
  };

  std::string name;
  PacketCounts packets;
  std::optional<LatencyFigures> latency_cycles;
  // The time from a request's creation until its last reply has arrived.
  std::optional<LatencyFigures> round_trip_cycles;
  Figure offered;
  Figure accepted;
  std::optional<Source> least_served;
};

struct LinkMetrics {
  enum class Kind : std::uint8_t { kRouter, kInjection, kEjection };

  Kind kind = Kind::kRouter;
  NodeId from{};
  NodeId to{};
  std::optional<PortId> output;  // unset for an injection link
  unsigned latency_cycles = 0;
  std::uint64_t flits = 0;
  Figure utilisation;
  Figure buffer_utilisation;                 // for the router input that the link feeds
  std::shared_ptr<const LinkHealth> health;  // null if the link cannot fail
};

// The mean latency of the packets from each half of the measured window.
struct SteadyState {
  std::array<double, 2> latency_cycles{};
  bool has_settled = true;
};

// The effects of faults over the whole run, not just the measured window.
struct FaultFigures {
  LinkHealth links;  // the sums over all links that can fail
  unsigned half_width_links = 0;
  // each stopped link's two routers, the lower id first
  std::set<std::array<std::uint32_t, 2>> stopped;
  std::uint64_t reroutes = 0;
  std::string last_routing;  // empty unless a stopped link has changed the routing
  std::uint64_t resends = 0;
  std::uint64_t duplicates = 0;
  std::uint64_t acknowledgements = 0;
};

// The metrics of a bufferless network, as nocsim defines them. The first three are per arrived
// flit, the others per node and cycle.
struct DeflectionFigures {
  Figure age;
  Figure hops;
  Figure deflections;
  Figure pending_flits;
  Figure pending_change;
  Figure throughput;
};

// The results of a run's measured window. docs/results.md defines each figure.
struct Metrics {
  CycleRange window;
  PacketCounts packets;
  std::array<std::uint64_t, kDropReasonNames.size()> drops{};  // by DropReason
  FaultFigures faults;
  std::optional<DeflectionFigures> deflection;
  std::optional<LatencyFigures> latency_cycles;
  Figure offered;
  Figure accepted;
  Figure routers_per_packet;
  Figure hop_count;
  Figure link_utilisation;
  Figure buffer_utilisation;
  EventCounts events;
  Energy energy;
  Figure network_pj_per_bit;
  Figure power_mw;
  LatencyBins latency_bins;
  PacketShapes shapes;
  std::vector<NodeMetrics> nodes;
  std::vector<LinkMetrics> links;
  std::optional<ChannelBound> channel_bound;
  std::optional<SteadyState> steady_state;
  ChipStatistics declared;            // the statistics that components have declared
  std::vector<ClassMetrics> classes;  // empty if the configuration names none
};

}  // namespace nocvp
