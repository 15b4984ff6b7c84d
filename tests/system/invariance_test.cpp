#include <fmt/format.h>
#include <gtest/gtest.h>

#include "tests/support/random_program.h"
#include "tests/support/workspace.h"

namespace nocvp::test {
namespace {

// Runs the same thing in each way that must not matter. Returns the first run.
Simulation expect_same_in_all_ways(Workspace& workspace, const Words& arguments) {
  Simulation reference =
      workspace.simulate(arguments + Words{"--flits"} + set({"pe.sync=lockstep"}));
  const std::vector<Words> ways{
      {},
      {"--flits"},
      Words{"--flits"} + set({"run.shuffle_steps=true"}),
      Words{"--flits", "--vcd"} + set({"waves={nodes: 0, from_cycle: 5000, to_cycle: 9000}"})};
  for (const Words& way : ways) {
    SCOPED_TRACE(fmt::format("{}", fmt::join(way, " ")));
    const Simulation run = workspace.simulate(arguments + way);
    EXPECT_EQ(run.results(), reference.results());
    EXPECT_EQ(run.out.substr(0, run.out.find("status ")),
              reference.out.substr(0, reference.out.find("status ")));
    if (!way.empty()) {
      EXPECT_TRUE(run.file("flits.csv") == reference.file("flits.csv"));
      EXPECT_TRUE(run.file("packets.csv") == reference.file("packets.csv"));
    }
  }
  return reference;
}

class RunAhead : public testing::TestWithParam<unsigned> {};

TEST_P(RunAhead, EqualsLockstepThroughRaces) {
  const unsigned seed = GetParam();
  Workspace workspace;
  const Words arguments =
      Words{"--firmware", fmt::format("0-{}={}", seed % 5, firmware("races"))} +
      set({fmt::format("network={{size: 3x2, flit_bits: {}, buffer_flits: {}}}", 32 << seed % 3,
                       1 + seed % 7),
           fmt::format("links.latency_cycles={}", 1 + seed * seed % 90),
           fmt::format("pe.timing={}", seed % 4 == 3 ? "functional" : "pipeline"),
           fmt::format("traffic={{rate: 0.01, enabled: {}}}", seed % 2 == 1)});
  const Simulation whole = expect_same_in_all_ways(workspace, arguments);
  EXPECT_EQ(whole.status, 0) << whole.out << whole.err;
  const Words cut_short = set({fmt::format("run.max_cycles={}", 20000 + 1237 * seed)});
  EXPECT_EQ(expect_same_in_all_ways(workspace, arguments + cut_short).summary["status"],
            "cycle_limit");
}

TEST_P(RunAhead, EqualsLockstepInRandomProgramsWithTimerInterrupts) {
  Workspace workspace;
  const std::string elf = workspace.assemble(random_program(1000 + GetParam(), true));
  const Words timing = set({GetParam() % 4 == 3 ? "pe.timing=functional" : "pe.timing=pipeline"});
  EXPECT_EQ(expect_same_in_all_ways(workspace, Words{"--firmware", "0=" + elf} + timing).status, 0);
}

INSTANTIATE_TEST_SUITE_P(Seed, RunAhead, testing::Range(0U, 20U));

TEST(Invariance, HoldsForTheApplications) {
  Workspace workspace;
  for (const std::string name : {"hello", "pingpong", "matmul", "messaging"}) {
    EXPECT_EQ(expect_same_in_all_ways(
                  workspace, Words{"--firmware", firmware(name)} + set({"network.size=3x3"}))
                  .status,
              0);
  }
}

TEST(Invariance, HoldsWhereAnotherPeEndsTheRun) {
  Workspace workspace;
  const std::string fails_late =
      workspace.assemble("li t0, 7001; 1: addi t0, t0, -1; bnez t0, 1b; ebreak");
  const std::string sleeps_late =
      workspace.assemble("li t0, 7001; 1: addi t0, t0, -1; bnez t0, 1b; wfi");
  EXPECT_EQ(expect_same_in_all_ways(
                workspace, {"--firmware", "0=" + firmware("busy"), "--firmware", "1=" + fails_late})
                .summary["status"],
            "firmware_failed");
  EXPECT_EQ(expect_same_in_all_ways(workspace, {"--firmware", sleeps_late}).summary["status"],
            "deadlock");
}

TEST(Invariance, HoldsForTrafficUpToSaturation) {
  Workspace workspace;
  for (const std::string rate : {"0.05", "0.35", "0.9"}) {
    expect_same_in_all_ways(workspace, set({"traffic={lengths: exponential, rate: " + rate + "}",
                                            "network.vcs=3", "run.cycles=5000"}));
  }
}

// Shuffled steps take each router by itself, and every link as it is. The runs end with flits under
// way.
TEST(Invariance, HoldsForAnyThreadsAndRegions) {
  Workspace workspace;
  for (const std::string network :
       {"network.size=12x12", "network={size: 36x30, vcs: 1}",
        "network={size: 10x10, topology: torus, vcs: 4}",
        "network={size: 10x10, routing: minimal_adaptive, selection: free_buffers}",
        "network={size: 9x9, routing: up_down, route_cycles: 0}",
        "faults=[{cycle: 100, link: random, kind: dead}]"}) {
    SCOPED_TRACE(network);
    const Words arguments =
        Words{"--flits"} + set({"network.size=10x10", network, "traffic.rate=0.25",
                                "run={warmup_cycles: 0, cycles: 200, drain_cycles: 5}"});
    const Simulation reference = workspace.simulate(arguments + set({"run.shuffle_steps=true"}));
    EXPECT_GT(reference.summary["packets"]["in_flight"], 0);
    for (const std::string threads : {"1", "2", "3"}) {
      const Simulation run = workspace.simulate(arguments + set({"run.threads=" + threads}));
      EXPECT_EQ(run.results(), reference.results());
      EXPECT_TRUE(run.file("flits.csv") == reference.file("flits.csv"));
      EXPECT_TRUE(run.file("packets.csv") == reference.file("packets.csv"));
    }
  }
}

TEST(Invariance, HoldsForTheWaveformItself) {
  Workspace workspace;
  const Words arguments = Words{"--vcd", "--firmware", firmware("races")} +
                          set({"network.size=2x2", "waves={from_cycle: 10007, to_cycle: 30000}"});
  const std::string lockstep =
      workspace.simulate(arguments + set({"pe.sync=lockstep"})).file("waves.vcd");
  EXPECT_TRUE(workspace.simulate(arguments + set({"run.shuffle_steps=true"})).file("waves.vcd") ==
              lockstep);
}

// The router that is to die has an ejection link that can fail and takes no time. With this seed, a
// link stops under a packet in the cycle in which one of the packet's flits leaves by that link.
TEST(OrderOfSteps, DoesNotDecideWhetherAFlitArrivesOrIsDropped) {
  const Words keys{
      "seed=711000",
      "clock_mhz=1000",
      "network={topology: ring, size: 4x2x1, router: hermes, buffer_flits: 7}",
      "faults=[{cycle: 1349, router: random, kind: dead}]",
      "links={latency_cycles: 2, protection: retransmit, bit_error_rate: 0.01, spare_wires: 1}",
      "traffic={pattern: neighbor, packet_flits: 5, gaps: exponential, lengths: exponential}",
      "traffic={batch_packets: 4, batches: 2, outstanding: 1}"};
  Workspace workspace;
  const Simulation plain = workspace.simulate(Words{"--flits"} + set(keys));
  const Simulation shuffled =
      workspace.simulate(Words{"--flits"} + set(keys + Words{"run.shuffle_steps=true"}));
  EXPECT_EQ(shuffled.results(), plain.results());
  EXPECT_EQ(shuffled.file("flits.csv"), plain.file("flits.csv"));
}

}  // namespace
}  // namespace nocvp::test
