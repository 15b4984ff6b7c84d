#pragma once

#include <string>
#include <vector>

#include "platform/observe/stacks/program_view.h"

namespace nocvp {

// Returns indented lines on the node and the tag that each of those PEs waits for in the runtime,
// which keeps both in memory. With `lists_others`, they also name the messages that came instead.
std::vector<std::string> describe_awaited_messages(ProgramViews& views,
                                                   const std::vector<NodeId>& nodes,
                                                   bool lists_others);

}  // namespace nocvp
