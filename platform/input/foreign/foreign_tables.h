#pragma once

#include "hw/noc/grid.h"
#include "platform/io/text_reader.h"

namespace nocvp {

// Each gives the file itself, unless that is another simulator's table. Then it gives the same as
// our CSV, with the file's own line numbers.

// BookSim's anynet file.
TextSource as_graph_table(const std::filesystem::path& file);
// Noxim's routing table. Where it has no entry, the route is XY, with a warning.
TextSource as_route_table(const std::filesystem::path& file, const Grid& mesh);
// Noxim's traffic table. A row with no rate has `usual_rate`, in packets a cycle.
TextSource as_traffic_table(const std::filesystem::path& file, double usual_rate);
// This one also takes a flow that is switched off only after `run_cycles`.
TextSource as_traffic_table(const std::filesystem::path& file, double usual_rate,
                            std::uint64_t run_cycles);
// Noxim's hard-coded traffic. It names no lengths, so each packet draws one from this range.
TextSource as_trace_table(const std::filesystem::path& file, unsigned least_flits,
                          unsigned most_flits, std::uint64_t seed);

}  // namespace nocvp
