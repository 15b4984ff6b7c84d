#include "platform/input/foreign/foreign_tables.h"

#include <map>

#include "platform/input/foreign/foreign_lines.h"
#include "platform/io/errors.h"
#include "platform/io/text.h"

namespace nocvp {
namespace {

// What an anynet file says. A link takes a cycle in each direction for which it names no latency.
struct Anynet {
  struct Link {
    std::uint64_t cycles;
    std::uint64_t line;
  };

  void read_line(const ForeignLines& lines) {
    const std::vector<std::string>& words = lines.words;
    const auto is_router = [&](std::size_t index) {
      if (words[index] != "router" && words[index] != "node") {
        throw InputError(lines.where(),
                         "{} is out of place; write 'router ID', and then each 'node ID' or "
                         "'router ID [CYCLES]' that it is joined to",
                         in_quotes(words[index]));
      }
      return words[index] == "router";
    };
    const bool from_router = is_router(0);
    const unsigned from = lines.id(1);
    for (std::size_t index = 2; index < words.size();) {
      const bool to_router = is_router(index);
      const unsigned to = lines.id(index + 1);
      index += 2;
      const bool has_cycles = index < words.size() && parse_whole(words[index]);
      const std::uint64_t cycles = has_cycles ? lines.id(index++) : 1;
      if (from_router && to_router) {
        links.emplace(std::pair(to, from), Link{1, lines.line()});
        Link& link = links.emplace(std::pair(from, to), Link{1, lines.line()}).first->second;
        link = has_cycles ? Link{cycles, lines.line()} : link;
      } else if (cycles != 1 || from_router == to_router) {
        throw InputError(
            lines.where(),
            "in nocvp a node has a link of one cycle to a router; remove this latency or link");
      } else {
        nodes.emplace(from_router ? std::pair(to, from) : std::pair(from, to), lines.line());
      }
    }
  }

  std::map<std::pair<unsigned, unsigned>, Link> links;
  std::map<std::pair<unsigned, unsigned>, std::uint64_t>
      nodes;  // maps a node and its router to the line that joins them
};

}  // namespace

TextSource as_graph_table(const std::filesystem::path& file) {
  ForeignLines lines(file);
  const std::vector<std::string>& words = lines.words;
  if (words.size() < 4 || (words[0] != "router" && words[0] != "node") || !parse_whole(words[1])) {
    return file;
  }
  Anynet net;
  for (; !words.empty(); lines.next()) {
    net.read_line(lines);
  }
  lines.add_row("from,to,latency_cycles,one_way", 1);
  for (const auto& [ends, link] : net.links) {
    lines.add_row(fmt::format("{},{},{},true", ends.first, ends.second, link.cycles), link.line);
  }
  for (const auto& [ends, line] : net.nodes) {
    lines.add_row(fmt::format("node {},{}", ends.first, ends.second), line);
  }
  return lines.table();
}

}  // namespace nocvp
