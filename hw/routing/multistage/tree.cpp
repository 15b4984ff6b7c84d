#include "hw/routing/routing.h"

namespace nocvp {
namespace {

// Routes along the only path in a balanced tree. A parent has a lower id than its children.
class TreeRouting final : public Routing {
 public:
  explicit TreeRouting(const RoutingSetup& setup)
      : Routing(by_destination(true)), topology_(setup.topology) {
    if (topology_.shape != NetworkGraph::Shape::kTree) {
      throw Misfit("needs a balanced tree; use auto, or change the topology");
    }
  }

  [[nodiscard]] Route route(const RouteQuery& query) const override {
    NodeId ancestor = query.destination;
    PortId way_down = topology_.attachments[raw(ancestor)].port;
    while (ancestor > query.router) {
      const Connection& up = topology_.link_from(ancestor, kTreeParent);
      ancestor = up.to;
      way_down = up.input;
    }
    return {ancestor == query.router ? way_down : kTreeParent};
  }

 private:
  const Topology& topology_;
};

const bool kTreeRoutingRegistered = RoutingRegistry::add<TreeRouting>("tree");

}  // namespace
}  // namespace nocvp
