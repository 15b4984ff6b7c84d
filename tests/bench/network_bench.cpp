#include <fmt/format.h>

#include <array>
#include <iostream>

#include "tests/bench/bench.h"

namespace nocvp::test {
namespace {

// Uniform traffic and dimension-order routing, with buffers of 8 flits.
struct NetworkCase {
  unsigned side;
  double rate;
  unsigned slow_cycles;  // for BookSim and Noxim
  unsigned vcs = 4;
  unsigned packet_flits = 4;
  std::string topology = "mesh";

  [[nodiscard]] unsigned fast_cycles() const { return 30 * slow_cycles; }
  // Noxim and CNSim run only these.
  [[nodiscard]] bool is_basic() const {
    return vcs == 4 && packet_flits == 4 && topology == "mesh";
  }
};

const std::vector<NetworkCase> kNetworkCases{{8, 0.02, 80000},
                                             {8, 0.2, 12000},
                                             {8, 0.35, 8000},
                                             {16, 0.1, 3000},
                                             {32, 0.05, 800},
                                             {4, 0.3, 40000, 2},
                                             {8, 0.1, 20000, 1},
                                             {8, 0.2, 10000, 8},
                                             {8, 0.2, 8000, 4, 1},
                                             {12, 0.15, 6000, 4, 16},
                                             {8, 0.3, 10000, 4, 4, "torus"}};

double time_nocvp(Workspace& workspace, const std::string& program, const NetworkCase& load) {
  const ProcessResult run = run_process(
      Words{program, "run"} +
          set({fmt::format("network={{size: {0}x{0}, vcs: {1}, topology: {2}}}", load.side,
                           load.vcs, load.topology),
               fmt::format("traffic={{rate: {}, packet_flits: {}, include_self: true}}", load.rate,
                           load.packet_flits),
               fmt::format("run={{warmup_cycles: 0, cycles: {}}}", load.fast_cycles())}),
      workspace.path());
  return run.cpu_seconds / number_after("\ncycles ", run);
}

double time_booksim(Workspace& workspace, const std::string& program, const NetworkCase& load) {
  const std::string settings = fmt::format(R"(
      topology = {}; k = {}; n = 2; routing_function = dim_order; use_noc_latency = 0;
      num_vcs = {}; vc_buf_size = 8; wait_for_tail_credit = 0;
      vc_allocator = separable_input_first; sw_allocator = separable_input_first; alloc_iters = 1;
      routing_delay = 1; vc_alloc_delay = 1; sw_alloc_delay = 1; st_final_delay = 1; credit_delay = 0;
      traffic = uniform; packet_size = {}; injection_rate_uses_flits = 1; injection_rate = {};
      sim_type = latency; warmup_periods = 1; sample_period = {}; max_samples = 2;
      )",
                                           load.topology, load.side, load.vcs, load.packet_flits,
                                           load.rate, load.slow_cycles / 2);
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
    if (!noxim.empty() && load.is_basic()) {
      contestants.push_back({"Noxim", [&] { return time_noxim(workspace, noxim, load); }});
    }
    if (cnsim && load.is_basic()) {
      contestants.push_back({"CNSim", [&] { return time_cnsim(workspace, *cnsim, load); }});
    }
    if (!load.is_basic()) {
      std::cout << fmt::format("  {}, {} VCs, packets of {}:\n", load.topology, load.vcs,
                               load.packet_flits);
    }
    compare(fmt::format("{0}x{0} at {1}", load.side, load.rate), contestants,
            [](double seconds) { return fmt::format("{:.2f} us", seconds * 1e6); });
  }
  for (const std::string router :
       {"floonoc, buffer_flits: 2, output_buffer_flits: 2", "openpiton"}) {
    compare(router.substr(0, router.find(',')) + " 4x4",
            {{"nocvp",
              [&] {
                const ProcessResult run = succeed(
                    workspace,
                    Words{"run"} + set({"network={size: 4x4, router: " + router + "}",
                                        "traffic={rate: 0.2, packet_flits: 4}", "run.cycles=1e6"}));
                return run.cpu_seconds / number_after("\ncycles ", run);
              }}},
            [](double seconds) { return fmt::format("{:.2f} us", seconds * 1e6); });
  }
}

}  // namespace nocvp::test
