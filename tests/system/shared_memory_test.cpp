// PEs that share a memory lose no update, and a run does not depend on how it is simulated.

#include "tests/support/dice.h"
#include "tests/support/own_program.h"
#include "tests/support/random_program.h"
#include "tests/system/tiled_chip.h"

namespace nocvp::test {
namespace {

struct CounterChip {
  std::string name;
  Words settings;
  std::string tiles = "16: {kind: memory, base: 0xa0000000}";
};

class SharedCounters : public TiledChip, public testing::WithParamInterface<CounterChip> {};

// In each of three rounds, the PEs add 1 to 16.
TEST_P(SharedCounters, LoseNothing) {
  const Simulation run = run_well(chip("0-15=" + firmware("counters"), GetParam().tiles,
                                       Words{"network.size=6x3"} + GetParam().settings));
  EXPECT_EQ(run.file("pe-0.log"), fmt::format("{0} {0} {0}\n", 3 * 16 * 17 / 2));
  EXPECT_THAT(run.err, testing::Not(testing::HasSubstr("stale")));
  if (run.summary["config"]["links"]["bit_error_rate"] != 0) {
    const bool is_reliable = run.summary["config"]["ni"]["reliable"];
    EXPECT_GT(is_reliable ? run.summary["ni"]["resends"] : run.summary["links"]["retransmissions"],
              0);
  }
  for (const nlohmann::json& figures : run.summary["by_class"]) {
    EXPECT_GT(figures["packets"]["delivered"], 0);
  }
}

INSTANTIATE_TEST_SUITE_P(
    Chips, SharedCounters,
    testing::Values(
        CounterChip{"Plain", {}}, CounterChip{"Noisy", {"links.bit_error_rate=1e-3"}},
        CounterChip{"Reliable",
                    {"ni.reliable=true", "links={protection: none, bit_error_rate: 1e-4}"}},
        CounterChip{"Classes",
                    {"network.vcs=3",
                     "classes=[{name: messages, vcs: 0}, {name: memory_request, vcs: 1}, "
                     "{name: memory_reply, vcs: 2}]"}},
        CounterChip{"Hermes", {"network.router=hermes"}},
        CounterChip{"FlooNoc",
                    {"network={router: floonoc, buffer_flits: 2, output_buffer_flits: 2}"}},
        CounterChip{"OpenPiton", {"network.router=openpiton"}},
        CounterChip{"Deflection", {"network.router=deflection"}},
        CounterChip{"Interface", {"network.level=interface"}},
        CounterChip{"Capacity", {"network.level=capacity"}},
        CounterChip{"CachesAndClocks",
                    {},
                    "0-15: {dcache: {kib: 1}}, 0-4: {clock_mhz: 173}, 9: {clock_mhz: 61}, "
                    "16: {kind: memory, base: 0xa0000000, cached: true, clock_mhz: 140}"},
        CounterChip{"BesideAPe", {}, "8: {memory: {base: 0xa0000000}}"},
        CounterChip{"Window", {}, "8: {window: {base: 0xa0000000, kib: 4, offset: 0x10000}}"}),
    [](const auto& each) { return each.param.name; });

class MemoryMix : public TiledChip, public testing::WithParamInterface<unsigned> {
 protected:
  MemoryMix() : TiledChip(own_program("commands")) {}

  // The chip that tests/firmware/memory_mix.c describes, with four PEs.
  Words draw_chip() {
    Dice dice(GetParam());
    const auto any_clock = [&] { return dice.between(0, 3) == 0 ? 100 : dice.between(37, 450); };
    std::string tiles =
        "0-3: {memory_kib: 64, window: {base: 0xc0000000, kib: 4, offset: 0x8000}, "
        "devices: copier, regions: [{base: 0x90000000, kib: 4}]}";
    for (unsigned node = 0; node < 4; ++node) {
      tiles += fmt::format(", {}: {{clock_mhz: {}", node, any_clock());
      tiles += fmt::format(", wait_cycles: {}", dice.between(0, 1));
      tiles += fmt::format(", icache: {{kib: {}}}", dice.between(0, 1));
      tiles += fmt::format(", dcache: {{kib: {}", dice.between(0, 2));
      tiles += fmt::format(", line_bytes: {}", 8U << dice.between(0, 3));
      tiles += ", policy: " + dice.one_of({"write_back", "write_through"}) + "}}";
    }
    tiles += fmt::format(", 4: {{kind: memory, base: 0xa0000000, clock_mhz: {}, image: '{}'}}",
                         any_clock(), write("seed.bin", fmt::format("{:04}", GetParam())));
    tiles += ", 5: {kind: memory, base: 0xb0000000, cached: true, dump: true, memory_kib: 4, ";
    tiles += "timing: " + dice.one_of({"fixed", "ddr4_2400"}) + "}";
    return chip(firmware(GetParam() % 3 == 0 ? "rv64imafdc/memory_mix" : "memory_mix"), tiles,
                {"network.size=3x2",
                 dice.one_of({"network.router=vc", "network.router=hermes", "ni.reliable=true",
                              "network.router=deflection", "network.level=interface",
                              "network.level=capacity", "pe.timing=functional"})});
  }
};

TEST_P(MemoryMix, IsTheSameAheadOfTheClockInLockstepAndShuffled) {
  const Words flags = draw_chip();
  const Simulation exact = run_well(flags);
  for (const char* const setting : {"pe.sync=lockstep", "run.shuffle_steps=true"}) {
    SCOPED_TRACE(fmt::format("'{}' --set {}", fmt::join(flags, "' '"), setting));
    const Simulation other = simulate(flags + set({setting}));
    EXPECT_TRUE(other.results() == exact.results());
    for (const char* const file : {"pe-0.log", "pe-1.log", "pe-2.log", "pe-3.log"}) {
      EXPECT_EQ(other.file(file), exact.file(file));
    }
    EXPECT_TRUE(other.file("memory-5.bin") == exact.file("memory-5.bin"));
  }
}

INSTANTIATE_TEST_SUITE_P(Seed, MemoryMix, testing::Range(0U, random_case_count() / 5));

class CachedProgram : public TiledChip, public testing::WithParamInterface<unsigned> {};

// The program, its data and its handler of the timer all lie in the cached memory.
TEST_P(CachedProgram, IsTheSameAheadOfTheClockAsInLockstep) {
  Dice dice(GetParam());
  std::string tiles = "0: {ram_base: 0x20000000";
  for (const char* const cache : {"icache", "dcache"}) {
    tiles += fmt::format(", {}: {{kib: {}", cache, dice.one_of({"1", "3", "48"}));
    tiles += fmt::format(", ways: {}", 1U << dice.between(0, 2));
    tiles += fmt::format(", line_bytes: {}}}", 8U << dice.between(0, 4));
  }
  tiles += fmt::format(", wait_cycles: {}}}, ", dice.between(0, 2));
  tiles += "1: {kind: memory, base: 0x80000000, cached: true, latency_cycles: 1}";
  const Words flags = chip(assemble(random_program(GetParam(), true)), tiles, {"network.size=2x1"});
  const Simulation exact = run_well(flags);
  const Simulation lockstep = run_well(flags + set({"pe.sync=lockstep"}));
  EXPECT_EQ(exact.results(), lockstep.results()) << tiles;
  EXPECT_EQ(exact.file("pe-0.log"), lockstep.file("pe-0.log"));
  EXPECT_EQ(exact.err, lockstep.err);
  EXPECT_GT(exact.summary["pes"][0]["icache"]["hits"], 0);
  EXPECT_GT(exact.summary["pes"][0]["dcache"]["hits"], 0);
}

INSTANTIATE_TEST_SUITE_P(Seed, CachedProgram, testing::Range(0U, random_case_count() / 10));

using CachedLoop = TiledChip;

// Two instructions come before the loop and four after it, and each of two lines misses once. The
// core runs ahead, so the chip steps far less often than it executes an instruction.
TEST_F(CachedLoop, CountsEachInstructionAsAHitOrAMiss) {
  const Simulation run = run_well(
      chip(assemble(".option norvc; li a0, 2000; lui a1, 0x80010; 1: lw a2, 0(a1); sw a0, 4(a1); "
                    "addi a0, a0, -1; bnez a0, 1b; lui t0, 0x100; lui t1, 5; addi t1, t1, 0x555; "
                    "sw t1, 0(t0)"),
           "0: {ram_base: 0x20000000, icache: {kib: 1}, dcache: {kib: 1}}, 1: {kind: memory, base: "
           "0x80000000, cached: true}",
           {"network.size=2x1"}));
  const nlohmann::json& pe = run.summary["pes"][0];
  EXPECT_EQ(pe["icache"]["misses"], 2);
  EXPECT_EQ(pe["icache"]["hits"], 2 + 4 * 2000 + 4 - 2);
  EXPECT_EQ(pe["dcache"]["misses"], 1);
  EXPECT_EQ(pe["dcache"]["hits"], 2 * 2000 - 1);
  EXPECT_LT(run.summary["host"]["module_steps"], 1000);
}

}  // namespace
}  // namespace nocvp::test
