#pragma once

#include "platform/plan/tiles/tile_table.h"

namespace nocvp {

// The parts of a run's plan that plan_addresses() reads, and those that it adds to.
struct AddressSetup {
  const Config& config;
  const std::vector<NodeId>& pe_nodes;
  const std::vector<PeParameters>& cores;
  MemoryPlan& memory;
  std::vector<std::string>& warnings;
  std::vector<std::filesystem::path>& input_files;
};

// Plans the shared ranges and their images, and checks that nothing overlaps in any PE's address
// space.
void plan_addresses(const AddressSetup& plan, const TileTable& tiles);

}  // namespace nocvp
