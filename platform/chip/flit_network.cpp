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

  [[nodiscard]] LinkHealth health(std::size_t connection) const override;
  [[nodiscard]] std::uint64_t retransmissions() const override;
  [[nodiscard]] std::uint64_t reroutes() const override {
    return rerouter_ ? rerouter_->changes() : 0;
  }
  [[nodiscard]] const char* detour_routing() const override {
    return rerouter_ && !rerouter_->is_up_down() ? nullptr : "up_down";
  }

  void update_packet_records() override {
    for (const RouterGroupSlot& slot : group_slots_) {
      if (slot.group) {
        slot.group->update_packet_records();
      }
    }
  }

  [[nodiscard]] Router* router(NodeId id, unsigned plane) const override {
    return routers_[plane * topology_.routers + raw(id)].get();
  }
  [[nodiscard]] LinkModule* link(std::size_t connection, unsigned plane) const override {
    return links_[plane * topology_.connections.size() + connection].get();
  }
  [[nodiscard]] Rerouter* rerouter() const override { return rerouter_.get(); }

 private:
  void add_tiles(Workload* workload);
  [[nodiscard]] const Routing& routing() const;
  Router& add_router(const std::string& name, NodeId id, unsigned plane);
  void add_link(std::size_t index, unsigned plane);
  [[nodiscard]] bool is_rtl(NodeId router) const { return pin_clock_ && plan_.is_rtl[raw(router)]; }
  void join_protected_links();

  const RunPlan& plan_;
  const Topology& topology_;
  Fabric& fabric_;
  std::deque<Tile>& tiles_;
  bool groups_routers_;
  std::deque<RouterGroupSlot> group_slots_;  // one for each plane
  std::unique_ptr<Rerouter> rerouter_;
  std::unique_ptr<PinClock> pin_clock_;
  std::optional<LockedRouting> locked_routing_;
  // These have the modules of plane 0, and then those of each further plane.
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
      routers_(std::size_t{plan_.planes} * topology_.routers) {
  const Config& config = plan_.config;
  while (group_slots_.size() < plan_.planes) {
    group_slots_.push_back({config.network, config.run.choices.empty() ? config.run.threads : 1});
  }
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
  for (unsigned plane = 0; plane < plan_.planes; ++plane) {
    for (std::size_t index = 0; index < topology_.connections.size(); ++index) {
      add_link(index, plane);
    }
  }
  join_protected_links();
}

// A router that serves just one node is a part of that node's tile.
void FlitNetwork::add_tiles(Workload* workload) {
  for (std::uint32_t id = 0; !topology_.is_direct() && id < topology_.routers; ++id) {
    for (unsigned plane = 0; plane < plan_.planes; ++plane) {
      add_router(fmt::format("switch_{}", id), NodeId{id}, plane);
    }
  }
  const Tile::RouterSource router_source = [&](NodeId number) -> Router& {
    const NodeId id{raw(number) % topology_.routers};
    return routers_[raw(number)] ? *routers_[raw(number)]
                                 : add_router("router", id, raw(number) / topology_.routers);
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

Router& FlitNetwork::add_router(const std::string& name, NodeId id, unsigned plane) {
  RouterSetup setup{id, topology_, routing(), plan_.config.network, plan_.config.seed};
  setup.group_slot = groups_routers_ ? &group_slots_[plane] : nullptr;
  setup.plane = plane;
  const std::string own_name = name_on_plane(name, plane);
  std::unique_ptr<Router>& added = routers_[plane * topology_.routers + raw(id)];
  added = is_rtl(id) ? std::make_unique<RtlRouter>(own_name.c_str(), fabric_, setup, *pin_clock_,
                                                   plan_.config.network.rtl)
                     : plan_.router->make(own_name.c_str(), fabric_, setup);
  return *added;
}

// A link that cannot fail is a plain one, which has the same timing and costs less.
void FlitNetwork::add_link(std::size_t index, unsigned plane) {
  const Connection& connection = topology_.connections[index];
  LinkParameters parameters = plan_.config.links;
  parameters.latency_cycles = connection.latency_cycles;
  const std::string name = name_on_plane(
      fmt::format("link_{}_{}", raw(connection.from), topology_.port_names[raw(connection.output)]),
      plane);
  const auto faults = plan_.faults.by_connection.find(index);
  if (faults == plan_.faults.by_connection.end()) {
    links_.push_back(
        std::make_unique<Link>(name.c_str(), fabric_.clock, parameters.latency_cycles));
  } else {
    const FaultyLinkSetup setup{connection.from, connection.output, plan_.nodes(), parameters,
                                faults->second,  plan_.config.seed, plane};
    if (parameters.protection == Protection::kNone) {
      links_.push_back(std::make_unique<UnprotectedLink>(name.c_str(), fabric_, setup));
    } else {
      auto link = is_rtl(connection.from) || is_rtl(connection.to)
                      ? std::make_unique<RtlLink>(name.c_str(), fabric_, setup, *pin_clock_)
                      : std::make_unique<ProtectedLink>(name.c_str(), fabric_, setup);
      protected_links_[links_.size()] = link.get();
      links_.push_back(std::move(link));
    }
  }
  router(connection.from, plane)->outputs[raw(connection.output)].bind(*links_.back());
  router(connection.to, plane)->inputs[raw(connection.input)].bind(*links_.back());
}

// A link that stops tells its other direction and the rerouter.
void FlitNetwork::join_protected_links() {
  for (const auto& [index, link] : protected_links_) {
    const std::size_t on_plane = index % topology_.connections.size();
    if (const auto back = topology_.reverse_of(topology_.connections[on_plane])) {
      link->stopped.bind(*protected_links_.at(index - on_plane + *back));
    }
    link->stopped.bind(*rerouter_);
  }
}

std::uint64_t FlitNetwork::flits_carried(std::size_t link) const {
  const std::size_t connections = topology_.connections.size();
  if (link >= connections) {
    const Tile& own = tiles_[(link - connections) / 2];
    return (link - connections) % 2 == 0 ? own.flits_injected() : own.flits_ejected();
  }
  std::uint64_t flits = 0;
  for (; link < links_.size(); link += connections) {
    flits += links_[link]->flits_carried();
  }
  return flits;
}

std::uint64_t FlitNetwork::buffered_flit_cycles(std::size_t link, Cycle end) const {
  const std::size_t connections = topology_.connections.size();
  if (link >= connections && (link - connections) % 2 != 0) {
    return 0;
  }
  const Attachment input = link < connections ? Attachment{topology_.connections[link].to,
                                                           topology_.connections[link].input}
                                              : topology_.attachments[(link - connections) / 2];
  std::uint64_t flit_cycles = 0;
  for (unsigned plane = 0; plane < plan_.planes; ++plane) {
    flit_cycles += router(input.router, plane)->buffered_flit_cycles(input.port, end);
  }
  return flit_cycles;
}

LinkHealth FlitNetwork::health(std::size_t connection) const {
  LinkHealth all = dynamic_cast<const FaultyLink&>(*links_[connection]).health();
  for (unsigned plane = 1; plane < plan_.planes; ++plane) {
    const LinkHealth& own = dynamic_cast<const FaultyLink&>(*link(connection, plane)).health();
    all.add_counts(own);
    all.half_width = all.half_width || own.half_width;
    all.stopped = std::min(all.stopped, own.stopped);
  }
  return all;
}

FlitTotals FlitNetwork::totals() const {
  FlitTotals totals;
  for (const std::unique_ptr<LinkModule>& link : links_) {
    totals.crossed += link->flits_carried();
  }
  for (const Tile& tile : tiles_) {
    totals.injected += tile.flits_injected();
    totals.ejected += tile.flits_ejected();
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
