// Noxim's YAML. Noxim itself wants nearly every key; one that is absent here has the value of its
// default_config.yaml.

#include "platform/io/text.h"
#include "platform/plan/import/foreign_settings.h"

namespace nocvp {
namespace {

class NoximConverter {
 public:
  explicit NoximConverter(ForeignSettings settings) : given_(std::move(settings)) {}

  Conversion run() {
    if (given_.word("topology", "") == "torus") {
      given_.refuse("topology",
                    "Noxim itself has no torus, but nocvp has; set this to MESH, and add --set "
                    "'network={topology: torus, routing: dateline, vcs: 2}'");
    }
    given_.require("use_winoc", "false", "radio hubs within a chip");
    given_.require("max_volume_to_be_drained", "0", "run that ends after a volume of flits");
    const std::string topology = given_.translate("topology", "MESH",
                                                  {{"MESH", "mesh"},
                                                   {"BUTTERFLY", "butterfly"},
                                                   {"BASELINE", "butterfly"},
                                                   {"OMEGA", "butterfly"}});
    if (topology == "mesh") {
      convert_mesh();
    } else {
      convert_delta_network();
    }
    convert_router();
    convert_traffic();
    set("clock_mhz", 1e6 / static_cast<double>(given_.whole("clock_period_ps", 1000, 1)),
        "clock_period_ps");
    given_.pass_over(words_of("Hubs RadioChannels use_wirxsleep winoc_dst_hops r2h_link_length "
                              "mesh_dim_x mesh_dim_y n_delta_tiles dyad_threshold "
                              "selection_strategy routing_table_filename traffic_table_filename "
                              "traffic_hardcoded_filename "
                              "probability_of_retransmission reset_time"),
                     "they have no effect with these settings", result_);
    given_.pass_over(
        words_of(
            "r2r_link_length detailed show_buffer_stats verbose_mode trace_mode trace_filename"),
        "nocvp writes results and energy of its own", result_);
    given_.pass_over(given_.untouched(), "Noxim does not read them either", result_);
    return std::move(result_);
  }

 private:
  void set(const char* key, Json value, const char* from) {
    result_.set(key, std::move(value), given_.where(from));
  }

  // Translates a setting that names a choice. Noxim's files from before July 2015 give the choice
  // as its index in `numbered`, whose first word is the default.
  std::string choose(const char* name, const char* numbered,
                     const std::map<std::string, std::string>& ours) {
    const std::vector<std::string> names = words_of(numbered);
    const std::uint64_t number = parse_whole(given_.text(name, "")).value_or(names.size());
    const bool is_numbered = number < names.size() && names[number] != "-";
    const std::string theirs = is_numbered ? names[number] : given_.text(name, names[0]);
    if (lower_case(theirs) == "traffic_hotspot") {
      given_.refuse(name,
                    "Noxim takes its hotspots from -hs ID P, and not from this file; set this to "
                    "TRAFFIC_RANDOM, and add --set 'traffic={pattern: hotspot, hotspot_nodes: ID, "
                    "hotspot_fraction: P}'");
    }
    if (!is_numbered) {
      return given_.translate(name, names[0], ours);
    }
    if (ours.count(theirs) == 0) {
      given_.refuse(name, fmt::format("that is {}, which nocvp lacks; give another, such as {}",
                                      theirs, names[0]));
    }
    return ours.at(theirs);
  }

  void convert_mesh() {
    set("network.size",
        fmt::format("{}x{}", given_.whole("mesh_dim_x", 4), given_.whole("mesh_dim_y", 4)),
        "mesh_dim_x");
    convert_routing();
  }

  // The three delta networks are one graph, whose nodes are numbered in different ways.
  void convert_delta_network() {
    set("network.topology", "butterfly", "topology");
    set("network.size", given_.whole("n_delta_tiles", 8, 2), "n_delta_tiles");
    given_.translate("routing_algorithm", "DELTA", {{"DELTA", ""}});
    result_.note(given_.where("topology"),
                 "this delta network becomes a butterfly of 2x2 switches, with no routers at its "
                 "tiles; under other than uniform traffic, other packets may meet on a link");
  }

  void convert_router() {
    set("network.vcs", given_.whole("n_virtual_channels", 1), "n_virtual_channels");
    set("network.buffer_flits", given_.whole("buffer_depth", 4), "buffer_depth");
    set("network.flit_bits", given_.whole("flit_size", 32), "flit_size");
    for (const char* const stage : {"network.route_cycles", "network.vc_allocation_cycles",
                                    "network.switch_traversal_cycles", "network.credit_cycles"}) {
      set(stage, 0, "");
    }
    result_.note(given_.where(""),
                 "a hop takes two cycles, as in Noxim, but a link carries a flit in every cycle "
                 "and not in every "
                 "second; expect lower latency and later saturation");
  }

  // Noxim's north is towards lower ids, which is our south.
  void convert_routing() {
    const std::string routing = choose(
        "routing_algorithm",
        "XY WEST_FIRST NORTH_LAST NEGATIVE_FIRST ODD_EVEN DYAD - - FULLY_ADAPTIVE TABLE_BASED",
        {{"XY", "xy"},
         {"WEST_FIRST", "west_first"},
         {"NORTH_LAST", "south_east south_west"},
         {"NEGATIVE_FIRST", "east_north south_west"},
         {"ODD_EVEN", "odd_even"},
         {"DYAD", "dyad"},
         {"TABLE_BASED", "table"}});
    if (routing == "dyad") {
      set("network.dyad_threshold", given_.real("dyad_threshold", 0.6, 1), "dyad_threshold");
    }
    const std::vector<std::string> turns = words_of(routing);
    set("network.routing", turns.size() == 1 ? routing : "turn_model", "routing_algorithm");
    if (turns.size() != 1) {
      set("network.forbidden_turns", turns, "routing_algorithm");
    }
    if (routing == "table") {
      set("network.routes", given_.path("routing_table_filename"), "routing_table_filename");
    }
    if (routing != "xy") {
      set("network.selection",
          choose("selection_strategy", "RANDOM BUFFER_LEVEL NOP",
                 {{"RANDOM", "random"}, {"BUFFER_LEVEL", "free_buffers"}}),
          "selection_strategy");
    }
  }

  void convert_traffic() {
    const std::string pattern =
        choose("traffic_distribution",
               "TRAFFIC_RANDOM TRAFFIC_TRANSPOSE1 TRAFFIC_TRANSPOSE2 TRAFFIC_HOTSPOT "
               "TRAFFIC_TABLE_BASED TRAFFIC_BIT_REVERSAL TRAFFIC_SHUFFLE TRAFFIC_BUTTERFLY",
               {{"TRAFFIC_RANDOM", "uniform"},
                {"TRAFFIC_TRANSPOSE1", "antitranspose"},
                {"TRAFFIC_TRANSPOSE2", "transpose"},
                {"TRAFFIC_BIT_REVERSAL", "bitrev"},
                {"TRAFFIC_SHUFFLE", "shuffle"},
                {"TRAFFIC_BUTTERFLY", "butterfly"},
                {"TRAFFIC_HARDCODED", "trace"},
                {"TRAFFIC_TABLE_BASED", "table"}});
    const std::uint64_t least = given_.whole("min_packet_size", 8, 1, kMaxPacketFlits);
    const std::uint64_t most =
        given_.whole("max_packet_size", std::max<std::uint64_t>(least, 8), least, kMaxPacketFlits);
    set("traffic.packet_flits", least, "min_packet_size");
    if (most != least) {
      set("traffic.most_packet_flits", most, "max_packet_size");
    }
    if (pattern == "trace") {
      set("traffic.trace", given_.path("traffic_hardcoded_filename"), "traffic_hardcoded_filename");
      given_.pass_over(words_of("packet_injection_rate simulation_time stats_warm_up_time"),
                       "a trace runs to its end, and all its packets are measured", result_);
      return;
    }
    convert_pattern(pattern, static_cast<double>(least + most) / 2);
    convert_run();
  }

  void convert_pattern(const std::string& pattern, double mean_flits) {
    set("traffic.pattern", pattern, "traffic_distribution");
    set("traffic.include_self", pattern != "uniform", "traffic_distribution");
    double packets = given_.real("packet_injection_rate", 0.01, 1);
    if (pattern == "table") {
      set("traffic.table", given_.path("traffic_table_filename"), "traffic_table_filename");
      set("traffic.table_start_cycle", given_.whole("reset_time", 1000), "reset_time");
    } else if (const double again = given_.real("probability_of_retransmission", 0.01, 1);
               again != packets && packets != 0) {
      // Noxim uses probability_of_retransmission in the cycle after a packet. This is the mean rate
      // of that Markov chain.
      packets /= 1 - again + packets;
      result_.note(given_.where("probability_of_retransmission"),
                   fmt::format("probability_of_retransmission makes bursts or gaps; only their "
                               "mean of {} packets a cycle is kept",
                               number_text(packets)));
    }
    result_.set_rate(packets * mean_flits, given_.where("packet_injection_rate"));
  }

  void convert_run() {
    const std::uint64_t warmup = given_.whole("stats_warm_up_time", 1000);
    set("run.warmup_cycles", warmup, "stats_warm_up_time");
    set("run.cycles", given_.whole("simulation_time", 10000, warmup + 1) - warmup,
        "simulation_time");
  }

  ForeignSettings given_;
  Conversion result_{"Noxim"};
};

}  // namespace

std::optional<Conversion> convert_noxim(const Setting& root) {
  const ForeignSettings::Names signs = words_of(
      "mesh_dim_x n_delta_tiles routing_algorithm packet_injection_rate traffic_distribution");
  if (std::none_of(root.entries.begin(), root.entries.end(), [&](const Setting::Entry& entry) {
        return std::count(signs.begin(), signs.end(), lower_case(trimmed(entry.key->text))) != 0;
      })) {
    return std::nullopt;
  }
  ForeignSettings settings(root.source->name);
  settings.add_all(root);
  return NoximConverter(std::move(settings)).run();
}

}  // namespace nocvp
