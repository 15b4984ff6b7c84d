#include "platform/plan/import/booksim_traffic.h"

#include <algorithm>
#include <boost/algorithm/string/predicate.hpp>
#include <map>

#include "platform/io/text.h"
#include "platform/plan/import/booksim_file.h"

namespace nocvp {
namespace {

// The braces of hotspot({NODES,WEIGHTS}) list its arguments, and each of those can be a list. The
// last weight also holds for the nodes that have none.
void convert_booksim_hotspot(ForeignSettings& given, const std::string& call, Conversion& result) {
  const std::vector<std::string> parts = words_of(call, "()");
  const std::vector<std::string> arguments =
      booksim_items(parts.size() == 2 ? std::string(trimmed(parts[1])) : "");
  const std::vector<std::string> nodes = booksim_items(arguments[0]);
  const std::vector<std::string> weights = booksim_items(arguments.size() > 1 ? arguments[1] : "1");
  std::map<std::uint64_t, std::uint64_t> weight_of;
  for (std::size_t index = 0; index < nodes.size(); ++index) {
    const std::optional<std::uint64_t> node = parse_whole(nodes[index]);
    const std::uint64_t weight =
        parse_whole(weights[std::min(index, weights.size() - 1)]).value_or(0);
    if (!node || weight == 0 || nodes[index].find(',') != std::string::npos) {
      given.refuse(
          "traffic",
          "name the nodes, as in hotspot(3) or hotspot({{3,7}}); nocvp does not draw them");
    }
    weight_of[*node] += weight;
  }
  std::vector<std::uint64_t> ids;
  for (const auto& [node, weight] : weight_of) {
    if (weight != weight_of.begin()->second) {
      given.refuse("traffic", "nocvp has no weighted hotspots, so give each node the same weight");
    }
    ids.push_back(node);
  }
  const std::string where = given.where("traffic");
  if (nodes.size() == 1 && arguments.size() > 1) {
    result.note(where,
                fmt::format("as in BookSim, {} is the one node {} with a weight; for several "
                            "nodes write hotspot({{{{3,7}}}})",
                            in_quotes(call), ids[0]));
  }
  result.set("traffic.pattern", "hotspot", where);
  result.set("traffic.hotspot_nodes", fmt::format("{}", fmt::join(ids, ",")), where);
  result.set("traffic.hotspot_fraction", 1, where);
}

void convert_booksim_pattern(ForeignSettings& given, unsigned dimensions, Conversion& result) {
  const std::string call = given.word("traffic", "uniform");
  if (call == "hotspot" || boost::starts_with(call, "hotspot(")) {
    convert_booksim_hotspot(given, call, result);
    return;
  }
  std::map<std::string, std::string> patterns;
  ForeignSettings::Names names{"uniform", "bitcomp", "bitrev", "shuffle", "hotspot"};
  // These patterns depend on coordinates, which an anynet lacks. BookSim's transpose swaps the
  // halves of an id's bits, so it matches ours only in two dimensions.
  if (dimensions != 0) {
    names.insert(names.end(), {"tornado", "neighbor"});
  }
  names.insert(names.end(), dimensions == 2 ? 1 : 0, "transpose");
  for (const std::string& name : names) {
    patterns[name] = name;
  }
  result.set("traffic.pattern", given.translate("traffic", "uniform", patterns),
             given.where("traffic"));
  if (call == "tornado" || call == "neighbor") {
    given.require("xr", "1", "pattern for several nodes at a router");
  }
}

std::uint64_t booksim_packet_flits(ForeignSettings& given) {
  const std::vector<std::string> lengths = booksim_items(given.text("packet_size", "1"));
  if (std::any_of(lengths.begin(), lengths.end(),
                  [&](const std::string& length) { return length != lengths[0]; })) {
    given.refuse("packet_size",
                 "nocvp has no mix of packet lengths, so give one; traffic.most_packet_flits "
                 "gives a range");
  }
  const std::uint64_t flits = parse_whole(lengths[0]).value_or(0);
  return flits >= 1 && flits <= kMaxPacketFlits ? flits
                                                : given.whole("packet_size", 1, 1, kMaxPacketFlits);
}

}  // namespace

void convert_booksim_traffic(ForeignSettings& given, unsigned dimensions, Conversion& result) {
  convert_booksim_pattern(given, dimensions, result);
  const std::uint64_t flits = booksim_packet_flits(given);
  result.set("traffic.packet_flits", flits, given.where("packet_size"));
  const double unit =
      given.flag("injection_rate_uses_flits", false) ? 1 : static_cast<double>(flits);
  result.set_rate(given.real("injection_rate", 0.1, 1e6) * unit, given.where("injection_rate"));
  result.set("traffic.include_self", true, given.where("traffic"));
}

}  // namespace nocvp
