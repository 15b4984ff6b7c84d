#include "platform/plan/import/booksim_network.h"

#include <algorithm>
#include <cmath>

#include "platform/io/text.h"

namespace nocvp {
namespace {

class BookSimNetwork {
 public:
  BookSimNetwork(ForeignSettings& given, Conversion& result) : given_(given), result_(result) {}

  std::vector<std::uint64_t> convert() {
    const std::string topology = given_.translate("topology", "torus",
                                                  {{"mesh", "mesh"},
                                                   {"torus", "torus"},
                                                   {"cmesh", "mesh"},
                                                   {"flatfly", "flattened_butterfly"},
                                                   {"fly", "butterfly"},
                                                   {"fattree", "k_ary_tree"},
                                                   {"dragonflynew", "dragonfly"},
                                                   {"anynet", "custom"}});
    set("network.topology", topology, "topology");
    if (topology == "custom") {
      set("network.graph", given_.path("network_file"), "network_file");
      set_routing({{"min", "lowest_latency"}});
    } else if (topology == "dragonfly") {
      convert_dragonfly();
    } else {
      convert_regular(topology);
    }
    return sides_;
  }

 private:
  void set(const char* key, Json value, const char* from) {
    result_.set(key, std::move(value), given_.where(from));
  }

  std::string set_routing(const std::map<std::string, std::string>& ours) {
    std::string routing = given_.translate("routing_function", "none", ours);
    set("network.routing", routing, "routing_function");
    // BookSim takes half the VCs, rounded down, from each end of the range.
    const std::vector<std::string> halving =
        words_of("dateline o1turn adaptive_o1turn romm valiant ugal");
    const std::uint64_t vcs = given_.whole("num_vcs", 16);
    if (std::count(halving.begin(), halving.end(), routing) != 0 && vcs > 1 &&
        (vcs % 2 != 0 ||
         (given_.has("use_read_write") && given_.text("use_read_write", "") != "0"))) {
      set("network.share_middle_vc", true, "num_vcs");
    }
    return routing;
  }

  bool has_long_links() { return given_.flag("use_noc_latency", true); }

  void convert_regular(const std::string& topology) {
    constexpr unsigned kMostDimensions = 16;
    const std::uint64_t side = given_.whole("k", 8, 1, kMaxNodes);
    sides_.assign(given_.whole("n", 2, 1, kMostDimensions), side);
    const bool is_row = sides_.size() == 1 && (topology == "mesh" || topology == "torus");
    set("network.size", fmt::format("{}{}", fmt::join(sides_, "x"), is_row ? "x1" : ""), "k");
    if (given_.word("topology", "") == "cmesh") {
      convert_concentrated_mesh();
    } else if (topology == "mesh") {
      convert_mesh();
    } else if (topology == "torus") {
      convert_torus();
    } else if (topology == "flattened_butterfly") {
      convert_flattened_butterfly();
    } else {
      convert_stages(topology);
    }
  }

  void convert_mesh() {
    set("links.latency_cycles", 1, "topology");
    set_routing({{"dor", "xy"},
                 {"dim_order", "xy"},
                 {"xy_yx", "o1turn"},
                 {"adaptive_xy_yx", "adaptive_o1turn"},
                 {"romm", "romm"},
                 {"valiant", "valiant"},
                 {"min_adapt", "booksim_min_adapt"}});
  }

  // BookSim folds a torus, which doubles the length of its links.
  void convert_torus() {
    set("links.latency_cycles", has_long_links() ? 2 : 1, "use_noc_latency");
    const std::string routing = set_routing(
        {{"dim_order", "dateline"}, {"valiant", "valiant"}, {"min_adapt", "booksim_min_adapt"}});
    if (routing != "dateline") {
      result_.note(
          given_.where("routing_function"),
          fmt::format("BookSim's {} can deadlock on a torus, and ours does not follow it in "
                      "every case; expect other results under load",
                      given_.word("routing_function", "")));
    }
  }

  void convert_concentrated_mesh() {
    for (const auto& [name, needed] :
         {std::pair<const char*, std::uint64_t>{"c", 4}, {"xr", 2}, {"yr", 2}}) {
      if (given_.whole(name, 1) != needed) {
        given_.refuse(name, fmt::format("BookSim's cmesh needs {}, so set it to that", needed));
      }
    }
    given_.require("n", "2", "cmesh of other dimensions, and neither has BookSim");
    set("network.concentration", "2x2", "c");
    set("links.latency_cycles", has_long_links() ? 2 : 1, "use_noc_latency");
    set_routing({{"dor_no_express", "xy"}, {"xy_yx_no_express", "o1turn"}});
    sides_.assign(2, 2 * sides_[0]);
  }

  // The routers lie in rows of `x`, and each has a block of `xr` by `yr` nodes.
  void convert_flattened_butterfly() {
    const std::uint64_t width = given_.whole("xr", 1, 1, kMaxPorts);
    const std::uint64_t height = given_.whole("yr", 1, 1, kMaxPorts);
    if (given_.whole("c", 1) != width * height) {
      given_.refuse("c", fmt::format("set it to xr times yr, which is {}", width * height));
    }
    set("network.concentration", fmt::format("{}x{}", width, height), "c");
    set_routing({{"ran_min", "xy"},
                 {"xyyx", "o1turn"},
                 {"adaptive_xyyx", "adaptive_o1turn"},
                 {"valiant", "valiant"},
                 {"ugal", "ugal"}});
    if (has_long_links()) {
      set("network.link_delay", "by_length", "use_noc_latency");
      if (width > 3 || height > 3) {
        result_.note(
            given_.where("use_noc_latency"),
            "with xr or yr above 3, BookSim lengthens the links of a router's outer nodes, "
            "and nocvp does not; expect a lower latency");
      }
    }
    const std::uint64_t row = given_.whole("x", 8, 1, kMaxNodes);
    if ((row != sides_[0] || sides_.size() > 2) && (has_long_links() || height != 1)) {
      set("network.floor_width", row, "x");
      const double routers = std::pow(static_cast<double>(sides_[0]), sides_.size());
      sides_ = {row, static_cast<std::uint64_t>(std::min(routers, 1e9)) / row};
    }
    sides_.resize(std::max<std::size_t>(sides_.size(), height == 1 ? 1 : 2), 1);
    sides_[0] *= width;
    if (height != 1) {
      sides_[1] *= height;
    }
  }

  void convert_stages(const std::string& topology) {
    if (topology == "k_ary_tree") {
      set_routing({{"nca", "nearest_ancestor"}, {"anca", "adaptive_ancestor"}});
    } else {
      set_routing({{"dest_tag", "destination_tag"}});
    }
    if (topology == "butterfly" && sides_.size() == 1) {
      set("network.topology", "crossbar", "topology");
    } else {
      set("network.radix", sides_[0], "k");
    }
  }

  // BookSim's dragonfly is the balanced one, with fixed latencies.
  void convert_dragonfly() {
    if (given_.whole("n", 2) != 1) {
      given_.refuse("n", "BookSim's dragonflynew needs 1, so set it to that");
    }
    set("network.concentration", given_.whole("k", 8, 1, kMaxPorts), "k");
    set("links.latency_cycles", 10, "topology");
    set("links.global_latency_cycles", 100, "topology");
    if (set_routing({{"min", "booksim_dragonfly"}, {"ugal", "booksim_ugal"}}) == "booksim_ugal") {
      set("network.ugal_threshold", 30, "routing_function");
    }
  }

  ForeignSettings& given_;
  Conversion& result_;
  std::vector<std::uint64_t> sides_;
};

}  // namespace

std::vector<std::uint64_t> convert_booksim_network(ForeignSettings& given, Conversion& result) {
  return BookSimNetwork(given, result).convert();
}

}  // namespace nocvp
