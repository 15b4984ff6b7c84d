#pragma once

#include <cstdint>
#include <vector>

#include "hw/routing/routing.h"
#include "hw/routing/table_cache.h"

namespace nocvp {

// Up*/down* routing, on any graph. The root of each connected part is its lowest id. A link goes up
// if it leads closer to the root, and down if it leads further from it; at equal distance, up is
// towards the lower id. A packet takes a shortest path that never goes up after it has gone down,
// so no channels can wait in a cycle.
//
// Where links go one way, one link can be both. Packets then go up on the lower half of the VCs,
// and down on the upper half.
class UpDownRouting final : public Routing {
 public:
  // Routes only over `connections`, which are some or all of the topology's.
  UpDownRouting(const RoutingSetup& setup, const std::vector<Connection>& connections);

  [[nodiscard]] Route route(const RouteQuery& query) const override;

  // Returns the root of the router's connected part.
  [[nodiscard]] NodeId root_of(NodeId router) const { return NodeId{parts_[raw(router)]}; }
  [[nodiscard]] bool is_alone(NodeId router) const { return outputs_[raw(router)].empty(); }

 private:
  using Links = std::vector<std::vector<Connection>>;  // the links of each router

  [[nodiscard]] std::vector<std::uint32_t> depths(const Links& links,
                                                  NodeId Connection::*end) const;
  [[nodiscard]] bool can_go(const Connection& link, bool down) const;
  [[nodiscard]] bool has_gone_down(const RouteQuery& query) const;
  [[nodiscard]] std::vector<std::uint32_t> distances_to(NodeId target) const;
  [[nodiscard]] PortTableCache::Table table_for(NodeId target) const;

  const Topology& topology_;
  Links outputs_;  // each router's outgoing links, sorted by port
  Links inputs_;
  std::vector<std::uint32_t> parts_;
  std::vector<std::uint32_t> hops_to_root_;
  std::vector<std::uint32_t> hops_from_root_;
  VcMask up_vcs_ = Route::kAnyVc;
  VcMask down_vcs_ = Route::kAnyVc;
  PortTableCache tables_;
};

}  // namespace nocvp
