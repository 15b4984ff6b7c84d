#pragma once

#include <vector>

#include "platform/plan/keys/tile_values.h"
#include "platform/plan/run_plan.h"

namespace nocvp {

// What the key `tiles` says of each node. A node that it does not name has the defaults.
class TileTable {
 public:
  explicit TileTable(const RunPlan& plan);

  [[nodiscard]] const TileSettings& operator[](NodeId node) const {
    return kinds_[kind_of_[raw(node)]];
  }
  [[nodiscard]] bool is_memory(NodeId node) const {
    return (*this)[node].kind == TileSettings::Kind::kMemory;
  }

 private:
  std::vector<TileSettings> kinds_;
  std::vector<std::size_t> kind_of_;
};

// Fills in RunPlan::cores and RunPlan::memory, once RunPlan::pe_nodes is known.
void plan_tiles(RunPlan& plan, const TileTable& tiles);

// Returns the memories in which a PE's program may have segments, beside its RAM.
std::vector<AddressRange> loadable_ranges(const RunPlan& plan, NodeId node);

// Gives the shared memories the segments that the programs have there.
void plan_shared_segments(RunPlan& plan);

}  // namespace nocvp
