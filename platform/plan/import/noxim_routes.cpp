// Reads the routing table of Noxim.

#include <algorithm>
#include <array>
#include <set>
#include <vector>

#include "platform/input/foreign/foreign_lines.h"
#include "platform/input/foreign/foreign_tables.h"
#include "platform/io/errors.h"
#include "platform/io/input_warnings.h"
#include "platform/io/text.h"

namespace nocvp {
namespace {

void add_xy_rows(ForeignLines& lines, const Grid& mesh) {
  for (std::uint32_t router = 0; router < mesh.nodes(); ++router) {
    const unsigned x = mesh.x(NodeId{router});
    for (unsigned y = 0; y < mesh.height; ++y) {
      const auto add = [&](unsigned first, unsigned end, const char* port) {
        if (first != end) {
          lines.add_row(fmt::format("{},{}-{},{},", router, y * mesh.width + first,
                                    y * mesh.width + end - 1, port),
                        1);
        }
      };
      add(0, x, "west");
      add(x, x + 1, y > mesh.y(NodeId{router}) ? "north" : "south");
      add(x + 1, mesh.width, "east");
    }
  }
}

// A packet's place: its router, the router that it came from, and its destination. At its source
// the first two are the same.
using NoximPlace = std::array<unsigned, 3>;

struct NoximHop {
  NoximPlace next;
  std::uint64_t line;
};

// Noxim stops at a packet for which its table has no entry, whereas nocvp routes that packet by XY.
void warn_of_missing_entries(const std::string& file, const std::set<NoximPlace>& entries,
                             const std::vector<NoximHop>& hops, unsigned nodes) {
  const auto is_gap = [&](const NoximHop& hop) {
    return hop.next[0] != hop.next[2] && entries.count(hop.next) == 0;
  };
  if (const auto gap = std::find_if(hops.begin(), hops.end(), is_gap); gap != hops.end()) {
    InputWarnings::add(
        fmt::format("{}:{}", file, gap->line),
        fmt::format("this leads to router {}, which has no entry for destination {} from router "
                    "{}; XY fills the table's gaps ({} of this kind), where Noxim would stop",
                    gap->next[0], gap->next[2], gap->next[1],
                    std::count_if(hops.begin(), hops.end(), is_gap)));
  }
  for (unsigned source = 0; source < nodes; ++source) {
    for (unsigned destination = 0; destination < nodes; ++destination) {
      if (source != destination && entries.count({source, source, destination}) == 0) {
        InputWarnings::add(file,
                           fmt::format("not every pair of nodes has a route, such as {} to {}; "
                                       "a packet of such a pair goes by XY, where Noxim would stop",
                                       source, destination));
        return;
      }
    }
  }
}

}  // namespace

// A line is: ROUTER FROM->ROUTER DESTINATION ROUTER->NEXT,ROUTER->NEXT,
TextSource as_route_table(const std::filesystem::path& file, const Grid& mesh) {
  ForeignLines lines(file);
  if (lines.words.size() < 8 || lines.words[2] != "->") {
    return file;
  }
  std::set<NoximPlace> entries;
  std::vector<NoximHop> hops;
  lines.add_row("router,dst,next,from", 1);
  for (; !lines.words.empty(); lines.next()) {
    lines.words = words_of(fmt::format("{}", fmt::join(lines.words, " ")), " ,");
    const std::size_t count = lines.words.size();
    const unsigned router = lines.id(0);
    for (std::size_t next = 7; next < std::max<std::size_t>(count + 2, 8); next += 3) {
      if (next >= count || lines.words[2] != "->" || lines.words[next - 1] != "->" ||
          lines.id(3) != router || lines.id(next - 2) != router) {
        throw InputError(
            lines.where(),
            "this is no entry for router {0}; write '{0} FROM->{0} DESTINATION {0}->NEXT,'",
            router);
      }
      lines.add_row(fmt::format("{},{},{},{}", router, lines.id(4), lines.id(next),
                                lines.id(1) == router ? "local" : std::to_string(lines.id(1))),
                    lines.line());
      entries.insert({router, lines.id(1), lines.id(4)});
      hops.push_back({{lines.id(next), router, lines.id(4)}, lines.line()});
    }
  }
  warn_of_missing_entries(file.string(), entries, hops, mesh.nodes());
  add_xy_rows(lines, mesh);
  return lines.table();
}

}  // namespace nocvp
