#pragma once

#include <vector>

#include "platform/io/output_file.h"
#include "platform/model/analysis/route_walker.h"

namespace nocvp {

// Routers, nodes and links, with the links of the cycle in red. It closes the file.
void write_topology_dot(const RoutedNetwork& network, const std::vector<Channel>& cycle,
                        OutputFile file);

// The channels of the cycle, each with an arrow to the one that it waits for. It closes the file.
void write_cycle_dot(const RoutedNetwork& network, const std::vector<Channel>& cycle,
                     OutputFile file);

}  // namespace nocvp
