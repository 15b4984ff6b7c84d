#pragma once

#include <array>
#include <cstdint>
#include <limits>
#include <optional>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "hw/noc/connection.h"
#include "hw/noc/grid.h"
#include "hw/noc/lattice.h"
#include "hw/noc/port_set.h"

namespace nocvp {

// A PortMask has this many ports. Only a router that says so takes more, up to kMaxPorts.
inline constexpr unsigned kMaxRouterPorts = 16;
inline constexpr PortId kTreeParent{0};

// A bit for each port of a router that has at most kMaxRouterPorts.
using PortMask = std::uint16_t;

constexpr PortMask mask_of(PortId port) { return static_cast<PortMask>(1U << raw(port)); }

// Where a node's interface is joined to the network.
struct Attachment {
  NodeId router{};
  PortId port{};
};

// A network as the maker of a topology describes it. Routers and nodes each count from 0.
struct NetworkGraph {
  enum class Shape : std::uint8_t {
    kMesh,
    kTorus,
    kOneWayTorus,
    kFatTree,
    kTree,
    kOther,
    kLattice,  // any lattice but a grid of up to three dimensions with a node on each router
    kButterfly,
    kKaryTree,
    kDragonfly,
  };

  // Where the report draws each router and node. Neighbours should be about 1 apart.
  struct Drawing {
    using Point = std::array<double, 2>;

    std::vector<Point> routers;
    std::vector<Point> nodes;
    bool bends_links = false;  // whether a long link is an arc, to pass the routers in between
    bool stretches = false;    // whether the two axes may be scaled differently
  };

  Shape shape = Shape::kOther;  // the first three shapes have the ports of grid.h
  Grid grid;                    // the nodes' grid; one row where they have no coordinates
  unsigned routers = 0;
  std::vector<std::string> port_names;  // the names, which are the same for all routers
  std::vector<Connection> connections;
  std::vector<Attachment> attachments;  // the router and port of each node
  std::string default_routing;

  // These are the routers and ports at which packets leave for each node, where that is not the
  // node's attachment. The list is empty or complete.
  std::vector<Attachment> exits{};
  std::optional<Lattice> lattice{};    // the routers' coordinates; a grid gets them by itself
  std::vector<unsigned> node_sides{};  // the sides of `grid`, of which there may be more than three
  unsigned radix =
      0;              // the k of a butterfly or a k-ary tree, or the routers of a dragonfly's group
  Drawing drawing{};  // empty if the report is to find a layout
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
  [[nodiscard]] bool has_narrow_links() const;
  [[nodiscard]] const Attachment& exit_of(NodeId node) const {
    return (exits.empty() ? attachments : exits)[raw(node)];
  }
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

  // These give a router's outputs to other routers, inputs from them, outputs to nodes, and inputs
  // from nodes.
  [[nodiscard]] const PortSet& outputs_to_routers(NodeId router) const {
    return uses_[raw(router)].to_routers;
  }
  [[nodiscard]] const PortSet& inputs_from_routers(NodeId router) const {
    return uses_[raw(router)].from_routers;
  }
  [[nodiscard]] const PortSet& outputs_to_nodes(NodeId router) const {
    return uses_[raw(router)].to_nodes;
  }
  [[nodiscard]] const PortSet& inputs_from_nodes(NodeId router) const {
    return uses_[raw(router)].from_nodes;
  }

  // These give the same for a router with at most kMaxRouterPorts.
  [[nodiscard]] PortMask link_outputs(NodeId router) const {
    return outputs_to_routers(router).low_mask();
  }
  [[nodiscard]] PortMask link_inputs(NodeId router) const {
    return inputs_from_routers(router).low_mask();
  }
  [[nodiscard]] PortMask node_ports(NodeId router) const {
    return outputs_to_nodes(router).low_mask() | inputs_from_nodes(router).low_mask();
  }

 private:
  static constexpr std::uint32_t kNone = std::numeric_limits<std::uint32_t>::max();

  struct Socket {
    std::uint32_t leaving = kNone;
    std::uint32_t entering = kNone;
  };
  struct PortUses {
    PortSet to_routers;
    PortSet from_routers;
    PortSet to_nodes;
    PortSet from_nodes;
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
