#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "hw/noc/connection.h"
#include "hw/noc/grid.h"

namespace nocvp {

inline constexpr unsigned kMaxRouterPorts = 16;
inline constexpr PortId kTreeParent{0};

// A bit for each port of a router.
using PortMask = std::uint16_t;

constexpr PortMask mask_of(PortId port) { return static_cast<PortMask>(1U << raw(port)); }

// Where a node's interface is joined to the network.
struct Attachment {
  NodeId router{};
  PortId port{};
};

// A network as the maker of a topology describes it. Routers and nodes each count from 0.
struct NetworkGraph {
  enum class Shape : std::uint8_t { kMesh, kTorus, kOneWayTorus, kFatTree, kTree, kOther };

  Shape shape = Shape::kOther;  // the first three shapes have the ports of grid.h
  Grid grid;                    // the nodes' grid; one row where they have no coordinates
  unsigned routers = 0;
  std::vector<std::string> port_names;  // the names, which are the same for all routers
  std::vector<Connection> connections;
  std::vector<Attachment> attachments;  // the router and port of each node
  std::string default_routing;
};

// A graph, with the means to find one's way in it.
class Topology : public NetworkGraph {
 public:
  explicit Topology(NetworkGraph graph);

  [[nodiscard]] unsigned nodes() const { return attachments.size(); }
  [[nodiscard]] unsigned ports() const { return port_names.size(); }
  [[nodiscard]] bool is_grid() const { return shape <= Shape::kOneWayTorus; }
  [[nodiscard]] bool is_flat_mesh() const { return shape == Shape::kMesh && grid.depth == 1; }
  // Returns whether router n serves node n and no other, and there are no further routers.
  [[nodiscard]] bool is_direct() const { return is_direct_; }
  [[nodiscard]] bool has_one_way_links() const;
  [[nodiscard]] unsigned longest_link_cycles() const;
  // Returns the routers within `hops` links of `start`, nearest first, each with its distance.
  [[nodiscard]] std::vector<std::pair<NodeId, unsigned>> routers_within(NodeId start,
                                                                        unsigned hops) const;

  // Links are numbered: the connections, and then each node's injection and ejection link.
  [[nodiscard]] std::size_t all_links() const {
    return connections.size() + 2 * attachments.size();
  }
  [[nodiscard]] std::uint32_t injection_link(NodeId node) const {
    return connections.size() + std::size_t{2} * raw(node);
  }
  [[nodiscard]] std::uint32_t ejection_link(NodeId node) const { return injection_link(node) + 1; }

  // These two give an index into `connections`.
  [[nodiscard]] std::optional<std::size_t> leaving(NodeId router, PortId output) const {
    return found(sockets_[raw(router) * ports() + raw(output)].leaving);
  }
  // Finds the other direction of the same link.
  [[nodiscard]] std::optional<std::size_t> reverse_of(const Connection& connection) const;

  // `link` must refer to an element of `connections`.
  [[nodiscard]] std::size_t index_of(const Connection& link) const {
    return &link - connections.data();
  }

  // The port must have such a link.
  [[nodiscard]] const Connection& link_from(NodeId router, PortId output) const {
    return connections[sockets_[raw(router) * ports() + raw(output)].leaving];
  }
  [[nodiscard]] const Connection& link_into(NodeId router, PortId input) const {
    return connections[sockets_[raw(router) * ports() + raw(input)].entering];
  }

  // These give the ports of a router that lead to other routers, come from them, and serve nodes.
  [[nodiscard]] PortMask link_outputs(NodeId router) const { return uses_[raw(router)].outputs; }
  [[nodiscard]] PortMask link_inputs(NodeId router) const { return uses_[raw(router)].inputs; }
  [[nodiscard]] PortMask node_ports(NodeId router) const { return uses_[raw(router)].nodes; }

 private:
  static constexpr std::uint32_t kNone = std::numeric_limits<std::uint32_t>::max();

  struct Socket {
    std::uint32_t leaving = kNone;
    std::uint32_t entering = kNone;
  };
  struct PortUses {
    PortMask outputs = 0;
    PortMask inputs = 0;
    PortMask nodes = 0;
  };

  static std::optional<std::size_t> found(std::uint32_t index) {
    return index == kNone ? std::nullopt : std::optional<std::size_t>(index);
  }

  std::vector<Socket> sockets_;
  std::vector<PortUses> uses_;
  bool is_direct_;
};

// A router or a routing algorithm cannot work in the network that it was given. The text gives the
// reason and the remedy, and follows the name: "needs a mesh; choose another".
class Misfit : public std::invalid_argument {
 public:
  using std::invalid_argument::invalid_argument;
};

}  // namespace nocvp
