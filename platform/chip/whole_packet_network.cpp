#include <optional>

#include "hw/levels/capacity_logic.h"
#include "platform/chip/network.h"

namespace nocvp {
namespace {

std::unique_ptr<PacketLogic> make_packet_logic(const Config& config, const PacketSetup& setup) {
  if (config.network.level == "interface") {
    return make_interface_logic(setup);
  }
  return config.capacity.kind == PacketSwitch::kQueue ? make_queue_logic(setup)
                                                      : std::make_unique<CapacityLogic>(setup);
}

class WholePacketNetwork final : public Chip::Network {
 public:
  explicit WholePacketNetwork(const Setup& setup)
      : tiles_(setup.tiles),
        routes_(*setup.plan.topology, *setup.plan.routing, setup.plan.router->timing) {
    const RunPlan& plan = setup.plan;
    const Config& config = plan.config;
    const PacketSetup packet_setup{
        routes_,          *plan.router, config.capacity, config.seed, config.network.selection,
        plan.can_deadlock};
    module_ = std::make_unique<PacketNetwork>("network", setup.fabric, packet_setup,
                                              make_packet_logic(config, packet_setup), config.links,
                                              plan.faults.by_connection);
    module_->let_routers_die(plan.faults.by_dead_router);
    for (std::uint32_t node = 0; node < plan.nodes(); ++node) {
      setup.tiles.emplace_back(fmt::format("tile_{}", node).c_str(), setup.fabric, plan,
                               NodeId{node}, *module_, setup.workload);
    }
  }

  [[nodiscard]] std::uint64_t flits_carried(std::size_t link) const override {
    return module_->counts(link).flits;
  }
  [[nodiscard]] std::uint64_t buffered_flit_cycles(std::size_t link, Cycle /*end*/) const override {
    return module_->counts(link).buffered_flit_cycles;
  }
  // A node with plain traffic has no interface at these levels.
  [[nodiscard]] std::uint64_t flits_received(NodeId node) const override {
    const Tile& tile = tiles_[raw(node)];
    return tile.has_ni() ? tile.ni().flits_received() : module_->flits_received(node);
  }
  [[nodiscard]] FlitTotals totals() const override {
    const auto [injected, crossed, ejected] = module_->totals();
    return {injected, crossed, ejected};
  }

  [[nodiscard]] LinkHealth health(std::size_t connection) const override {
    return module_->faults().health(connection);
  }
  [[nodiscard]] std::uint64_t retransmissions() const override {
    return module_->faults().retransmissions();
  }
  [[nodiscard]] std::uint64_t reroutes() const override { return module_->faults().stops(); }
  [[nodiscard]] const char* detour_routing() const override { return "shortest_path"; }

  [[nodiscard]] const PacketNetwork* packet_network() const override { return module_.get(); }

 private:
  const std::deque<Tile>& tiles_;
  PacketRoutes routes_;
  std::unique_ptr<PacketNetwork> module_;
};

}  // namespace

std::unique_ptr<Chip::Network> make_whole_packet_network(const Chip::Network::Setup& setup) {
  return std::make_unique<WholePacketNetwork>(setup);
}

}  // namespace nocvp
