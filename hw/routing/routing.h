#pragma once

#include <cstdint>

#include "hw/base/grid.h"
#include "hw/base/registry.h"

namespace nocvp {

// A head flit that waits for its route.
struct RouteQuery {
  NodeId router;
  NodeId destination;
  PortId input;
  VcId input_vc;
};

struct Route {
  static constexpr std::uint16_t kAnyVc = 0xffff;

  PortId output{};
  std::uint16_t vcs = kAnyVc;  // a bit for each VC of the output that the packet may take
};

// A routing algorithm. It has no state, and all routers share it.
class Routing {
 public:
  virtual ~Routing() = default;
  [[nodiscard]] virtual Route route(const RouteQuery& query) const = 0;
};

using RoutingRegistry = Registry<Routing, const Grid&>;

}  // namespace nocvp
