#include "platform/plan/fault_plan.h"

#include "hw/link/frame_format.h"
#include "hw/util/random.h"
#include "platform/io/errors.h"

namespace nocvp {
namespace {

class FaultPlanner {
 public:
  FaultPlanner(const Config& config, const Topology& topology, const FlitFormat& format)
      : config_(config),
        topology_(topology),
        connections_(topology.connections),
        format_(format),
        outputs_(topology.routers) {
    for (std::size_t index = 0; index < connections_.size(); ++index) {
      outputs_[raw(connections_[index].from)].emplace(connections_[index].to, index);
    }
  }

  FaultPlan plan() {
    for (std::size_t index = 0; config_.links.bit_error_rate > 0 && index < connections_.size();
         ++index) {
      plan_.by_connection[index];
    }
    for (std::size_t index = 0; index < config_.faults.size(); ++index) {
      const FaultEntry& entry = config_.faults[index];
      RandomStream random(config_.seed, "faults", index);
      for (PlacedFault fault : places(entry, random)) {
        fault.damage = damage(entry, fault, random);
        add(fault);
      }
    }
    return std::move(plan_);
  }

 private:
  [[nodiscard]] NodeId router(const FaultEntry& entry, std::uint64_t id) const {
    if (id >= outputs_.size()) {
      const std::string link =
          entry.link ? fmt::format("link [{}] and no ", fmt::join(*entry.link, ", ")) : "";
      throw InputError(entry.where, "faults: the network has no {}router {}; use 0 to {}", link, id,
                       outputs_.size() - 1);
    }
    return static_cast<NodeId>(id);
  }

  [[nodiscard]] std::vector<PlacedFault> places(const FaultEntry& entry,
                                                RandomStream& random) const {
    if (entry.router) {
      return {{{}, true, router(entry, *entry.router), {}, false}};
    }
    if (!entry.link) {
      return random_places(entry, random);
    }
    const NodeId from = router(entry, (*entry.link)[0]);
    const NodeId to = router(entry, (*entry.link)[1]);
    if (outputs_[raw(from)].count(to) == 0) {
      std::vector<std::uint32_t> neighbours;
      for (const auto& output : outputs_[raw(from)]) {
        if (neighbours.empty() || neighbours.back() != raw(output.first)) {
          neighbours.push_back(raw(output.first));
        }
      }
      throw InputError(entry.where,
                       "faults: the network has no link [{}, {}]; the neighbours of {} are [{}]",
                       raw(from), raw(to), raw(from), fmt::join(neighbours, ", "));
    }
    return {{{}, false, from, to, entry.one_way}};
  }

  [[nodiscard]] std::vector<PlacedFault> random_places(const FaultEntry& entry,
                                                       RandomStream& random) const {
    std::vector<PlacedFault> all;
    for (std::uint32_t node = 0; entry.on_router && node < outputs_.size(); ++node) {
      all.push_back({{}, true, NodeId{node}, {}, false});
    }
    for (std::size_t index = 0; !entry.on_router && index < connections_.size(); ++index) {
      const Connection& link = connections_[index];
      const bool is_first_of_pair = outputs_[raw(link.from)].lower_bound(link.to)->second == index;
      if (is_first_of_pair &&
          (entry.one_way || link.from < link.to || outputs_[raw(link.to)].count(link.from) == 0)) {
        all.push_back({{}, false, link.from, link.to, entry.one_way});
      }
    }
    if (entry.count > all.size()) {
      throw InputError(entry.where, "faults: count is {}, and the network has {} {}; lower it",
                       entry.count, all.size(), entry.on_router ? "routers" : "links");
    }
    for (std::size_t drawn = 0; drawn < entry.count; ++drawn) {
      std::swap(all[drawn], all[drawn + random.below(all.size() - drawn)]);
    }
    all.resize(entry.count);
    return all;
  }

  // Returns the number of wires that a fault can hit. A longer link has more wires for its sequence
  // number, so the narrower of the two directions counts.
  [[nodiscard]] unsigned wires_of(const PlacedFault& fault) const {
    LinkParameters parameters = config_.links;
    parameters.latency_cycles = kMaxLinkCycles;
    for (const std::size_t index : damaged_connections(fault)) {
      parameters.latency_cycles =
          std::min(parameters.latency_cycles, connections_[index].latency_cycles);
    }
    return FrameFormat(format_, topology_.nodes(), parameters).flit_wires();
  }

  [[nodiscard]] WireFault damage(const FaultEntry& entry, const PlacedFault& fault,
                                 RandomStream& random) const {
    const unsigned wires = wires_of(fault);
    const unsigned spares =
        config_.links.protection == Protection::kNone ? 0 : config_.links.spare_wires;
    if (entry.wire >= wires + spares) {
      throw InputError(
          entry.where,
          "faults: a link has no wire {}; use 0 to {}, of which 0 to {} carry the payload",
          entry.wire.value_or(0), wires + spares - 1, config_.network.format.flit_bits - 1);
    }
    const Cycle start{boost::random::uniform_int_distribution<std::uint64_t>(
        entry.first_cycle, entry.last_cycle)(random)};
    return {entry.kind,
            {start, Cycle{entry.until.value_or(raw(kNever))}},
            static_cast<unsigned>(entry.wire.value_or(random.below(wires))),
            entry.value,
            entry.bit_error_rate};
  }

  // Returns the connections that a fault hits. Two routers can have several links between them, and
  // the fault is on all of them.
  [[nodiscard]] std::vector<std::size_t> damaged_connections(const PlacedFault& fault) const {
    std::vector<std::size_t> damaged;
    for (const auto& [neighbour, index] : outputs_[raw(fault.from)]) {
      if (fault.on_router || neighbour == fault.to) {
        damaged.push_back(index);
      }
    }
    for (const PortId input :
         fault.one_way ? PortSet{} : topology_.inputs_from_routers(fault.from)) {
      const Connection& link = topology_.link_into(fault.from, input);
      if (fault.on_router || link.from == fault.to) {
        damaged.push_back(topology_.index_of(link));
      }
    }
    return damaged;
  }

  void add(const PlacedFault& fault) {
    plan_.faults.push_back(fault);
    if (fault.on_router) {
      plan_.by_dead_router[fault.from].push_back(fault.damage);
    }
    for (const std::size_t index : damaged_connections(fault)) {
      plan_.by_connection[index].push_back(fault.damage);
      if (const std::optional<std::size_t> back = topology_.reverse_of(connections_[index])) {
        plan_.by_connection[*back];
      }
    }
  }

  const Config& config_;
  const Topology& topology_;
  const std::vector<Connection>& connections_;
  const FlitFormat& format_;
  // For each router, the indices of its outgoing connections, by neighbour.
  std::vector<std::multimap<NodeId, std::size_t>> outputs_;
  FaultPlan plan_;
};

}  // namespace

FaultPlan plan_faults(const Config& config, const Topology& topology, const FlitFormat& format) {
  const bool can_fail = config.links.bit_error_rate > 0 || !config.faults.empty();
  return can_fail ? FaultPlanner(config, topology, format).plan() : FaultPlan{};
}

}  // namespace nocvp
