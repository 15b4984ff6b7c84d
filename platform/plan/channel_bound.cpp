#include "platform/plan/channel_bound.h"

#include <algorithm>

#include "platform/model/analysis/channel_load.h"

namespace nocvp {
namespace {

// What each node sends, as flows to single nodes and as a part that goes to all alike.
struct TrafficMatrix {
  std::vector<std::vector<NodeFlow>> flows_to;
  std::vector<NodeFlow> to_each_node;
  bool includes_self = false;
};

// `rates` has each node's load in flits per cycle.
std::optional<TrafficMatrix> traffic_matrix(const RunPlan& plan, const std::vector<double>& rates,
                                            std::uint64_t most_pairs) {
  const unsigned nodes = plan.nodes();
  TrafficMatrix matrix{
      std::vector<std::vector<NodeFlow>>(nodes), {}, plan.config.traffic.include_self};
  const unsigned targets = matrix.includes_self ? nodes : nodes - 1;
  std::uint64_t pairs = 0;
  for (std::uint32_t node = 0; node < nodes; ++node) {
    const NodeId source{node};
    if (rates[node] == 0 || !plan.pattern->sends(source)) {
      continue;
    }
    const std::optional<DestinationShares> shares = plan.pattern->shares(source);
    if (!shares || (pairs += shares->uniform > 0 ? targets : shares->nodes.size()) > most_pairs) {
      return std::nullopt;
    }
    if (shares->uniform > 0) {
      matrix.to_each_node.push_back({source, {}, rates[node] * shares->uniform / targets});
    }
    for (const auto& [destination, share] : shares->nodes) {
      matrix.flows_to.at(raw(destination)).push_back({source, destination, rates[node] * share});
    }
  }
  return matrix;
}

TrafficMatrix uniform_matrix(unsigned nodes) {
  TrafficMatrix matrix{std::vector<std::vector<NodeFlow>>(nodes), {}, false};
  for (std::uint32_t node = 0; node < nodes; ++node) {
    matrix.to_each_node.push_back({NodeId{node}, {}, 1.0 / (nodes - 1)});
  }
  return matrix;
}

std::string link_in_words(const Topology& topology, std::size_t link) {
  if (link < topology.connections.size()) {
    const Connection& connection = topology.connections[link];
    return fmt::format("the link from router {} to {}", raw(connection.from), raw(connection.to));
  }
  const auto node = static_cast<NodeId>((link - topology.connections.size()) / 2);
  return fmt::format("the {} link of node {}",
                     link == topology.injection_link(node) ? "injection" : "ejection", raw(node));
}

// Finds the link with the highest load. The caller fills in the result's `rate`.
std::optional<ChannelBound> busiest_link(const RunPlan& plan, const RoutedNetwork& network,
                                         const TrafficMatrix& matrix,
                                         std::uint64_t most_varying_routes = 0) {
  ChannelLoads loads(
      network,
      plan.config.network.selection == Selection::kRandom && plan.router->heeds("selection"),
      most_varying_routes);
  for (std::uint32_t node = 0; node < plan.nodes(); ++node) {
    std::vector<NodeFlow> flows = matrix.flows_to[node];
    for (const NodeFlow& flow : matrix.to_each_node) {
      if (matrix.includes_self || raw(flow.source) != node) {
        flows.push_back({flow.source, NodeId{node}, flow.flits_per_cycle});
      }
    }
    if (!loads.add(flows)) {
      return std::nullopt;
    }
  }
  std::vector<double> by_link = loads.by_link();
  const std::vector<Connection>& connections = plan.topology->connections;
  for (std::size_t index = 0; index < connections.size(); ++index) {
    by_link[index] *= connections[index].flit_cycles;
  }
  // Among links whose loads differ only by rounding, the first is named.
  const double most = *std::max_element(by_link.begin(), by_link.end());
  const std::size_t link = std::find_if(by_link.begin(), by_link.end(),
                                        [&](double load) { return load >= most * (1 - 1e-9); }) -
                           by_link.begin();
  if (most == 0) {
    return std::nullopt;
  }
  return ChannelBound{link, link_in_words(*plan.topology, link), most, std::nullopt,
                      link < connections.size() ? connections[link].flit_cycles : 1};
}

// Tells whether the links' capacity bounds the load. It does not if flits are deflected off their
// routes, or if a switch takes no time for a packet's length, as the queue switch does.
bool links_limit_the_load(const RunPlan& plan) {
  const Config& config = plan.config;
  const bool is_queue =
      config.network.level == "capacity" && config.capacity.kind == PacketSwitch::kQueue;
  return !is_queue && !plan.routed_network().deflects &&
         (plan.router->pace || !config.network.moves_whole_packets());
}

}  // namespace

std::optional<ChannelBound> find_channel_bound(const RunPlan& plan, std::uint64_t most_pairs) {
  if (!plan.pattern || plan.planes > 1 || plan.traffic.is_closed_loop() || !plan.speeds.empty() ||
      !links_limit_the_load(plan)) {
    return std::nullopt;
  }
  // A routing that reads more than the destination is asked far more often, so allow it fewer
  // pairs.
  const RoutingTraits& traits = plan.routing->traits();
  const std::uint64_t most_varying_routes = most_pairs / 4;
  most_pairs /= traits.reads_source || traits.reads_input || traits.varies() ? 16 : 1;
  const std::optional<TrafficMatrix> matrix = traffic_matrix(plan, plan.rates, most_pairs);
  std::optional<ChannelBound> bound =
      matrix ? busiest_link(plan, plan.routed_network(), *matrix, most_varying_routes)
             : std::nullopt;
  const TrafficConfig& traffic = plan.config.traffic;
  if (bound && traffic.node_rates.empty() && !plan.pattern->rate(NodeId{0})) {
    bound->rate = traffic.rate / bound->load;
  }
  return bound;
}

std::string overload_text(const ChannelBound& bound) {
  return fmt::format("the traffic asks {} for {:.3f} flits a cycle, and {}; {}", bound.link_text,
                     bound.load / bound.flit_cycles,
                     bound.flit_cycles == 1
                         ? "a link carries one"
                         : fmt::format("it carries one in {} cycles", bound.flit_cycles),
                     bound.rate ? fmt::format("keep traffic.rate below {:.4g}", *bound.rate)
                                : "lower the rates of the nodes that use it");
}

void advise_on_routing(RunPlan& plan) {
  constexpr unsigned kMostComparedNodes = 1024;
  constexpr double kLeastLoss = 0.05;
  const NetworkConfig& network = plan.config.network;
  if (network.routing != "auto" || plan.routing_name != "up_down" || plan.topology->is_grid() ||
      !plan.classes.empty() || plan.nodes() < 2 || plan.nodes() > kMostComparedNodes ||
      !links_limit_the_load(plan)) {
    return;
  }
  const std::unique_ptr<Routing> shortest = RoutingRegistry::make(
      "shortest_path", {*plan.topology, plan.format().vcs, plan.router->timing.hop_cycles(0)});
  const RoutedNetwork other{*plan.topology, *shortest, plan.format().vcs};
  if (const RoutingVerdict verdict = analyse_routing(other);
      verdict.fault || !verdict.cycle.empty()) {
    return;
  }
  const std::optional<TrafficMatrix> own =
      plan.pattern ? traffic_matrix(plan, plan.rates, UINT64_MAX) : std::nullopt;
  const TrafficMatrix matrix = own ? *own : uniform_matrix(plan.nodes());
  const std::optional<ChannelBound> chosen = busiest_link(plan, plan.routed_network(), matrix);
  const std::optional<ChannelBound> possible = busiest_link(plan, other, matrix);
  const double loss = chosen && possible ? 1 - possible->load / chosen->load : 0;
  if (loss >= kLeastLoss) {
    plan.warnings.push_back(fmt::format(
        "network.routing: auto is up_down on this graph, whose busiest link lets it carry {:.0f}% "
        "less of {} traffic than shortest_path, which cannot deadlock here either; set "
        "network.routing to one of the two",
        100 * loss, own ? "this" : "uniform"));
  }
}

}  // namespace nocvp
