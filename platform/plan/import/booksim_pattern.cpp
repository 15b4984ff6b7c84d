#include "platform/plan/import/booksim_pattern.h"

#include <algorithm>
#include <map>

#include "platform/io/text.h"
#include "platform/plan/import/booksim_file.h"

namespace nocvp {
namespace {

// Each argument of hotspot({NODES,WEIGHTS}) can be a list. The last weight also holds for the nodes
// that have none.
Json booksim_hotspot(ForeignSettings& of_class, const BookSimCall& call, Conversion& result) {
  const std::vector<std::string>& arguments = call.arguments;
  const std::vector<std::string> nodes = booksim_items(arguments.empty() ? "" : arguments[0]);
  const std::vector<std::string> weights = booksim_items(arguments.size() > 1 ? arguments[1] : "1");
  std::map<std::uint64_t, std::uint64_t> weight_of;
  for (std::size_t index = 0; index < nodes.size(); ++index) {
    const std::optional<std::uint64_t> node = parse_whole(nodes[index]);
    const std::uint64_t weight =
        parse_whole(weights[std::min(index, weights.size() - 1)]).value_or(0);
    if (!node || weight == 0 || nodes[index].find(',') != std::string::npos) {
      of_class.refuse(
          "traffic",
          "name the nodes, as in hotspot(3) or hotspot({{3,7}}); nocvp does not draw them");
    }
    weight_of[*node] += weight;
  }
  if (nodes.size() == 1 && arguments.size() > 1) {
    result.note(of_class.where("traffic"),
                fmt::format("as in BookSim, {} is the one node {} with a weight; for several "
                            "nodes write hotspot({{{{3,7}}}})",
                            in_quotes(of_class.text("traffic", "")), nodes[0]));
  }
  std::vector<std::uint64_t> ids;
  Json weighted;
  bool are_equal = true;
  for (const auto& [node, weight] : weight_of) {
    ids.push_back(node);
    weighted[std::to_string(node)] = weight;
    are_equal = are_equal && weight == weight_of.begin()->second;
  }
  Json keys{{"pattern", "hotspot"}, {"hotspot_fraction", 1}};
  if (are_equal) {
    keys["hotspot_nodes"] = fmt::format("{}", fmt::join(ids, ","));
  } else {
    keys["hotspot_weights"] = weighted;
  }
  return keys;
}

Json booksim_permutation(ForeignSettings& given, const ForeignSettings& of_class,
                         const BookSimCall& call, Conversion& result) {
  result.note(of_class.where("traffic"),
              "randperm is drawn by nocvp's own generator, so it is another permutation than "
              "BookSim's, with other results");
  const std::string seed =
      call.arguments.empty() ? given.text("perm_seed", "0") : call.arguments[0];
  return {{"pattern", "random_permutation"},
          {"permutation_seed", parse_whole(seed).value_or(0) + 1}};
}

// BookSim's tornado and neighbor read an id as n digits of the base k times xr.
void require_digits_as_sides(ForeignSettings& given, const ForeignSettings& of_class,
                             const std::vector<std::uint64_t>& sides) {
  const std::uint64_t base = given.whole("k", 8) * given.whole("xr", 1);
  if (sides.size() != given.whole("n", 2) ||
      std::any_of(sides.begin(), sides.end(), [&](std::uint64_t side) { return side != base; })) {
    of_class.refuse(
        "traffic",
        fmt::format("BookSim shifts n digits of the base k times xr, where xr is {}, and "
                    "those are not this network's sides; change xr or the pattern",
                    in_quotes(given.text("xr", "1"))));
  }
}

}  // namespace

Json convert_booksim_pattern(ForeignSettings& given, ForeignSettings& of_class,
                             const std::vector<std::uint64_t>& sides, Conversion& result) {
  const BookSimCall call(of_class.text("traffic", "uniform"));
  if (call.name == "hotspot") {
    return booksim_hotspot(of_class, call, result);
  }
  if (call.name == "randperm") {
    return booksim_permutation(given, of_class, call, result);
  }
  // BookSim's transpose swaps the halves of an id's bits, which are the coordinates of a square.
  const bool is_square = sides.size() == 2 && sides[0] == sides[1];
  std::map<std::string, std::string> patterns{
      {"transpose", is_square ? "transpose" : "bit_transpose"},
      {"bad_dragon", "next_group"},
      {"randperm", ""}};
  for (const std::string& name :
       words_of("uniform bitcomp bitrev shuffle tornado neighbor diagonal asymmetric hotspot")) {
    patterns[name] = name;
  }
  const std::string pattern = of_class.translate("traffic", "uniform", patterns);
  if (pattern == "tornado" || pattern == "neighbor") {
    require_digits_as_sides(given, of_class, sides);
  }
  return {{"pattern", pattern}};
}

}  // namespace nocvp
