#include <fmt/format.h>
#include <gmock/gmock.h>

#include <cmath>

#include "tests/support/instruction_sets.h"

namespace nocvp::test {
namespace {

class Collectives : public testing::Test, public Workspace {
 protected:
  Simulation expect_all_pass(const Words& arguments, std::size_t pes) {
    Simulation run = simulate(arguments);
    EXPECT_EQ(run.status, 0) << fmt::format("{}", fmt::join(arguments, " ")) << run.out << run.err;
    EXPECT_EQ(run.summary["pes"].size(), pes);
    return run;
  }

  // The cycles until the last PE has left the call.
  double broadcast_cycles(const std::string& isa, const Words& keys) {
    const Simulation run = simulate(firmware_for(isa, "timed_broadcast") + set(keys));
    EXPECT_EQ(run.status, 0) << run.out;
    double most = 0;
    for (std::size_t node = 0; node < run.summary["pes"].size(); ++node) {
      most = std::max(most, std::stod(run.file(fmt::format("pe-{}.log", node))));
    }
    return most;
  }
};

TEST_F(Collectives, AreRightOnMeshesOfOddSizes) {
  for (const auto& [width, height] : {std::pair{1U, 1U}, {3, 1}, {3, 3}, {5, 3}, {7, 5}}) {
    for (const std::string& isa : kInstructionSets) {
      expect_all_pass(firmware_for(isa, "collectives") +
                          set({fmt::format("network.size={}x{}", width, height)}),
                      std::size_t{width} * height);
    }
  }
}

TEST_F(Collectives, CountRanksWhereOnlySomeNodesRunFirmware) {
  expect_all_pass(Words{"--firmware", "1,4-6,13=" + firmware("collectives")} +
                      set({"network={size: 5x3, vcs: 4}", "ni.reliable=true"}),
                  5);
}

TEST_F(Collectives, GiveTheSameRunInLockstep) {
  const Words flags =
      firmware_for("rv32imac", "collectives") + set({"network={size: 3x1, router: hermes}"});
  EXPECT_EQ(expect_all_pass(flags, 3).results(),
            simulate(flags + set({"pe.sync=lockstep"})).results());
}

TEST_F(Collectives, MoveMoreThanAMessageHoldsAndReachAMemoryTileWithNoHeap) {
  for (const std::string& isa : kInstructionSets) {
    expect_all_pass(firmware_for(isa, "long_collectives") +
                        set({"network={size: 2x2, flit_bits: 8}",
                             "tiles={3: {kind: memory, base: 0xa0000000, memory_kib: 64}}"}),
                    3);
  }
}

// In the tree, rank 0 is the parent of 1 and 2, and 2 is that of 3, which is cut off.
TEST_F(Collectives, TellEachPeThatLacksItsResultOfAnUnreachableOne) {
  for (const Words& keys : {Words{"ni.reliable=false"}, Words{"ni.reliable=true"},
                            Words{"ni.reliable=true", "links.protection=none"}}) {
    const Simulation run =
        expect_all_pass(firmware_for("rv32imac", "parted_collectives") + set(keys) +
                            set({"network.size=4x1", "faults=[{link: [2, 3], kind: dead}]"}),
                        4);
    EXPECT_EQ(run.file("pe-0.log"), "0 0 101 101 101\n");
    EXPECT_EQ(run.file("pe-1.log"), "0 0 0 0 101\n");
    EXPECT_EQ(run.file("pe-2.log"), "101 101 101 101 101\n");
    EXPECT_EQ(run.file("pe-3.log"), "101 101 101 101 101\n");
  }
}

TEST_F(Collectives, AndABarrierDoNotTakeEachOthersMessages) {
  for (const std::string ranks : {"0 0", "0 1", "1 0", "1 1"}) {
    const Simulation run = simulate(set(
        {"pe.firmware=" + firmware("stray_barrier"), "network.size=2x1", "pe.arguments=" + ranks}));
    EXPECT_EQ(run.summary["status"], "deadlock") << ranks;
    EXPECT_THAT(run.out, testing::Not(testing::HasSubstr("returned")));
    EXPECT_THAT(run.err, testing::HasSubstr("noc_barrier"));
    EXPECT_THAT(run.err, testing::HasSubstr("noc_broadcast"));
  }
}

// A step is what one transfer takes, between two neighbours. The PEs that have the data double in
// each, and a router and its link take at most 5 cycles.
TEST_F(Collectives, ABroadcastTakesAStepForEachDoublingOfThePes) {
  for (const std::string& isa : kInstructionSets) {
    const double step = broadcast_cycles(isa, {"network.size=2x1"});
    for (const auto& [width, height] :
         {std::pair{3, 1}, {3, 3}, {5, 3}, {7, 5}, {9, 7}, {15, 15}}) {
      const double doublings = std::log2(width * height);
      const double cycles =
          broadcast_cycles(isa, {fmt::format("network.size={}x{}", width, height)});
      EXPECT_GE(cycles, std::floor(doublings) * step) << isa << ' ' << width;
      EXPECT_LE(cycles, 1.25 * std::ceil(doublings) * step + 5 * (width + height - 2))
          << isa << ' ' << width;
    }
  }
}

// With sides that are powers of two, no path of the tree is longer than that to the far corner.
// On slow links the farthest PE is the last, though on fast ones it need not be.
TEST_F(Collectives, ABroadcastPaysForTheDistanceOnce) {
  for (const auto& [width, height] : {std::pair{8, 8}, {16, 2}}) {
    const std::string network =
        fmt::format("network={{size: {}x{}, buffer_flits: 32}}", width, height);
    const double near = broadcast_cycles("rv32imac", {network});
    const double far = broadcast_cycles("rv32imac", {network, "links.latency_cycles=1001"});
    const double travel = 1000.0 * (width + height - 2);
    EXPECT_LE(far, near + travel) << network;
    EXPECT_GE(far, near / 2 + travel) << network;
  }
}

TEST_F(Collectives, TheHistogramIsThatOfItsSamples) {
  std::vector<unsigned> samples(std::size_t{64} * 15);
  std::uint32_t state = 1;
  for (unsigned& sample : samples) {
    state = state * 1664525 + 1013904223;
    sample = (state >> 24) + (state >> 16 & 0xff);
  }
  const unsigned largest = *std::max_element(samples.begin(), samples.end());
  std::vector<unsigned> bins(8);
  for (const unsigned sample : samples) {
    ++bins[sample * 8 / (largest + 1)];
  }
  for (const std::string& isa : kInstructionSets) {
    EXPECT_EQ(simulate(firmware_for(isa, "histogram") + set({"network.size=5x3"})).file("pe-0.log"),
              fmt::format("960 samples up to {}: {}\n", largest, fmt::join(bins, " ")));
  }
}

}  // namespace
}  // namespace nocvp::test
