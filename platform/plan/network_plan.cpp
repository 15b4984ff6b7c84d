#include "platform/plan/network_plan.h"

#include <algorithm>
#include <map>

#include "hw/routing/class_routing.h"
#include "hw/routing/mixed_routing.h"
#include "platform/io/errors.h"
#include "platform/model/topology/topologies.h"
#include "platform/plan/class_plan.h"

namespace nocvp {
namespace {

using Algorithms = std::map<std::string, std::shared_ptr<const Routing>>;

constexpr const char* kUseTheVcRouter = "use the vc router, with credits and no output buffers";

std::vector<StageDelays> delays_by_router(const Config& config, const Topology& topology) {
  std::vector<StageDelays> all;
  if (config.network.router_delays.empty()) {
    return all;
  }
  for (const auto* entry :
       spread_over(config.network.router_delays, topology.routers, "router", "delays")) {
    StageDelays& delays = all.emplace_back(config.network.delays);
    for (std::size_t stage = 0; entry != nullptr && stage < kStageDelayNames.size(); ++stage) {
      if (const auto given = entry->value.find(kStageDelayNames[stage]);
          given != entry->value.end()) {
        delays.*kStageDelayFields[stage] = given->second;
      }
    }
  }
  return all;
}

void check_abilities(const Config& config, const Topology& topology, RouterKind& kind) {
  RouterAbilities& abilities = kind.abilities;
  if (abilities.name != config.network.router) {
    if (!abilities.special_keys.empty()) {
      throw Misfit(fmt::format("has no {}; leave that key out, or use the {} router",
                               abilities.special_keys.front(), abilities.name));
    }
    abilities = {};
  }
  for (const auto& [is_lacking, what] :
       {std::pair{topology.ports() > kMaxRouterPorts && !abilities.many_ports,
                  "has at most 16 ports, and this topology needs more"},
        {topology.has_narrow_links() && !abilities.narrow_links,
         "cannot pace a link that is narrower than a flit"},
        {!config.network.router_delays.empty() && !abilities.own_delays,
         "has no network.router_delays"},
        {config.network.planes > 1 &&
             (kind.node_links.ejection_cycles == 0 || kind.format.framing == Framing::kLoneFlits),
         "cannot share its nodes with further network.planes"}}) {
    if (is_lacking) {
      throw Misfit(fmt::format("{}; {}", what, kUseTheVcRouter));
    }
  }
}

std::unique_ptr<const RouterKind> plan_router(const Config& config, const Topology& topology) {
  try {
    std::unique_ptr<RouterKind> kind =
        RouterRegistry::make(config.network.router, config.network, topology);
    check_abilities(config, topology, *kind);
    if (FlitFormat& format = kind->format; config.network.moves_whole_packets()) {
      format.framing = format.framing == Framing::kLoneFlits ? Framing::kWorm : format.framing;
      format.buffer_flits -= std::exchange(format.shared_flits, 0);
      kind->sharing = {};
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
  if (plan.format().vcs == 1 && name == "dragonfly") {
    return plan.format().framing == Framing::kLoneFlits ? "shortest_path" : "up_down";
  }
  const bool lacks_vcs =
      name == "up_down" && plan.format().vcs == 1 && plan.topology->has_one_way_links();
  return lacks_vcs ? "shortest_path" : name;
}

void check_traits(const Config& config, const NetworkPlan& plan, const RoutingTraits& traits) {
  const RouterKind& router = *plan.router;
  if (traits.has_escape && !router.no_escape_routing.empty()) {
    throw Misfit(router.no_escape_routing);
  }
  if (plan.format().framing == Framing::kLoneFlits &&
      (traits.reads_input || traits.reads_source || traits.varies())) {
    throw Misfit(
        "depends on where a packet came from, and a deflected flit can come from anywhere; "
        "use auto, or another network.router");
  }
  if ((traits.varies() || traits.has_fallback) && config.network.moves_whole_packets()) {
    throw Misfit(fmt::format(
        "decides for each packet anew, which the {} level does not model; use the flit level, or "
        "a routing with one path for each pair of nodes, such as up_down",
        config.network.level));
  }
  if ((traits.reads_congestion && !router.abilities.congestion) ||
      (traits.has_fallback && !router.abilities.fallback_vcs)) {
    throw Misfit(fmt::format("must know the credits of all outputs; {}", kUseTheVcRouter));
  }
  if (traits.has_escape && (traits.varies() || traits.has_fallback)) {
    throw Misfit(
        "has an escape channel beside state, draws or a fallback, which `nocvp check` cannot "
        "judge; "
        "do without one of the two");
  }
}

std::shared_ptr<const Routing> make_routing(const Config& config, const NetworkPlan& plan,
                                            const std::string& name, const std::string& where) {
  const auto make = [&](unsigned vcs) -> std::shared_ptr<const Routing> {
    try {
      std::shared_ptr<const Routing> routing =
          RoutingRegistry::make(name, {*plan.topology, vcs, plan.router->timing.hop_cycles(0),
                                       config.network.forbidden_turns,
                                       config.network.routes.string(), &config.network.components});
      check_traits(config, plan, routing->traits());
      return routing;
    } catch (const Misfit& misfit) {
      const bool is_of_class = !plan.classes.empty() && vcs != plan.format().vcs;
      throw InputError(where, "{} routing{} {}", name,
                       is_of_class ? fmt::format(", in a class whose vcs are {},", vcs) : "",
                       misfit.what());
    }
  };
  return plan.classes.empty() ? make(plan.format().vcs)
                              : std::make_shared<ClassRouting>(plan.classes, make);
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
    try {
      check_traits(config, plan, plan.routing->traits());
      if (plan.routing->traits().has_state) {
        throw Misfit(
            "keeps a state that no other algorithm can read; give all routers one routing");
      }
    } catch (const Misfit& misfit) {
      throw InputError(config.where("network.router_routing"), "this mix {}", misfit.what());
    }
    plan.routing_name += " and network.router_routing";
  }
  plan.routes_come_from_file = made.count("table") + made.count("source") != 0;
  plan.has_own_turn_model = made.size() == 1 && made.count("turn_model") != 0;
}

}  // namespace

RoutedNetwork NetworkPlan::routed_network(unsigned plane) const {
  RoutedNetwork network{*topology, *routing, format().vcs, format().framing == Framing::kLoneFlits};
  for (std::size_t index = 0; index < classes.size(); ++index) {
    if (classes[index].uses_plane(plane)) {
      network.classes.emplace_back(static_cast<ClassId>(index), classes[index].vc_mask());
    }
  }
  return network;
}

NetworkPlan plan_network(Config& config) {
  NetworkPlan plan;
  plan.topology = make_topology(config);
  const Grid& grid = plan.topology->grid;
  if (Size& size = config.network.size;
      size.sides() != grid.sides() && plan.topology->shape != NetworkGraph::Shape::kLattice) {
    size = {grid, grid.width == grid.nodes()};
  }
  config.network.delays_by_router = delays_by_router(config, *plan.topology);
  plan.router = plan_router(config, *plan.topology);
  plan.planes = config.network.planes;
  plan_classes(config, plan);
  if (const std::string& allocator = plan.router->abilities.allocator_without_priorities;
      !allocator.empty() &&
      (has_priorities(plan.classes) || plan.router->sharing.priority != PriorityRule::kClass)) {
    plan.warnings.push_back(
        fmt::format("the allocator {} takes no notice of priorities; for them to count everywhere, "
                    "use prioritized_islip, wavefront or a separable allocator",
                    allocator));
  }

  plan_routing(config, plan);
  plan.input_files = {config.file};
  return plan;
}

}  // namespace nocvp
