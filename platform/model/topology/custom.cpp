// Reads a custom topology from a table with a row for each link.

#include <algorithm>
#include <map>

#include "hw/util/digraph.h"
#include "platform/config/key_table.h"
#include "platform/config/stored_config.h"
#include "platform/input/foreign/foreign_tables.h"
#include "platform/io/csv_reader.h"
#include "platform/io/errors.h"
#include "platform/io/input_warnings.h"
#include "platform/io/text.h"
#include "platform/model/topology/topologies.h"

namespace nocvp {
namespace {

class GraphReader {
 public:
  explicit GraphReader(const Config& config)
      : config_(config),
        file_(config.network.graph.string()),
        csv_(as_graph_table(file_), {"from", "to"},
             {"latency_cycles", "latency", "delay", "one_way", "flit_bits"}) {}

  NetworkGraph read() {
    while (csv_.next_row()) {
      read_row();
    }
    if (neighbours_.empty()) {
      throw InputError(file_, "there is no link; add rows such as 0,1");
    }
    graph_.routers = neighbours_.size();
    graph_.default_routing = "up_down";
    attach_nodes();
    check_connected();
    const Size& size = config_.network.size;
    const unsigned nodes = graph_.attachments.size();
    // The first release stored the default size beside any graph.
    const bool is_stored_default = is_stored(config_) && size.sides() == Size{}.sides() &&
                                   config_.where("network.size").rfind("--", 0) != 0;
    if (size.nodes() != nodes && sizes_custom_graph(config_) && !is_stored_default) {
      throw InputError(config_.where("network.size"),
                       "this is {} nodes, and {} has {}; leave the key out", size.nodes(), file_,
                       nodes);
    }
    graph_.grid =
        size.nodes() == nodes && sizes_custom_graph(config_) ? Grid(size) : Grid{nodes, 1};
    return std::move(graph_);
  }

 private:
  enum Column : std::uint8_t { kFrom, kTo, kLatencyCycles, kLatency, kDelay, kOneWay, kFlitBits };

  // Returns the node that a cell such as "node 3" names, or nothing if the cell is a router's id.
  [[nodiscard]] std::optional<NodeId> node_in(Column column) const {
    const std::string cell = lower_case(csv_.text(column));
    if (cell.rfind("node", 0) != 0) {
      return std::nullopt;
    }
    const std::optional<std::uint64_t> id = parse_whole(cell.substr(4));
    if (!id || *id >= kMaxNodes) {
      throw InputError(csv_.where(), "{} is no node; give node 0 to node {}", in_quotes(cell),
                       kMaxNodes - 1);
    }
    return static_cast<NodeId>(*id);
  }

  NodeId router_in(Column column) {
    const std::uint64_t id = csv_.whole(column, 0, kMaxNodes - 1);
    neighbours_.resize(std::max<std::size_t>(neighbours_.size(), id + 1));
    return static_cast<NodeId>(id);
  }

  void read_row() {
    Column latency = kLatencyCycles;
    for (const Column other_name : {kLatency, kDelay}) {
      if (!csv_.text(latency).empty() && !csv_.text(other_name).empty()) {
        InputWarnings::add(file_, fmt::format("the column '{}' has no effect where {} is given",
                                              csv_.name(other_name), csv_.name(latency)));
      }
      latency = csv_.text(latency).empty() ? other_name : latency;
    }
    const bool one_way = !csv_.text(kOneWay).empty() && csv_.flag(kOneWay);
    for (const Column end : {kFrom, kTo}) {
      if (const std::optional<NodeId> node = node_in(end)) {
        if (one_way || (!csv_.text(latency).empty() && csv_.whole(latency) != 1) ||
            flit_cycles() != 1) {
          throw InputError(
              csv_.where(),
              "a node's own link goes both ways, and takes a whole flit in one cycle; leave those "
              "cells empty");
        }
        add_node(*node, router_in(end == kFrom ? kTo : kFrom));
        return;
      }
    }
    const NodeId from = router_in(kFrom);
    const NodeId to = router_in(kTo);
    if (from == to) {
      throw InputError(csv_.where(), "this link joins router {} to itself; remove it", raw(from));
    }
    const unsigned latency_cycles = csv_.text(latency).empty()
                                        ? config_.links.latency_cycles
                                        : csv_.whole(latency, 1, kMaxLinkCycles);
    if (latency_cycles + flit_cycles() - 1 > kMaxLinkCycles) {
      throw InputError(csv_.where(),
                       "a flit would take over {} cycles on this link; make it wider or shorter",
                       kMaxLinkCycles);
    }
    add_connection(from, to, latency_cycles);
    if (!one_way) {
      add_connection(to, from, latency_cycles);
    }
  }

  // Returns the cycles for which a flit occupies this row's link.
  [[nodiscard]] unsigned flit_cycles() const {
    const unsigned flit_bits = config_.network.format.flit_bits;
    const unsigned bits =
        csv_.text(kFlitBits).empty() ? flit_bits : csv_.whole(kFlitBits, 1, 65536);
    if (bits > flit_bits) {
      InputWarnings::add(file_,
                         fmt::format("a link of more flit_bits than network.flit_bits, {}, still "
                                     "carries one flit a cycle",
                                     flit_bits));
    }
    return (flit_bits + bits - 1) / bits;
  }

  void add_node(NodeId node, NodeId router) {
    const auto [first, is_new] = nodes_.emplace(node, std::pair(router, csv_.where()));
    if (!is_new) {
      throw InputError(csv_.where(), "node {} already has a router, at {}; keep one row", raw(node),
                       first->second.second);
    }
  }

  void add_connection(NodeId from, NodeId to, unsigned latency_cycles) {
    const auto [first, is_new] = rows_.emplace(std::pair(from, to), csv_.where());
    if (!is_new) {
      throw InputError(csv_.where(),
                       "there already is a link from {} to {}, at {}; a row goes both ways unless "
                       "its one_way is true, so keep one or mark both",
                       raw(from), raw(to), first->second);
    }
    // A flit has arrived once its last part has.
    graph_.connections.push_back({from, port_towards(from, to), to, port_towards(to, from),
                                  latency_cycles + flit_cycles() - 1, flit_cycles()});
  }

  // Returns a router's port to a neighbour, and adds it if it is new. One port serves both
  // directions.
  PortId port_towards(NodeId router, NodeId neighbour) {
    std::vector<NodeId>& known = neighbours_[raw(router)];
    const std::size_t port = std::find(known.begin(), known.end(), neighbour) - known.begin();
    return port < known.size() ? static_cast<PortId>(port)
                               : add_port(router, neighbour, csv_.where());
  }

  PortId add_port(NodeId router, NodeId other_end, const std::string& where) {
    std::vector<NodeId>& known = neighbours_[raw(router)];
    if (known.size() == kMaxPorts) {
      throw InputError(where,
                       "router {} is over the limit of {} ports, its nodes included; split it",
                       raw(router), kMaxPorts);
    }
    known.push_back(other_end);
    while (graph_.port_names.size() < known.size()) {
      graph_.port_names.push_back(fmt::format("port{}", graph_.port_names.size()));
    }
    return static_cast<PortId>(known.size() - 1);
  }

  void attach_nodes() {
    if (nodes_.empty()) {
      attach_a_node_to_each_router();
    }
    for (const auto& [node, row] : nodes_) {
      if (raw(node) != graph_.attachments.size()) {
        throw InputError(row.second,
                         "there is a node {} and no node {}; number them from 0 with no gap",
                         raw(node), graph_.attachments.size());
      }
      graph_.attachments.push_back({row.first, add_port(row.first, row.first, row.second)});
    }
  }

  void attach_a_node_to_each_router() {
    const auto local = static_cast<PortId>(graph_.port_names.size());
    for (std::uint32_t router = 0; router < graph_.routers; ++router) {
      add_port(NodeId{router}, NodeId{router}, file_);
      graph_.attachments.push_back({NodeId{router}, local});
    }
    graph_.port_names.back() = "local";
  }

  void check_connected() const {
    Digraph links{graph_.routers, {}};
    for (const Connection& link : graph_.connections) {
      links.edges.emplace_back(raw(link.from), raw(link.to));
    }
    const std::vector<Digraph::Vertex> parts = strong_parts(links);
    const auto apart = static_cast<Digraph::Vertex>(
        std::find_if(parts.begin(), parts.end(), [](auto part) { return part != 0; }) -
        parts.begin());
    if (apart == parts.size()) {
      return;
    }
    links.edges.emplace_back(apart, 0);
    const bool lacks_way_back = strong_parts(links)[apart] == 0;
    throw InputError(
        file_, "the graph is disconnected: no path leads from {0} {1} to {0} {2}; add a link",
        nodes_.empty() ? "node" : "router", lacks_way_back ? apart : 0, lacks_way_back ? 0 : apart);
  }

  const Config& config_;
  std::string file_;
  CsvReader csv_;
  NetworkGraph graph_;
  std::vector<std::vector<NodeId>> neighbours_;  // each router's neighbours, by port
  std::map<std::pair<NodeId, NodeId>, std::string> rows_;
  // each node's router, and the place of its row
  std::map<NodeId, std::pair<NodeId, std::string>> nodes_;
};

std::unique_ptr<NetworkGraph> read_custom_graph(const Config& config) {
  if (config.network.graph.empty()) {
    throw InputError(
        config.where("network.topology"),
        "custom needs a graph; set network.graph to a CSV file with the columns from,to");
  }
  return std::make_unique<NetworkGraph>(GraphReader(config).read());
}

void declare_custom_keys(KeyTable& keys) {
  keys.add({"network.graph", "",
            "CSV file with the columns from,to, which lists the links of a custom topology"},
           values::path_or_null(keys.config().network.graph));
}

const bool kCustomRegistered =
    TopologyRegistry::add("custom", read_custom_graph, declare_custom_keys);

}  // namespace
}  // namespace nocvp
