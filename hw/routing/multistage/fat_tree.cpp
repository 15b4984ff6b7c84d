#include "hw/noc/fat_tree_levels.h"
#include "hw/routing/routing.h"

namespace nocvp {
namespace {

// Routes a packet up by either parent until the switch covers its destination, and then down.
class FatTreeRouting final : public Routing {
 public:
  explicit FatTreeRouting(const RoutingSetup& setup)
      : Routing(by_destination(true)), levels_(setup.topology.nodes()) {
    if (setup.topology.shape != NetworkGraph::Shape::kFatTree) {
      throw Misfit("needs a fat tree; use auto, or change the topology");
    }
  }

  [[nodiscard]] Route route(const RouteQuery& query) const override {
    const auto [level, index] = levels_.place(query.router);
    const std::uint32_t quarter = raw(query.destination) >> (2 * level);
    if (quarter / 4 == index >> level) {
      return {static_cast<PortId>(quarter % 4)};
    }
    return Route::any_of(mask_of(FatTreeLevels::kFirstUp) | mask_of(FatTreeLevels::kSecondUp));
  }

 private:
  FatTreeLevels levels_;
};

const bool kFatTreeRoutingRegistered = RoutingRegistry::add<FatTreeRouting>("fat_tree");

}  // namespace
}  // namespace nocvp
