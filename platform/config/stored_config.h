#pragma once

#include "platform/config/config.h"

// A stored configuration lists every key, also those that nobody gave. A few keys mean something
// else once they are given, and these functions keep that from changing a stored run.

namespace nocvp {

// Whether a key of synthetic traffic or of a trace was given, which turns traffic on.
bool gives_traffic(const Config& config);

// Whether network.size says how the nodes of a custom graph lie. If not, they form one row.
bool sizes_custom_graph(const Config& config);

// Whether the configuration was read from a file that nocvp wrote.
bool is_stored(const Config& config);

}  // namespace nocvp
