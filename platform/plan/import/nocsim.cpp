// nocsim's grid definition: a declaration on each line. A row is our y, and a column our x.

#include <set>

#include "platform/io/errors.h"
#include "platform/io/text.h"
#include "platform/plan/import/foreign_settings.h"

namespace nocvp {
namespace {

// The least and the greatest number of words in each kind of declaration.
const std::map<std::string, std::pair<std::size_t, std::size_t>> kNocsimDeclarations{
    {"router", {4, 4}}, {"pe", {4, 5}}, {"link", {3, 3}}, {"behavior", {3, 3}}, {"config", {3, 3}}};

std::vector<std::string> nocsim_words(std::string_view line) {
  return words_of(line.substr(0, line.find('#')));
}

bool is_nocsim(const TextSource& file) {
  TextReader reader(file);
  for (std::string_view line; reader.next_line(line);) {
    if (const std::vector<std::string> words = nocsim_words(line); !words.empty()) {
      if (words.size() > 2 && (words[2] == "node" || words[2] == "router") &&
          words[0] == "router") {
        throw InputError(reader.where(),
                         "this is an anynet file; name the BookSim configuration that uses it, or "
                         "make it network.graph");
      }
      return words.size() > 2 && words[1][0] != ':' &&
             kNocsimDeclarations.count(lower_case(words[0])) != 0;
    }
  }
  return false;
}

class NocsimConverter {
 public:
  explicit NocsimConverter(const TextSource& file) : name_(file.path), config_(file.path) {
    TextReader reader(file);
    for (std::string_view line; reader.next_line(line);) {
      if (const std::vector<std::string> words = nocsim_words(line); !words.empty()) {
        declare(words, reader.where());
      }
    }
  }

  Conversion run() {
    measure_grid();
    result_.set("network.topology", topology(), name_);
    result_.set("network.size", fmt::format("{}x{}", grid_.width, grid_.height), name_);
    result_.set("network.router", "deflection", name_);
    result_.set("network.priority", behaviour_ == "dor" ? "fixed" : "oldest", name_);
    result_.set("traffic.packet_flits", 1, name_);
    convert_rates();
    result_.set("run.warmup_cycles", 0, name_);
    if (!config_.has("max_ticks")) {
      config_.refuse("max_ticks", "add a line such as 'config max_ticks 10000'");
    }
    result_.set("run.cycles", config_.whole("max_ticks", 0, 1), config_.where("max_ticks"));
    result_.set("seed", config_.whole("RNG_seed", 1), config_.where("RNG_seed"));
    if (config_.has("title")) {
      result_.set("sweep.title", config_.text("title", ""), config_.where("title"));
    }
    for (const std::string& name : config_.untouched()) {
      config_.refuse(name, "nocsim has only RNG_seed, max_ticks, default_P_inject and title");
    }
    return std::move(result_);
  }

 private:
  struct Part {
    bool is_router;
    unsigned y;
    unsigned x;
    double rate;
    std::string where;
    bool has_behaviour = false;
  };
  // Identifies a router or a PE: twice the node's id for its router, and one more for its PE.
  using Place = std::uint64_t;

  void declare(const std::vector<std::string>& words, const std::string& where) {
    const std::string kind = lower_case(words[0]);
    const auto shape = kNocsimDeclarations.find(kind);
    if (shape == kNocsimDeclarations.end() || words.size() < shape->second.first ||
        words.size() > shape->second.second) {
      throw InputError(where,
                       "this is no declaration; write 'router ID ROW COL', 'PE ID ROW COL [RATE]', "
                       "'link FROM TO', "
                       "'behavior ID DOR|ADOR' or 'config KEY VALUE'");
    }
    if (kind == "config" && lower_case(words[1]) == "default_p_inject") {
      default_rate_ = foreign_share(words[2], where);
    } else if (kind == "config") {
      config_.add(words[1], words[2], where);
    } else if (kind == "link") {
      links_.emplace_back(&part(words[1], where), &part(words[2], where), where);
    } else if (kind == "behavior") {
      declare_behaviour(part(words[1], where), lower_case(words[2]), where);
    } else {
      const auto coordinate = [&](std::size_t index) -> unsigned {
        return foreign_whole(words[index], kMaxNodes, where);
      };
      const Part added{kind == "router", coordinate(2), coordinate(3),
                       words.size() == 5 ? foreign_share(words[4], where) : default_rate_, where};
      if (const auto [first, is_new] = parts_.emplace(words[1], added); !is_new) {
        throw InputError(where, "{} is declared twice, first at {}; keep one", in_quotes(words[1]),
                         first->second.where);
      }
    }
  }

  Part& part(const std::string& id, const std::string& where) {
    if (parts_.count(id) == 0) {
      throw InputError(where, "{} has not been declared; move its line above this one",
                       in_quotes(id));
    }
    return parts_.at(id);
  }

  void declare_behaviour(Part& router, const std::string& name, const std::string& where) {
    if ((name != "dor" && name != "ador") || (!behaviour_.empty() && name != behaviour_)) {
      throw InputError(
          where,
          "the behavior is {}; nocvp has one for all routers, so give them all DOR or all ADOR",
          in_quotes(name));
    }
    behaviour_ = name;
    router.has_behaviour = true;
  }

  [[nodiscard]] Place place_of(const Part& part) const {
    return 2 * (Place{part.y - least_y_} * grid_.width + part.x - least_x_) +
           (part.is_router ? 0 : 1);
  }

  void measure_grid() {
    for (const auto& entry : parts_) {
      least_x_ = std::min(least_x_, entry.second.x);
      least_y_ = std::min(least_y_, entry.second.y);
    }
    grid_ = {1, 1};
    for (const auto& entry : parts_) {
      grid_.width = std::max(grid_.width, entry.second.x - least_x_ + 1);
      grid_.height = std::max(grid_.height, entry.second.y - least_y_ + 1);
    }
    std::set<Place> taken;
    for (const auto& [id, each] : parts_) {
      if (!taken.insert(place_of(each)).second) {
        throw InputError(
            each.where,
            "{} is the second of its kind in that place; nocvp has a router and a PE in each",
            in_quotes(id));
      }
      if (each.is_router && !each.has_behaviour) {
        throw InputError(each.where, "router {} has no behavior; add a line for it", in_quotes(id));
      }
    }
    if (taken.size() != 2 * Place{grid_.width} * grid_.height) {
      throw InputError(name_,
                       "the grid of {} columns and {} rows has gaps; nocvp needs a router and a PE "
                       "in each place",
                       grid_.width, grid_.height);
    }
  }

  [[nodiscard]] std::set<std::pair<Place, Place>> links_of(bool is_mesh) const {
    std::set<std::pair<Place, Place>> links;
    for (std::uint32_t node = 0; node < grid_.nodes(); ++node) {
      const Place here = 2 * Place{node};
      links.insert({{here, here + 1}, {here + 1, here}});
      const unsigned x = grid_.x(NodeId{node});
      const unsigned y = grid_.y(NodeId{node});
      for (const NodeId next :
           {grid_.node((x + 1) % grid_.width, y), grid_.node(x, (y + 1) % grid_.height)}) {
        const Place there = 2 * Place{raw(next)};
        if (is_mesh && there > here) {
          links.insert({{here, there}, {there, here}});
        } else if (!is_mesh && there != here) {
          links.emplace(here, there);
        }
      }
    }
    return links;
  }

  [[nodiscard]] const char* topology() const {
    std::set<std::pair<Place, Place>> given;
    for (const auto& [from, to, where] : links_) {
      given.emplace(place_of(*from), place_of(*to));
    }
    const std::set<std::pair<Place, Place>> mesh = links_of(true);
    if (given == mesh || given == links_of(false)) {
      return given == mesh ? "mesh" : "one_way_torus";
    }
    const auto odd = std::find_if(links_.begin(), links_.end(), [&](const auto& link) {
      return mesh.count({place_of(*std::get<0>(link)), place_of(*std::get<1>(link))}) == 0;
    });
    throw InputError(odd == links_.end() ? name_ : std::get<2>(*odd),
                     "the links make neither a whole mesh nor a one-way torus, the two on which "
                     "nocvp deflects as nocsim does; "
                     "mend them, or write the network as a network.graph");
  }

  void convert_rates() {
    std::map<Place, double> rates;
    for (const auto& entry : parts_) {
      if (!entry.second.is_router) {
        rates[place_of(entry.second) / 2] = entry.second.rate;
      }
    }
    result_.set_rate(rates[0], name_);
    nlohmann::json others = nlohmann::json::object();
    for (const auto& [node, rate] : rates) {
      if (rate != rates[0]) {
        others[std::to_string(node)] = rate;
      }
    }
    if (!others.empty()) {
      result_.set("traffic.node_rates", others, name_);
    }
  }

  std::string name_;
  ForeignSettings config_;
  Conversion result_{"nocsim"};
  std::map<std::string, Part> parts_;
  std::vector<std::tuple<const Part*, const Part*, std::string>> links_;
  std::string behaviour_;
  double default_rate_ = 0;
  unsigned least_x_ = kMaxNodes;
  unsigned least_y_ = kMaxNodes;
  Grid grid_;
};

}  // namespace

std::optional<Conversion> convert_nocsim(const TextSource& file) {
  if (!is_nocsim(file)) {
    return std::nullopt;
  }
  return NocsimConverter(file).run();
}

}  // namespace nocvp
