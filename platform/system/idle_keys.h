#pragma once

#include "platform/system/run_plan.h"

namespace nocvp {

// Warns of each key that differs from its default, where the part that reads it is not in use.
void warn_of_idle_keys(RunPlan& plan);

// The same for keys that a program has set in its Config, where a file's key would have had an
// effect by being given at all. The last two arguments are from before the plan settled them.
void warn_of_idle_edits(RunPlan& plan, const std::vector<std::string>& edited, bool is_traffic_auto,
                        const Size& given_size);

}  // namespace nocvp
