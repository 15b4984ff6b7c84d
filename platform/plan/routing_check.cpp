#include "platform/plan/routing_check.h"

#include <set>

#include "hw/routing/lattice_steps.h"
#include "platform/io/errors.h"
#include "platform/model/analysis/protocol_analysis.h"

namespace nocvp {

std::string describe_route_fault(const RunPlan& plan, const RouteFault& fault) {
  const std::string packet = fmt::format(
      "{} to node {}",
      fault.source ? fmt::format("from node {}", raw(*fault.source)) : "for a deflected flit",
      raw(fault.destination));
  std::vector<std::uint32_t> routers;
  routers.reserve(fault.routers.size());
  for (const NodeId router : fault.routers) {
    routers.push_back(raw(router));
  }
  const char* const without_file = plan.has_own_turn_model
                                       ? "allow one of the two turns between any two directions"
                                       : "choose algorithms that fit together";
  switch (fault.kind) {
    case RouteFault::Kind::kNoRoute:
      return fmt::format("there is no route {}: router {} has no way on; {}", packet,
                         routers.front(), plan.routes_come_from_file ? "add one" : without_file);
    case RouteFault::Kind::kLoop:
      return fmt::format("the route {} can loop through the routers {}; change it at one of them",
                         packet, fmt::join(routers, ", "));
    case RouteFault::Kind::kWrongNode:
      return fmt::format("the route {} ends at another node, at router {}; lead it on", packet,
                         routers.front());
    case RouteFault::Kind::kNoSuchOutput:
      return fmt::format("the route {} takes an output that router {} lacks; choose another",
                         packet, routers.front());
    default:
      return fmt::format("the route {} allows no VC at router {}; raise network.vcs", packet,
                         routers.front());
  }
}

void refuse_route_fault(const RunPlan& plan, const RouteFault& fault) {
  const Config& config = plan.config;
  if (fault) {
    const char* const key =
        config.network.router_routing.empty() ? "network.routing" : "network.router_routing";
    throw InputError(
        plan.routes_come_from_file ? config.network.routes.string() : config.where(key), "{}",
        describe_route_fault(plan, fault));
  }
}

std::string deadlock_remedy(const RunPlan& plan) {
  const Topology& topology = *plan.topology;
  const bool has_rings = (topology.lattice && topology.lattice->rows == Lattice::Rows::kRing) ||
                         topology.has_one_way_links();
  const NetworkConfig& network = plan.config.network;
  const bool has_vcs = plan.router->heeds("vcs");
  std::vector<std::string> steps;
  if (has_rings && plan.format().vcs == 1 && (has_vcs || topology.has_one_way_links())) {
    steps.emplace_back(has_vcs ? "raise network.vcs to 2" : "use the vc router with 2 VCs");
  }
  if (plan.format().vcs % 2 == 1 && network.own<VcSplitParameters>().shares_middle_vc) {
    return "to be safe, set network.share_middle_vc to false, or give an even number of VCs";
  }
  if (!plan.classes.empty()) {
    steps.emplace_back(has_rings ? "give each class 2 VCs or more that no other class has"
                                 : "give each class VCs that no other class has");
  }
  if (network.routing != "auto" && (network.routing != topology.default_routing || steps.empty())) {
    steps.emplace_back("set network.routing to auto");
  }
  if (!network.router_routing.empty()) {
    steps.emplace_back("leave out network.router_routing");
  }
  if (steps.empty()) {
    steps.emplace_back("use the vc router, or set network.routing to up_down");
  }
  return fmt::format("to be safe, {}", fmt::join(steps, " and "));
}

RoutingVerdict analyse_planes(const NetworkPlan& plan) {
  std::set<std::vector<std::pair<ClassId, VcMask>>> seen;
  for (unsigned plane = 0; plane < plan.planes; ++plane) {
    const RoutedNetwork network = plan.routed_network(plane);
    if (network.classes.empty() == plan.classes.empty() && seen.insert(network.classes).second) {
      if (RoutingVerdict verdict = analyse_routing(network);
          verdict.fault || !verdict.cycle.empty()) {
        return verdict;
      }
    }
  }
  return {};
}

void check_routing_for_run(RunPlan& plan) {
  if (!find_protocol_cycle(plan.classes).empty()) {
    plan.warnings.push_back(fmt::format(
        "these requests and replies can deadlock, as `nocvp check` shows; {}", kProtocolRemedy));
  }
  // The check's work grows with the square of the network's size, and a run should start at once.
  const unsigned most_nodes = plan.routing->traits().varies() ? 100 : 4096;
  if (plan.routing->traits().is_proven) {
    return;
  }
  if (plan.nodes() > most_nodes && !plan.routes_come_from_file) {
    const NetworkConfig& network = plan.config.network;
    plan.can_deadlock = true;
    if (!plan.routed_network().deflects || network.routing != "auto" ||
        !network.router_routing.empty()) {
      plan.warnings.push_back(
          fmt::format("{} routing may deadlock or lack a route here, and a run checks that only up "
                      "to {} nodes; `nocvp check` does it for any size",
                      plan.routing_name, most_nodes));
    }
    return;
  }
  const RoutingVerdict verdict = analyse_planes(plan);
  refuse_route_fault(plan, verdict.fault);
  plan.can_deadlock = !verdict.cycle.empty();
  if (plan.can_deadlock) {
    plan.warnings.push_back(fmt::format(
        "this network can deadlock, as `nocvp check` shows{}; {}",
        plan.config.network.moves_whole_packets() ? ", but never does at this level" : "",
        deadlock_remedy(plan)));
  }
}

}  // namespace nocvp
