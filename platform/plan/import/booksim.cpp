// Maps the settings of BookSim 2 onto our keys.

#include <algorithm>

#include "platform/io/text.h"
#include "platform/plan/import/booksim_file.h"
#include "platform/plan/import/booksim_network.h"
#include "platform/plan/import/booksim_router.h"
#include "platform/plan/import/booksim_traffic.h"
#include "platform/plan/import/foreign_settings.h"

namespace nocvp {
namespace {

class BookSimConverter {
 public:
  explicit BookSimConverter(const TextSource& file) : given_(read_booksim_file(file, result_)) {}

  Conversion run() {
    given_.require("use_map", "0", "map from a host's cores and memories to nodes");
    given_.require("link_failures", "0", "such faults, but has the key faults");
    const std::vector<std::uint64_t> sides = convert_booksim_network(given_, result_);
    if (const std::uint64_t planes = given_.whole("subnets", 1, 1); planes != 1) {
      set("network.planes", planes, "subnets");
    }
    convert_booksim_router(given_, result_);
    convert_booksim_traffic(given_, sides, result_);
    convert_run();
    pass_over_the_rest();
    return std::move(result_);
  }

 private:
  void set(const char* key, Json value, const char* from) {
    result_.set(key, std::move(value), given_.where(from));
  }

  void convert_periods() {
    const std::uint64_t period = given_.whole("sample_period", 1000, 1);
    const std::uint64_t warmup = given_.whole("warmup_periods", 3);
    set("run.warmup_cycles", warmup * period, "warmup_periods");
    set("run.cycles", (std::max(given_.whole("max_samples", 10), warmup + 1) - warmup) * period,
        "max_samples");
  }

  // A nocvp run gives both latency and throughput, and does not drain if it is saturated.
  void convert_run() {
    const std::string kind = given_.translate(
        "sim_type", "latency",
        {{"latency", ""}, {"throughput", ""}, {"batch", "batch"}, {"gpgpusim", "host"}});
    if (kind == "batch") {
      result_.note(
          given_.where("sim_type"),
          "a packet of a batch is created here when its source can take it, and in BookSim "
          "when the batch begins; compare the batch's time, and not the latency");
    } else {
      convert_periods();
    }
    if (kind == "host") {
      result_.note(given_.where("sim_type"),
                   "GPGPU-Sim makes the traffic itself; here every node sends reads and writes at "
                   "injection_rate, unless you give traffic.trace");
    }
    if (!given_.flag("include_queuing", true)) {
      result_.note(given_.where("include_queuing"),
                   "include_queuing is 0, and our latency always includes the source's queue; "
                   "summary.json also has the latency's parts");
    }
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
    given_.pass_over(words_of("k n c x y xr yr use_noc_latency network_file channel_file in_ports "
                              "out_ports fail_seed perm_seed output_delay vct "
                              "spec_check_elig spec_check_cred spec_mask_by_reqs spec_sw_allocator "
                              "private_bufs private_buf_size "
                              "private_buf_start_vc private_buf_end_vc max_held_slots "
                              "feedback_aging_scale feedback_offset burst_alpha burst_beta "
                              "burst_r1 batch_size batch_count max_outstanding_requests "
                              "sample_period warmup_periods max_samples injection_rate_uses_flits"),
                     "they have no effect with these settings", result_);
    given_.pass_over(
        words_of("flit_size input_buffer_size ejection_buffer_size boundary_buffer_size"),
        "they belong to the interface to a host simulator", result_);
    given_.pass_over(words_of("network_count limit physical_subnetworks"),
                     "they are from older versions of BookSim, and BookSim 2 does not read them",
                     result_);
    ForeignSettings::Names of_requests;
    for (const char* const kind : {"read_request", "read_reply", "write_request", "write_reply"}) {
      for (const char* const part : {"begin_vc", "end_vc", "subnet"}) {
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
};

}  // namespace

std::optional<Conversion> convert_booksim(const TextSource& file) {
  if (!is_booksim_file(file)) {
    return std::nullopt;
  }
  return BookSimConverter(file).run();
}

}  // namespace nocvp
