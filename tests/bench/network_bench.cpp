#include <fmt/format.h>

#include <array>
#include <iostream>

#include "tests/bench/bench.h"

namespace nocvp::test {
namespace {

// A mesh with XY routing, 4 VCs of 8 flits, 4-flit packets and uniform traffic.
struct NetworkCase {
  unsigned side;
  double rate;
  unsigned slow_cycles;  // for BookSim and Noxim

  [[nodiscard]] unsigned fast_cycles() const { return 15 * slow_cycles; }
};

constexpr std::array<NetworkCase, 5> kNetworkCases{
    {{8, 0.02, 80000}, {8, 0.2, 12000}, {8, 0.35, 8000}, {16, 0.1, 3000}, {32, 0.05, 800}}};

double time_nocvp(Workspace& workspace, const std::string& program, const NetworkCase& load) {
  const ProcessResult run = run_process(
      Words{program, "run"} +
          set({fmt::format("network={{size: {0}x{0}, vcs: 4, buffer_flits: 8}}", load.side),
               fmt::format("traffic={{rate: {}, packet_flits: 4, include_self: true}}", load.rate),
               fmt::format("run={{warmup_cycles: 0, cycles: {}}}", load.fast_cycles())}),
      workspace.path());
  return run.cpu_seconds / number_after("\ncycles ", run);
}

double time_booksim(Workspace& workspace, const std::string& program, const NetworkCase& load) {
  const std::string settings = fmt::format(R"(
      topology = mesh; k = {}; n = 2; routing_function = dor; use_noc_latency = 0;
      num_vcs = 4; vc_buf_size = 8; wait_for_tail_credit = 0;
      vc_allocator = separable_input_first; sw_allocator = separable_input_first; alloc_iters = 1;
      routing_delay = 1; vc_alloc_delay = 1; sw_alloc_delay = 1; st_final_delay = 1; credit_delay = 0;
      traffic = uniform; packet_size = 4; injection_rate_uses_flits = 1; injection_rate = {};
      sim_type = latency; warmup_periods = 1; sample_period = {}; max_samples = 2;
      )",
                                           load.side, load.rate, load.slow_cycles / 2);
  const ProcessResult run =
      run_process({program, workspace.write("booksim.cfg", settings)}, workspace.path());
  return run.cpu_seconds / number_after("Time taken is", run);
}

// Noxim counts its rate in packets.
double time_noxim(Workspace& workspace, const Words& program, const NetworkCase& load) {
  const std::string side = std::to_string(load.side);
  const ProcessResult run = run_process(program + Words{"-dimx",
                                                        side,
                                                        "-dimy",
                                                        side,
                                                        "-vc",
                                                        "4",
                                                        "-buffer",
                                                        "8",
                                                        "-size",
                                                        "4",
                                                        "4",
                                                        "-pir",
                                                        fmt::format("{}", load.rate / 4),
                                                        "poisson",
                                                        "-warmup",
                                                        "0",
                                                        "-sim",
                                                        std::to_string(load.slow_cycles),
                                                        "-seed",
                                                        "1"},
                                        workspace.path());
  return run.cpu_seconds / number_after("simulation completed. (", run);
}

// CNSim raises the rate until packets time out; a threshold of 0 stops it after the first step. It
// warms up for half of simulation_time.
double time_cnsim(Workspace& workspace, const std::string& program, const NetworkCase& load) {
  const unsigned measured_cycles = load.fast_cycles() / 3 * 2;
  const std::string settings = fmt::format(
      "[Network]\ntopology = SingleChipMesh\nscale = {}\nrouting_algorithm = XY\nvc_number = "
      "4\nbuffer_size = 8\n"
      "[Workload]\ntraffic = uniform\npacket_length = 4\n"
      "[Simulation]\nthreads = 1\ninjection_increment = {}\nsimulation_time = "
      "{}\ntimeout_threshold = 0\n"
      "timeout_limit = 2000000000\n[Files]\noutput_file = cnsim.csv\nlog_file = cnsim.log\n",
      load.side, load.rate, measured_cycles);
  const ProcessResult run =
      run_process({program, workspace.write("cnsim.ini", settings)}, workspace.path());
  number_after("Time elapsed:", run);
  return run.cpu_seconds / (1.5 * measured_cycles);
}

}  // namespace

void bench_network(Workspace& workspace) {
  std::cout << "Network: CPU time for a simulated cycle\n";
  const auto baseline = path_from_environment("NOCVP_BASELINE");
  const auto booksim = path_from_environment("NOCVP_BOOKSIM");
  const auto cnsim = path_from_environment("NOCVP_CNSIM");
  Words noxim;
  if (const auto program = path_from_environment("NOCVP_NOXIM")) {
    noxim = {*program, "-config", path_from_environment("NOCVP_NOXIM_CONFIG").value_or(""),
             "-power", path_from_environment("NOCVP_NOXIM_POWER").value_or("")};
  }
  for (const NetworkCase& load : kNetworkCases) {
    std::vector<Contestant> contestants{
        {"nocvp", [&] { return time_nocvp(workspace, nocvp_program(), load); }}};
    if (baseline) {
      contestants.push_back({"baseline", [&] { return time_nocvp(workspace, *baseline, load); }});
    }
    if (booksim) {
      contestants.push_back({"BookSim 2", [&] { return time_booksim(workspace, *booksim, load); }});
    }
    if (!noxim.empty()) {
      contestants.push_back({"Noxim", [&] { return time_noxim(workspace, noxim, load); }});
    }
    if (cnsim) {
      contestants.push_back({"CNSim", [&] { return time_cnsim(workspace, *cnsim, load); }});
    }
    compare(fmt::format("{0}x{0} at {1}", load.side, load.rate), contestants,
            [](double seconds) { return fmt::format("{:.2f} us", seconds * 1e6); });
  }
}

}  // namespace nocvp::test
