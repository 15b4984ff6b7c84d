#include "platform/observe/statistics/statistics.h"

#include <set>

namespace nocvp {
namespace {

// Returns the links whose flit has entered its router's buffer in the cycle before `end`, although
// the router hears of it only in `end`.
std::vector<std::size_t> links_with_early_flits(const Topology& topology, TimeWheel& wires,
                                                Cycle end) {
  std::set<std::pair<NodeId, PortId>> inputs;
  wires.peek(end, [&](const FlitSink& sink, PortId port, Flit /*flit*/) {
    if (const auto* const router = dynamic_cast<const Router*>(&sink);
        router != nullptr && router->takes_flits_early()) {
      inputs.emplace(router->id(), port);
    }
  });
  std::vector<std::size_t> links;
  for (std::size_t link = 0; link < topology.connections.size() && !inputs.empty(); ++link) {
    if (inputs.count({topology.connections[link].to, topology.connections[link].input}) != 0) {
      links.push_back(link);
    }
  }
  for (std::uint32_t node = 0; node < topology.nodes() && !inputs.empty(); ++node) {
    if (inputs.count({topology.attachments[node].router, topology.attachments[node].port}) != 0) {
      links.push_back(topology.injection_link(NodeId{node}));
    }
  }
  return links;
}

// Caps an amount at its capacity, `room`, so that a utilisation stays within 1. The levels that
// move whole packets book a packet in one cycle, and some of them put no limit on a link or a
// buffer.
std::uint64_t within_room(const Chip& chip, std::uint64_t amount, double room) {
  return chip.packet_network() != nullptr && static_cast<double>(amount) > room
             ? static_cast<std::uint64_t>(room)
             : amount;
}

LinkMetrics describe_link(const RunPlan& plan, std::size_t index) {
  using Kind = LinkMetrics::Kind;
  const Topology& topology = *plan.topology;
  const auto link = [](Kind kind, NodeId from, NodeId to, std::optional<PortId> output,
                       unsigned latency_cycles) {
    return LinkMetrics{kind, from, to, output, latency_cycles, 0, {}, {}, {}};
  };
  if (index < topology.connections.size()) {
    const Connection& connection = topology.connections[index];
    return link(Kind::kRouter, connection.from, connection.to, connection.output,
                connection.latency_cycles);
  }
  const auto node = static_cast<NodeId>((index - topology.connections.size()) / 2);
  const Attachment& exit = topology.exit_of(node);
  const NodeLinkTiming& own_links = plan.router->node_links;
  return index == topology.injection_link(node)
             ? link(Kind::kInjection, node, topology.attachments[raw(node)].router, std::nullopt,
                    own_links.injection_cycles)
             : link(Kind::kEjection, exit.router, node, exit.port, own_links.ejection_cycles);
}

}  // namespace

Statistics::Statistics(Chip& chip)
    : Clocked(chip.clock(), Phase::kObserver),
      chip_(chip),
      declared_(chip.fabric().statistics),
      window_(chip.plan().window()),
      by_source_(chip.plan().nodes()),
      shapes_(chip.plan()),
      drift_(window_),
      classes_(chip.plan()) {
  chip.fabric().probes.packet_ended.subscribe(*this);
  if (!chip.plan().classes.empty()) {
    chip.fabric().probes.packet_ended.subscribe(classes_);
  }
  if (window_.from == Cycle{0}) {
    opening_ = read_counters(Cycle{0});
  }
}

bool Statistics::step(Cycle now) {
  const Cycle end = now + 1;
  if (end == window_.from) {
    opening_ = read_counters(end);
    declared_.clear();
  } else if (end == window_.to) {
    closing_ = read_counters(end);
  }
  const Cycle next_edge = opening_ ? window_.to : window_.from;
  set_alarm(closing_ || next_edge == kNever ? kNever : next_edge - 1);
  return false;
}

void Statistics::on(const Packet& packet) {
  if (!window_.contains(packet.began())) {
    return;
  }
  PacketTotals& totals = by_source_[raw(packet.source)];
  totals.counts.add(packet);
  totals.flits += packet.flits;
  shapes_.add_offered(packet);
  if (packet.status == PacketStatus::kInFlight) {
    return;
  }
  if (packet.status == PacketStatus::kDropped) {
    ++drops_[raw(packet.drop_reason)];
    return;
  }
  totals.latency_cycles += packet.tail_out - packet.created;
  totals.routers += packet.routers;
  latencies_.add(packet.tail_out - packet.created);
  shapes_.add_delivered(packet);
  drift_.add_delivered(packet);
}

Statistics::Reading Statistics::read_counters(Cycle end) const {
  Reading reading;
  reading.events = count_network_events(chip_);
  reading.links.resize(chip_.plan().topology->all_links());
  for (std::size_t link = 0; link < reading.links.size(); ++link) {
    reading.links[link] = {chip_.flits_carried(link), chip_.buffered_flit_cycles(link, end)};
  }
  for (const std::size_t link :
       links_with_early_flits(*chip_.plan().topology, clock().wires(), end)) {
    ++reading.links[link].buffered_flit_cycles;
  }
  for (std::uint32_t node = 0; node < chip_.plan().nodes(); ++node) {
    reading.received_flits.push_back(chip_.flits_received(NodeId{node}));
  }
  reading.declared = declared_;
  if (is_bufferless()) {
    reading.deflection = count_deflections(chip_, end);
  }
  return reading;
}

Metrics Statistics::finish(Cycle end) {
  Metrics metrics;
  metrics.window = {std::min(window_.from, end), std::min(window_.to, end)};
  metrics.nodes.resize(by_source_.size());
  const Reading closing = closing_ ? std::move(*closing_) : read_counters(end);
  const Reading& opening = opening_ ? *opening_ : closing;
  add_packet_figures(opening, closing, metrics);
  add_link_figures(opening, closing, metrics);
  add_energy(opening, closing, metrics);
  metrics.declared = closing.declared;
  if (!opening_) {
    metrics.declared.clear();
  }
  metrics.latency_bins = latencies_.bins();
  metrics.shapes = shapes_;
  metrics.classes = classes_.figures(metrics.window.to - metrics.window.from);
  // Only synthetic traffic is meant to be steady, and a scheduled fault upsets it.
  const RunPlan& plan = chip_.plan();
  const bool is_timed = plan.traffic.any(
      [](const ClassTraffic& each) { return each.sends() && each.pattern->is_timed(); });
  if (plan.traffic.is_synthetic() && !is_timed && !plan.runs_to_an_end() &&
      plan.config.faults.empty() && metrics.latency_cycles) {
    metrics.steady_state = drift_.verdict();
  }
  if (is_bufferless()) {
    metrics.deflection = deflection_figures(
        opening.deflection, closing.deflection,
        static_cast<double>(metrics.window.to - metrics.window.from) * chip_.plan().nodes());
  }
  return metrics;
}

void Statistics::add_packet_figures(const Reading& opening, const Reading& closing,
                                    Metrics& metrics) const {
  const auto cycles = static_cast<double>(metrics.window.to - metrics.window.from);
  PacketTotals all;
  std::uint64_t all_received = 0;
  for (std::size_t index = 0; index < by_source_.size(); ++index) {
    const PacketTotals& totals = by_source_[index];
    const std::uint64_t received = closing.received_flits[index] - opening.received_flits[index];
    NodeMetrics& node = metrics.nodes[index];
    node.packets = totals.counts.offered;
    node.offered = ratio(totals.flits, cycles);
    node.accepted = ratio(received, cycles);
    if (totals.counts.in_flight == 0) {
      node.latency_cycles = ratio(totals.latency_cycles, totals.counts.delivered);
    }
    node.hop_count = ratio(totals.routers + totals.counts.delivered, totals.counts.delivered);
    all.add(totals);
    all_received += received;
  }
  const double node_cycles = cycles * static_cast<double>(by_source_.size());
  metrics.packets = all.counts;
  metrics.drops = drops_;
  metrics.offered = ratio(all.flits, node_cycles);
  metrics.accepted = ratio(all_received, node_cycles);
  metrics.routers_per_packet = ratio(all.routers, all.counts.delivered);
  metrics.hop_count = ratio(all.routers + all.counts.delivered, all.counts.delivered);
  metrics.latency_cycles = all.counts.in_flight == 0 ? latencies_.figures() : std::nullopt;
}

void Statistics::add_link_figures(const Reading& opening, const Reading& closing,
                                  Metrics& metrics) const {
  // An amount, and the most that it could have been.
  struct Use {
    void add(std::uint64_t more, double more_room) {
      amount += more;
      room += more_room;
    }
    [[nodiscard]] Figure share() const { return ratio(amount, room); }

    std::uint64_t amount = 0;
    double room = 0;
  };
  const std::vector<Connection>& connections = chip_.plan().topology->connections;
  // Each plane has these cycles for a link's flits.
  const double cycles =
      static_cast<double>(metrics.window.to - metrics.window.from) * chip_.plan().planes;
  const FlitFormat& format = chip_.fabric().format;
  const double slot_cycles = is_bufferless() ? 0 : cycles * format.port_flits();
  const bool routers_are_nodes = chip_.plan().topology->is_direct();
  std::vector<Use> links(metrics.nodes.size());
  std::vector<Use> buffers(metrics.nodes.size());
  Use all_links;
  Use all_buffers;
  metrics.links.reserve(closing.links.size());
  for (std::size_t index = 0; index < closing.links.size(); ++index) {
    using Kind = LinkMetrics::Kind;
    LinkMetrics link = describe_link(chip_.plan(), index);
    link.flits = closing.links[index].flits - opening.links[index].flits;
    // A flit on a narrow link is counted when it starts, and may reach beyond the window.
    const unsigned flit_cycles = index < connections.size() ? connections[index].flit_cycles : 1;
    const std::uint64_t busy_cycles =
        flit_cycles == 1 ? within_room(chip_, link.flits, cycles)
                         : std::min(link.flits * flit_cycles, static_cast<std::uint64_t>(cycles));
    link.utilisation = ratio(busy_cycles, cycles);
    all_links.add(busy_cycles, cycles);
    const bool has_node = link.kind != Kind::kRouter || routers_are_nodes;
    if (has_node) {
      links[raw(link.kind == Kind::kEjection ? link.to : link.from)].add(busy_cycles, cycles);
    }
    if (link.kind != Kind::kEjection) {
      const std::uint64_t buffered = within_room(
          chip_,
          closing.links[index].buffered_flit_cycles - opening.links[index].buffered_flit_cycles,
          slot_cycles);
      link.buffer_utilisation = ratio(buffered, slot_cycles);
      all_buffers.add(buffered, slot_cycles);
      if (has_node) {
        buffers[raw(link.kind == Kind::kInjection ? link.from : link.to)].add(buffered,
                                                                              slot_cycles);
      }
    }
    metrics.links.push_back(link);
  }
  for (std::size_t node = 0; node < metrics.nodes.size(); ++node) {
    metrics.nodes[node].link_utilisation = links[node].share();
    metrics.nodes[node].buffer_utilisation = buffers[node].share();
  }
  metrics.link_utilisation = all_links.share();
  metrics.buffer_utilisation = all_buffers.share();
}

// With PEs the window is the whole run, so all their instructions count.
void Statistics::add_energy(const Reading& opening, const Reading& closing,
                            Metrics& metrics) const {
  metrics.events = closing.events - opening.events;
  for (const NodeId node : chip_.plan().pe_nodes) {
    metrics.events.instructions += chip_.processor(node).core().instructions();
  }
  metrics.energy =
      EnergyModel(chip_.plan()).of(metrics.events, metrics.window.to - metrics.window.from);
  std::uint64_t flits = 0;
  for (std::size_t node = 0; node < by_source_.size(); ++node) {
    flits += closing.received_flits[node] - opening.received_flits[node];
  }
  metrics.network_pj_per_bit =
      ratio(metrics.energy.network_pj(), flits * chip_.fabric().format.flit_bits);
  metrics.power_mw = ratio(metrics.energy.total_pj(), metrics.energy.nanoseconds);
}

void Statistics::PacketTotals::add(const PacketTotals& other) {
  counts.offered += other.counts.offered;
  counts.delivered += other.counts.delivered;
  counts.dropped += other.counts.dropped;
  counts.in_flight += other.counts.in_flight;
  counts.corrupted += other.counts.corrupted;
  flits += other.flits;
  latency_cycles += other.latency_cycles;
  routers += other.routers;
}

}  // namespace nocvp
