#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "hw/router/router_kind.h"
#include "platform/config/config.h"
#include "platform/model/analysis/routing_analysis.h"

namespace nocvp {

// A topology, a kind of router and a routing that suit each other.
struct NetworkPlan {
  std::unique_ptr<const Topology> topology;
  std::unique_ptr<const RouterKind> router;
  std::shared_ptr<const Routing> routing;
  std::string routing_name;  // never "auto"
  bool routes_come_from_file = false;
  bool has_own_turn_model = false;  // true if all routers use the routing turn_model

  std::vector<std::filesystem::path> input_files;
  std::vector<std::string> warnings;
  std::vector<MessageClass> classes;  // empty if the configuration names none
  unsigned planes = 1;

  [[nodiscard]] unsigned nodes() const { return topology->nodes(); }
  [[nodiscard]] const FlitFormat& format() const { return router->format; }
  // Returns one plane of the network, with the classes that use it.
  [[nodiscard]] RoutedNetwork routed_network(unsigned plane = 0) const;
};

// Builds the topology, the kind of router and the routing, and throws an InputError if they do not
// suit each other. It sets network.size to the topology's size, unless that counts routers.
NetworkPlan plan_network(Config& config);

}  // namespace nocvp
