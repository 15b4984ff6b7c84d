#pragma once

#include <vector>

#include "platform/plan/run_plan.h"
#include "platform/plan/tiles/tile_table.h"

namespace nocvp {

// Fills in RunPlan::cores and RunPlan::memory, once RunPlan::pe_nodes is known.
void plan_tiles(RunPlan& plan, const TileTable& tiles);

// Returns the memories in which a PE's program may have segments, beside its RAM.
std::vector<AddressRange> loadable_ranges(const RunPlan& plan, NodeId node);

// Gives the shared memories the segments that the programs have there.
void plan_shared_segments(RunPlan& plan);

}  // namespace nocvp
