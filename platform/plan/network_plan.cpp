#include "platform/plan/network_plan.h"

#include <algorithm>
#include <map>

#include "hw/routing/mixed_routing.h"
#include "platform/io/errors.h"
#include "platform/model/topology/topologies.h"

namespace nocvp {
namespace {

using Algorithms = std::map<std::string, std::shared_ptr<const Routing>>;

std::unique_ptr<const RouterKind> plan_router(const Config& config, const Topology& topology) {
  try {
    std::unique_ptr<RouterKind> kind =
        RouterRegistry::make(config.network.router, config.network, topology);
    if (config.network.moves_whole_packets() && kind->format.framing == Framing::kLoneFlits) {
      kind->format.framing = Framing::kWorm;
    }
    return kind;
  } catch (const Misfit& misfit) {
    throw InputError(config.where("network.router"), "the {} router {}", config.network.router,
                     misfit.what());
  }
}

std::string default_routing(const NetworkPlan& plan) {
  const std::string& name = plan.router->default_routing.empty() ? plan.topology->default_routing
                                                                 : plan.router->default_routing;
  const bool lacks_vcs =
      name == "up_down" && plan.format().vcs == 1 && plan.topology->has_one_way_links();
  return lacks_vcs ? "shortest_path" : name;
}

std::shared_ptr<const Routing> make_routing(const Config& config, const NetworkPlan& plan,
                                            const std::string& name, const std::string& where) {
  const HeadTiming& timing = plan.router->timing;
  try {
    std::shared_ptr<const Routing> routing =
        RoutingRegistry::make(name, {*plan.topology, plan.format().vcs, timing.hop_cycles(0),
                                     config.network.forbidden_turns, config.network.routes.string(),
                                     &config.network.components});
    const RoutingTraits& traits = routing->traits();
    if (traits.has_escape && !plan.router->no_escape_routing.empty()) {
      throw Misfit(plan.router->no_escape_routing);
    }
    if (plan.format().framing == Framing::kLoneFlits &&
        (traits.reads_input || traits.reads_source)) {
      throw Misfit(
          "depends on where a packet came from, and a deflected flit can come from anywhere; "
          "use auto, or another network.router");
    }
    return routing;
  } catch (const Misfit& misfit) {
    throw InputError(where, "{} routing {}", name, misfit.what());
  }
}

void plan_routing(const Config& config, NetworkPlan& plan) {
  Algorithms made;
  const auto algorithm = [&](const std::string& given, const std::string& where) {
    const std::string chosen = given == "auto" ? default_routing(plan) : given;
    return made.count(chosen) != 0 ? made[chosen]
                                   : made[chosen] = make_routing(config, plan, chosen, where);
  };
  plan.routing = algorithm(config.network.routing, config.where("network.routing"));
  const std::string& name = made.begin()->first;
  plan.routing_name = name == "dateline" && plan.format().vcs == 1 ? "xy" : name;
  if (!config.network.router_routing.empty()) {
    MixedRouting::Algorithms by_router;
    for (const auto* entry : spread_over(config.network.router_routing, plan.topology->routers,
                                         "router", "a routing")) {
      by_router.push_back(entry == nullptr ? plan.routing : algorithm(entry->value, entry->where));
    }
    plan.routing = std::make_shared<MixedRouting>(std::move(by_router));
    plan.routing_name += " and network.router_routing";
  }
  plan.routes_come_from_file = made.count("table") + made.count("source") != 0;
  plan.has_own_turn_model = made.size() == 1 && made.count("turn_model") != 0;
}

}  // namespace

NetworkPlan plan_network(Config& config) {
  NetworkPlan plan;
  plan.topology = make_topology(config);
  const Grid& grid = plan.topology->grid;
  if (Size& size = config.network.size; size.sides() != grid.sides()) {
    size = {grid, grid.width == grid.nodes()};
  }
  plan.router = plan_router(config, *plan.topology);

  plan_routing(config, plan);
  plan.input_files = {config.file};
  return plan;
}

}  // namespace nocvp
