#pragma once

#include "platform/io/output_folder.h"
#include "platform/run/platform.h"

namespace nocvp {

inline constexpr unsigned kSummaryFormat = 1;

// Writes summary.json.
void write_summary(const OutputFolder& folder, const RunPlan& plan, const RunResult& result);

}  // namespace nocvp
