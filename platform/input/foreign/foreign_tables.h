#pragma once

#include "hw/noc/grid.h"
#include "platform/io/text_reader.h"

namespace nocvp {

// Each function here converts another simulator's table into nocvp's CSV form, and keeps the file's
// line numbers for messages. Any other file is returned unchanged.

// Converts BookSim's anynet file.
TextSource as_graph_table(const std::filesystem::path& file);
// Converts Noxim's routing table. Where that has no entry, the route is XY, with a warning.
TextSource as_route_table(const std::filesystem::path& file, const Grid& mesh);
// Converts Noxim's traffic table. A row with no rate gets `usual_rate`, in packets per cycle.
TextSource as_traffic_table(const std::filesystem::path& file, double usual_rate);

// Converts Noxim's hard-coded traffic. That gives no packet lengths, so each packet draws one from
// `least_flits` to `most_flits`.
TextSource as_trace_table(const std::filesystem::path& file, unsigned least_flits,
                          unsigned most_flits, std::uint64_t seed);

}  // namespace nocvp
