#pragma once

#include <vector>

#include "platform/io/output_file.h"
#include "platform/model/analysis/route_walker.h"

namespace nocvp {

// Draws the routers, nodes and links for Graphviz, with the links of `cycle` in red, and closes the
// file.
void write_topology_dot(const RoutedNetwork& network, const std::vector<Channel>& cycle,
                        OutputFile file);

// Draws the channels of `cycle` for Graphviz, each with an arrow to the one that it waits for, and
// closes the file.
void write_cycle_dot(const RoutedNetwork& network, const std::vector<Channel>& cycle,
                     OutputFile file);

}  // namespace nocvp
