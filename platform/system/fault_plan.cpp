#include "platform/system/fault_plan.h"

#include "hw/base/random.h"
#include "hw/link/frame_format.h"
#include "platform/io/errors.h"

namespace nocvp {
namespace {

class FaultPlanner {
 public:
  FaultPlanner(const Config& config, const Topology& topology)
      : config_(config), connections_(topology.connections), outputs_(topology.grid.nodes()) {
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
        fault.damage = damage(entry, random);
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
        neighbours.push_back(raw(output.first));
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
    for (const Connection& link : connections_) {
      if (!entry.on_router && (entry.one_way || link.from < link.to)) {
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

  [[nodiscard]] WireFault damage(const FaultEntry& entry, RandomStream& random) const {
    const unsigned wires =
        FrameFormat(config_.network.format, outputs_.size(), config_.links).flit_wires();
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

  void add(const PlacedFault& fault) {
    plan_.faults.push_back(fault);
    if (!fault.on_router) {
      add_to_link(fault.from, fault.to, fault);
      return;
    }
    plan_.by_dead_router[fault.from].push_back(fault.damage);
    for (const auto& output : outputs_[raw(fault.from)]) {
      add_to_link(fault.from, output.first, fault);
    }
  }

  void add_to_link(NodeId from, NodeId to, const PlacedFault& fault) {
    plan_.by_connection[outputs_[raw(from)].at(to)].push_back(fault.damage);
    std::vector<WireFault>& backwards = plan_.by_connection[outputs_[raw(to)].at(from)];
    if (!fault.one_way) {
      backwards.push_back(fault.damage);
    }
  }

  const Config& config_;
  const std::vector<Connection>& connections_;
  std::vector<std::map<NodeId, std::size_t>>
      outputs_;  // of each router: the connection to a neighbour
  FaultPlan plan_;
};

}  // namespace

FaultPlan plan_faults(const Config& config, const Topology& topology) {
  const bool can_fail = config.links.bit_error_rate > 0 || !config.faults.empty();
  return can_fail ? FaultPlanner(config, topology).plan() : FaultPlan{};
}

}  // namespace nocvp
