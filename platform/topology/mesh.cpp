#include "platform/topology/topology.h"

namespace nocvp {
namespace {

std::unique_ptr<Topology> make_mesh(const Grid& grid) {
  Topology mesh{grid, {"east", "west", "north", "south", "local"}, kLocal, {}, "xy"};
  for (unsigned y = 0; y < grid.height; ++y) {
    for (unsigned x = 0; x < grid.width; ++x) {
      const NodeId here = grid.node(x, y);
      if (x + 1 < grid.width) {
        mesh.connections.push_back({here, kEast, grid.node(x + 1, y), kWest});
      }
      if (x > 0) {
        mesh.connections.push_back({here, kWest, grid.node(x - 1, y), kEast});
      }
      if (y + 1 < grid.height) {
        mesh.connections.push_back({here, kNorth, grid.node(x, y + 1), kSouth});
      }
      if (y > 0) {
        mesh.connections.push_back({here, kSouth, grid.node(x, y - 1), kNorth});
      }
    }
  }
  return std::make_unique<Topology>(std::move(mesh));
}

const bool kMeshRegistered = TopologyRegistry::add("mesh", make_mesh);

}  // namespace
}  // namespace nocvp
