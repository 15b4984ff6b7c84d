// Maps the settings of BookSim 2 onto our keys.

#include <algorithm>
#include <array>

#include "platform/io/text.h"
#include "platform/plan/import/booksim_file.h"
#include "platform/plan/import/booksim_traffic.h"
#include "platform/plan/import/foreign_settings.h"

namespace nocvp {
namespace {

class BookSimConverter {
 public:
  explicit BookSimConverter(const TextSource& file) : given_(read_booksim_file(file, result_)) {}

  Conversion run() {
    convert_topology();
    refuse_mechanisms();
    convert_router();
    note_other_rules();
    convert_booksim_traffic(given_, dimensions_, result_);
    convert_run();
    pass_over_the_rest();
    return std::move(result_);
  }

 private:
  void set(const char* key, Json value, const char* from) {
    result_.set(key, std::move(value), given_.where(from));
  }

  void convert_topology() {
    const std::string topology = given_.translate(
        "topology", "torus", {{"mesh", "mesh"}, {"torus", "torus"}, {"anynet", "custom"}});
    set("network.topology", topology, "topology");
    std::map<std::string, std::string> routings{{"min", "shortest_path"}};
    if (topology == "custom") {
      set("network.graph", given_.path("network_file"), "network_file");
      result_.note(given_.where("routing_function"),
                   "of several shortest paths, nocvp may take another than BookSim");
    } else {
      const unsigned side = given_.whole("k", 8, 1, kMaxNodes);
      dimensions_ = given_.whole("n", 2, 1, 3);
      std::vector<unsigned> sides(dimensions_, side);
      sides.resize(std::max(dimensions_, 2U), 1);
      set("network.size", fmt::format("{}", fmt::join(sides, "x")), "k");
      // BookSim folds a torus, which doubles the length of its links.
      set("links.latency_cycles",
          given_.flag("use_noc_latency", true) && topology == "torus" ? 2 : 1, "use_noc_latency");
      routings = {{"dim_order", topology == "mesh" ? "xy" : "dateline"},
                  {"min_adapt", "minimal_adaptive"}};
      if (topology == "mesh") {
        routings["dor"] = "xy";
      }
    }
    set("network.routing", given_.translate("routing_function", "none", routings),
        "routing_function");
  }

  void refuse_mechanisms() {
    constexpr const char* kSpeedup = "switch speed-up";
    constexpr const char* kVcRule = "such rule for VC allocation";
    const std::vector<std::array<const char*, 3>> lacking{
        {"c", "1", "concentrated mesh or torus"},
        {"subnets", "1", "parallel networks"},
        {"classes", "1", "traffic classes"},
        {"use_map", "0", "map from a host's cores and memories to nodes"},
        {"router", "iq", "such router"},
        {"link_failures", "0", "such faults, but has the key faults"},
        {"input_speedup", "1", kSpeedup},
        {"output_speedup", "1", kSpeedup},
        {"internal_speedup", "1", kSpeedup},
        {"speculative", "0", "speculative allocation"},
        {"noq", "0", "next-hop output queueing"},
        {"buffer_policy", "private", "shared buffers"},
        {"output_buffer_size", "-1", "such output buffers"},
        {"wait_for_tail_credit", "0", "rule that keeps a VC until its tail's credit is back"},
        {"vc_busy_when_full", "0", kVcRule},
        {"vc_prioritize_empty", "0", kVcRule},
        {"vc_priority_donation", "0", kVcRule},
        {"vc_shuffle_requests", "0", kVcRule},
        {"hold_switch_for_packet", "0", "switch that a packet holds"},
        {"priority", "none", "priorities"},
        {"use_read_write", "0", "requests and replies in synthetic traffic"},
        {"injection_process", "bernoulli", "bursty sources"},
        {"include_queuing", "1", "mean latency without the source's queue"},
        {"max_outstanding_requests", "0", "bound on outstanding requests"}};
    for (const auto& [name, value, what] : lacking) {
      given_.require(name, value, what);
    }
  }

  // With private buffers, buf_size is split evenly over a port's VCs and overrides vc_buf_size.
  void convert_buffers() {
    const std::uint64_t vcs = given_.whole("num_vcs", 16, 1);
    const bool is_split = given_.text("buf_size", "-1") != "-1";
    const std::uint64_t own_flits = given_.whole("vc_buf_size", 8);
    buffer_flits_ = is_split ? given_.whole("buf_size", 0, vcs) / vcs : own_flits;
    set("network.buffer_flits", buffer_flits_, is_split ? "buf_size" : "vc_buf_size");
    if (given_.has("vc_buf_size") && own_flits != buffer_flits_) {
      result_.note(given_.where("vc_buf_size"),
                   fmt::format("vc_buf_size has no effect, since buf_size gives each VC {} flits",
                               buffer_flits_));
    }
  }

  void convert_router() {
    const auto carry = [&](const char* key, const char* name, std::uint64_t absent,
                           std::uint64_t more = 0) {
      set(key, given_.whole(name, absent) + more, name);
    };
    carry("network.vcs", "num_vcs", 16);
    convert_buffers();
    carry("network.route_cycles", "routing_delay", 1);
    carry("network.vc_allocation_cycles", "vc_alloc_delay", 1);
    carry("network.switch_allocation_cycles", "sw_alloc_delay", 1);
    carry("network.switch_traversal_cycles", "st_final_delay", 1,
          given_.whole("st_prepare_delay", 0));
    carry("network.credit_cycles", "credit_delay", 0, 1);
    for (const char* const name : {"vc_allocator", "sw_allocator"}) {
      if (const std::string kind = given_.word(name, "islip"); kind != "separable_input_first") {
        result_.note(
            given_.where(name),
            fmt::format(
                "{} is {}, and ours is separable_input_first; expect a difference near saturation",
                name, in_quotes(kind)));
      }
    }
    for (const auto& [name, ours] :
         {std::pair("alloc_iters", "1"), std::pair("arb_type", "round_robin")}) {
      if (const std::string value = given_.word(name, ours); value != ours) {
        result_.note(given_.where(name),
                     fmt::format("{} is {}, and ours is {}", name, in_quotes(value), ours));
      }
    }
  }

  // These settings have a key of ours, but BookSim follows another rule. docs/import.md has the
  // measurements.
  void note_other_rules() {
    // A longer credit loop has no effect while a buffer holds the flits of a whole round trip.
    constexpr std::uint64_t kRoundTripCycles = 7;
    const std::uint64_t credit_cycles = given_.whole("credit_delay", 0);
    if (credit_cycles != 0 && buffer_flits_ < kRoundTripCycles + credit_cycles) {
      result_.note(given_.where("credit_delay"),
                   "credit_delay holds back a sink's credits in BookSim, and a source's here; with "
                   "4 cycles and buffers of 2 flits our latency is 35% higher, and with 4 flits up "
                   "to 6% lower");
    }
    if (given_.whole("st_prepare_delay", 0) + given_.whole("st_final_delay", 1) > 1) {
      result_.note(
          given_.where(given_.has("st_final_delay") ? "st_final_delay" : "st_prepare_delay"),
          "st_prepare_delay and st_final_delay add up to a pipeline here, while a flit in "
          "BookSim waits for those that are crossing; under load our latency is 8% lower with 2 "
          "cycles, and 14% with 3");
    }
    if (given_.whole("routing_delay", 1) > 1) {
      result_.note(
          given_.where("routing_delay"),
          "routing_delay is a pipeline here, while a head in BookSim waits for those that "
          "are being routed; under load our latency is 2% lower with 2 cycles, and 9% with 3");
    }
    const std::string routing = given_.word("routing_function", "");
    if (routing == "min_adapt") {
      result_.note(given_.where("routing_function"),
                   "min_adapt keeps a packet on the escape VC in BookSim, while ours may leave it "
                   "and takes only empty VCs; throughput is from 8% lower to 26% higher, and "
                   "latency can differ more");
    }
    const std::uint64_t vcs = given_.whole("num_vcs", 16);
    if (routing == "dim_order" && given_.word("topology", "torus") == "torus" && vcs > 1 &&
        vcs % 2 != 0) {
      result_.note(
          given_.where("num_vcs"),
          "num_vcs is odd, and BookSim shares a torus's middle VC between both dateline "
          "classes, which can deadlock; ours does not, and with 3 VCs saturates 30% sooner");
    }
  }

  void convert_run() {
    // A nocvp run gives both latency and throughput, and does not drain if it is saturated.
    given_.translate("sim_type", "latency", {{"latency", ""}, {"throughput", ""}});
    const std::uint64_t period = given_.whole("sample_period", 1000, 1);
    const std::uint64_t warmup = given_.whole("warmup_periods", 3);
    set("run.warmup_cycles", warmup * period, "warmup_periods");
    set("run.cycles", (std::max(given_.whole("max_samples", 10), warmup + 1) - warmup) * period,
        "max_samples");

    if (given_.word("seed", "0") == "time") {
      result_.note(given_.where("seed"),
                   "seed is the time, and nocvp always takes a number; it is 1");
    } else {
      set("seed", given_.whole("seed", 0), "seed");
    }
    if (const std::uint64_t runs = given_.whole("sim_count", 1); runs > 1) {
      set("sweep.seeds", runs, "sim_count");
      result_.note(given_.where("sim_count"),
                   "`nocvp sweep` does all these runs, and `nocvp run` one");
    }
  }

  void pass_over_the_rest() {
    given_.pass_over(words_of("latency_thres warmup_thres acc_warmup_thres stopping_thres "
                              "acc_stopping_thres deadlock_warn_timeout"),
                     "a run measures all its periods, and finds saturation and deadlock by itself",
                     result_);
    given_.pass_over(
        words_of(
            "measure_stats pair_stats print_activity print_csv_results viewer_trace watch_file "
            "watch_flits watch_packets "
            "watch_transactions watch_out stats_out injected_flits_out received_flits_out "
            "stored_flits_out sent_flits_out "
            "outstanding_credits_out ejected_flits_out active_packets_out used_credits_out "
            "free_credits_out max_credits_out "
            "sent_packets_out sim_power power_output_file tech_file channel_width channel_sweep"),
        "nocvp writes results and energy of its own", result_);
    given_.pass_over(words_of("k n x y xr yr use_noc_latency network_file channel_file in_ports "
                              "out_ports fail_seed perm_seed output_delay vct "
                              "spec_check_elig spec_check_cred spec_mask_by_reqs spec_sw_allocator "
                              "private_bufs private_buf_size "
                              "private_buf_start_vc private_buf_end_vc max_held_slots "
                              "feedback_aging_scale feedback_offset class_priority "
                              "packet_size_rate burst_alpha burst_beta burst_r1 batch_size "
                              "batch_count write_fraction"),
                     "they have no effect with these settings", result_);
    given_.pass_over(
        words_of("flit_size input_buffer_size ejection_buffer_size boundary_buffer_size"),
        "they belong to the interface to a host simulator", result_);
    ForeignSettings::Names of_requests;
    for (const char* const kind : {"read_request", "read_reply", "write_request", "write_reply"}) {
      for (const char* const part : {"begin_vc", "end_vc", "subnet", "size"}) {
        of_requests.push_back(fmt::format("{}_{}", kind, part));
      }
    }
    given_.pass_over(of_requests, "they have no effect without use_read_write", result_);
    for (const std::string& name : given_.untouched()) {
      given_.refuse(name,
                    "nocvp knows no such setting of BookSim 2, so check its spelling or remove it");
    }
  }

  Conversion result_{"BookSim 2"};
  ForeignSettings given_;

  unsigned dimensions_ = 0;  // 0 for anynet
  std::uint64_t buffer_flits_ = 0;
};

}  // namespace

std::optional<Conversion> convert_booksim(const TextSource& file) {
  if (!is_booksim_file(file)) {
    return std::nullopt;
  }
  return BookSimConverter(file).run();
}

}  // namespace nocvp
