#pragma once

#include <filesystem>

#include "platform/config/values.h"
#include "platform/tools/trace/stored_run.h"

namespace nocvp {

// What the page of a run shows, as web/types.d.ts describes it. Its size is bounded.
Json run_data(const std::filesystem::path& folder, Cycle playback_from);

// Returns the flit trace from cycle `from` on, for the page's playback: as many whole cycles as
// fit.
Json playback_data(const StoredRun& run, Cycle from);

}  // namespace nocvp
