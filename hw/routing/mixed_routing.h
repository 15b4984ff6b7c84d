#pragma once

#include <memory>
#include <utility>
#include <vector>

#include "hw/routing/routing.h"

namespace nocvp {

// Gives each router an algorithm of its own. Algorithms that are each free of deadlock can still
// deadlock together.
class MixedRouting final : public Routing {
 public:
  using Algorithms = std::vector<std::shared_ptr<const Routing>>;

  explicit MixedRouting(Algorithms by_router)
      : Routing(combined_traits(by_router)), by_router_(std::move(by_router)) {}

  [[nodiscard]] Route route(const RouteQuery& query) const override {
    return by_router_[raw(query.router)]->route(query);
  }

 private:
  static RoutingTraits combined_traits(const Algorithms& algorithms) {
    RoutingTraits all = by_destination();
    for (const auto& algorithm : algorithms) {
      all.include(algorithm->traits());
    }
    return all;
  }

  Algorithms by_router_;
};

}  // namespace nocvp
