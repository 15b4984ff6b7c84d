#include <optional>

#include "hw/link/unprotected_link.h"
#include "hw/routing/locked_routing.h"
#include "hw/rtl/pin_clock.h"
#include "hw/rtl/rtl_link.h"
#include "hw/rtl/rtl_router.h"
#include "platform/chip/network.h"

namespace nocvp {
namespace {

class FlitNetwork final : public Chip::Network {
 public:
  explicit FlitNetwork(const Setup& setup);

  [[nodiscard]] std::uint64_t flits_carried(std::size_t link) const override;
  [[nodiscard]] std::uint64_t buffered_flit_cycles(std::size_t link, Cycle end) const override;
  [[nodiscard]] std::uint64_t flits_received(NodeId node) const override {
    return tiles_[raw(node)].ni().flits_received();
  }
  [[nodiscard]] FlitTotals totals() const override;

  [[nodiscard]] LinkHealth health(std::size_t connection) const override {
    return dynamic_cast<const FaultyLink&>(*links_[connection]).health();
  }
  [[nodiscard]] std::uint64_t retransmissions() const override;
  [[nodiscard]] std::uint64_t reroutes() const override {
    return rerouter_ ? rerouter_->changes() : 0;
  }
  [[nodiscard]] const char* detour_routing() const override { return "up_down"; }

  void update_packet_records() override {
    if (group_slot_.group) {
      group_slot_.group->update_packet_records();
    }
  }

  [[nodiscard]] Router* router(NodeId id) const override { return routers_[raw(id)].get(); }
  [[nodiscard]] LinkModule* link(std::size_t connection) const override {
    return links_[connection].get();
  }
  [[nodiscard]] Rerouter* rerouter() const override { return rerouter_.get(); }

 private:
  void add_tiles(Workload* workload);
  [[nodiscard]] const Routing& routing() const;
  Router& add_router(const char* name, NodeId id);
  void add_link(std::size_t index);
  [[nodiscard]] bool is_rtl(NodeId router) const { return pin_clock_ && plan_.is_rtl[raw(router)]; }
  void join_protected_links();

  const RunPlan& plan_;
  const Topology& topology_;
  Fabric& fabric_;
  std::deque<Tile>& tiles_;
  bool groups_routers_;
  RouterGroupSlot group_slot_;
  std::unique_ptr<Rerouter> rerouter_;
  std::unique_ptr<PinClock> pin_clock_;
  std::optional<LockedRouting> locked_routing_;
  std::vector<std::unique_ptr<Router>> routers_;
  std::vector<std::unique_ptr<LinkModule>> links_;
};

// With run.shuffle_steps, routers step one by one, since such a run is the reference for routers
// that step as a group.
FlitNetwork::FlitNetwork(const Setup& setup)
    : plan_(setup.plan),
      topology_(*plan_.topology),
      fabric_(setup.fabric),
      tiles_(setup.tiles),
      groups_routers_(!setup.saves_routers && !plan_.config.run.shuffle_steps),
      group_slot_{plan_.config.network,
                  plan_.config.run.choices.empty() ? plan_.config.run.threads : 1} {
  const Config& config = plan_.config;
  if (!plan_.is_rtl.empty()) {
    pin_clock_ = std::make_unique<PinClock>("pin_clock", fabric_.clock);
    fabric_.clock.heed_outside(!config.own_nodes.empty());
  }
  if (plan_.faults.links_can_fail() && config.links.protection == Protection::kRetransmit) {
    rerouter_ = std::make_unique<Rerouter>(
        "rerouter", fabric_,
        Rerouter::Setup{*plan_.routing, topology_, config.links.reroute_cycles});
  }
  if (config.run.threads > 1 && !routing().is_thread_safe()) {
    locked_routing_.emplace(routing());
  }
  add_tiles(setup.workload);
  for (std::size_t index = 0; index < topology_.connections.size(); ++index) {
    add_link(index);
  }
  join_protected_links();
}

// A router that serves just one node is a part of that node's tile.
void FlitNetwork::add_tiles(Workload* workload) {
  for (std::uint32_t id = 0; !topology_.is_direct() && id < topology_.routers; ++id) {
    add_router(fmt::format("switch_{}", id).c_str(), NodeId{id});
  }
  const Tile::RouterSource router_source = [&](NodeId id) -> Router& {
    return topology_.is_direct() ? add_router("router", id) : *routers_[raw(id)];
  };
  for (std::uint32_t node = 0; node < plan_.nodes(); ++node) {
    const Tile& added = tiles_.emplace_back(fmt::format("tile_{}", node).c_str(), fabric_, plan_,
                                            NodeId{node}, router_source, workload);
    if (rerouter_) {
      rerouter_->add_interface(added.ni());
    }
  }
}

const Routing& FlitNetwork::routing() const {
  if (locked_routing_) {
    return *locked_routing_;
  }
  return rerouter_ ? *rerouter_ : *plan_.routing;
}

Router& FlitNetwork::add_router(const char* name, NodeId id) {
  RouterSetup setup{id, topology_, routing(), plan_.config.network, plan_.config.seed};
  setup.group_slot = groups_routers_ ? &group_slot_ : nullptr;
  return *routers_.emplace_back(
      is_rtl(id)
          ? std::make_unique<RtlRouter>(name, fabric_, setup, *pin_clock_, plan_.config.network.rtl)
          : plan_.router->make(name, fabric_, setup));
}

// A link that cannot fail is a plain one, which has the same timing and costs less.
void FlitNetwork::add_link(std::size_t index) {
  const Connection& connection = topology_.connections[index];
  LinkParameters parameters = plan_.config.links;
  parameters.latency_cycles = connection.latency_cycles;
  const std::string name =
      fmt::format("link_{}_{}", raw(connection.from), topology_.port_names[raw(connection.output)]);
  const auto faults = plan_.faults.by_connection.find(index);
  if (faults == plan_.faults.by_connection.end()) {
    links_.push_back(
        std::make_unique<Link>(name.c_str(), fabric_.clock, parameters.latency_cycles));
  } else {
    const FaultyLinkSetup setup{connection.from, connection.output, plan_.nodes(),
                                parameters,      faults->second,    plan_.config.seed};
    if (parameters.protection == Protection::kNone) {
      links_.push_back(std::make_unique<UnprotectedLink>(name.c_str(), fabric_, setup));
    } else {
      auto link = is_rtl(connection.from) || is_rtl(connection.to)
                      ? std::make_unique<RtlLink>(name.c_str(), fabric_, setup, *pin_clock_)
                      : std::make_unique<ProtectedLink>(name.c_str(), fabric_, setup);
      protected_links_[index] = link.get();
      links_.push_back(std::move(link));
    }
  }
  routers_[raw(connection.from)]->outputs[raw(connection.output)].bind(*links_.back());
  routers_[raw(connection.to)]->inputs[raw(connection.input)].bind(*links_.back());
}

// A link that stops tells its other direction and the rerouter.
void FlitNetwork::join_protected_links() {
  for (const auto& [index, link] : protected_links_) {
    if (const auto back = topology_.reverse_of(topology_.connections[index])) {
      link->stopped.bind(*protected_links_.at(*back));
    }
    link->stopped.bind(*rerouter_);
  }
}

std::uint64_t FlitNetwork::flits_carried(std::size_t link) const {
  if (link < links_.size()) {
    return links_[link]->flits_carried();
  }
  const Tile& own = tiles_[(link - links_.size()) / 2];
  return ((link - links_.size()) % 2 == 0 ? own.injection() : own.ejection()).flits_carried();
}

std::uint64_t FlitNetwork::buffered_flit_cycles(std::size_t link, Cycle end) const {
  if (link < links_.size()) {
    const Connection& connection = topology_.connections[link];
    return routers_[raw(connection.to)]->buffered_flit_cycles(connection.input, end);
  }
  const auto [id, port] = topology_.attachments[(link - links_.size()) / 2];
  return (link - links_.size()) % 2 == 0 ? routers_[raw(id)]->buffered_flit_cycles(port, end) : 0;
}

FlitTotals FlitNetwork::totals() const {
  FlitTotals totals;
  for (const std::unique_ptr<LinkModule>& link : links_) {
    totals.crossed += link->flits_carried();
  }
  for (const Tile& tile : tiles_) {
    totals.injected += tile.injection().flits_carried();
    totals.ejected += tile.ejection().flits_carried();
  }
  return totals;
}

std::uint64_t FlitNetwork::retransmissions() const {
  std::uint64_t flits = 0;
  for (const auto& entry : protected_links_) {
    flits += entry.second->health().retransmissions;
  }
  return flits;
}

}  // namespace

std::unique_ptr<Chip::Network> make_flit_network(const Chip::Network::Setup& setup) {
  return std::make_unique<FlitNetwork>(setup);
}

}  // namespace nocvp
