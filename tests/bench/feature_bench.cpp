#include <fmt/format.h>

#include <iostream>

#include "tests/bench/bench.h"

namespace nocvp::test {
namespace {

// Both simulators read the same file, in which a feature's settings replace these.
constexpr const char* kFeatureBase =
    "topology = mesh; k = 8; n = 2; routing_function = dor; num_vcs = 4; vc_buf_size = 8; "
    "vc_allocator = separable_input_first; sw_allocator = separable_input_first; packet_size = 4; "
    "injection_rate_uses_flits = 1; injection_rate = 0.2; warmup_periods = 1; max_samples = 2; ";

const std::vector<std::pair<std::string, std::string>> kFeatureSettings{
    {"iSLIP", "vc_allocator = islip; sw_allocator = islip;"},
    {"wavefront", "vc_allocator = wavefront; sw_allocator = wavefront;"},
    {"PIM", "vc_allocator = pim; sw_allocator = pim;"},
    {"speculation", "speculative = 1; routing_delay = 0;"},
    {"input speed-up", "input_speedup = 2;"},
    {"internal speed-up", "internal_speedup = 2.0;"},
    {"tail credit", "wait_for_tail_credit = 1; hold_switch_for_packet = 1;"},
    {"shared buffers", "buffer_policy = shared;"},
    {"priority by age", "priority = age;"},
    {"two classes", "classes = 2; priority = class; class_priority = {0,1}; injection_rate = 0.1;"},
    {"replies on planes",
     "use_read_write = 1; num_vcs = 16; subnets = 2; read_reply_subnet = 1; write_reply_subnet = "
     "1; "
     "read_reply_size = 5; write_request_size = 5;"},
    {"bursts", "injection_process = on_off;"},
    {"O1TURN", "routing_function = xy_yx;"},
    {"Valiant", "routing_function = valiant; injection_rate = 0.1;"},
    {"min_adapt", "routing_function = min_adapt;"},
    {"flatfly, UGAL",
     "topology = flatfly; k = 4; c = 4; xr = 2; yr = 2; x = 4; y = 4; routing_function = ugal;"},
    {"crossbar", "topology = fly; k = 64; n = 1; routing_function = dest_tag;"},
    {"k-ary tree", "topology = fattree; k = 4; n = 3; routing_function = nca;"},
    {"dragonfly",
     "topology = dragonflynew; k = 2; n = 1; routing_function = min; num_vcs = 2; vc_buf_size = "
     "64;"}};

std::string feature_file(Workspace& workspace, const std::string& settings, unsigned cycles) {
  return workspace.write(
      "feature.cfg", fmt::format("{}{} sample_period = {};", kFeatureBase, settings, cycles / 2));
}

}  // namespace

void bench_features(Workspace& workspace) {
  std::cout << "Features: CPU time for a simulated cycle of 64 to 72 nodes\n";
  const auto booksim = path_from_environment("NOCVP_BOOKSIM");
  for (const auto& feature : kFeatureSettings) {
    std::vector<Contestant> contestants{
        {"nocvp", [&] {
           const ProcessResult run =
               succeed(workspace, {"run", feature_file(workspace, feature.second, 40000)});
           return run.cpu_seconds / number_after("\ncycles ", run);
         }}};
    if (booksim) {
      contestants.push_back({"BookSim 2", [&] {
                               const ProcessResult run = run_process(
                                   {*booksim, feature_file(workspace, feature.second, 3000)},
                                   workspace.path());
                               return run.cpu_seconds / number_after("Time taken is", run);
                             }});
    }
    compare(feature.first, contestants,
            [](double seconds) { return fmt::format("{:.2f} us", seconds * 1e6); });
  }
}

}  // namespace nocvp::test
