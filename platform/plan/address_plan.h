#pragma once

#include "platform/plan/tile_plan.h"

namespace nocvp {

// Plans the shared ranges and their images, and checks that nothing overlaps in any PE's address
// space.
void plan_addresses(RunPlan& plan, const TileTable& tiles);

}  // namespace nocvp
