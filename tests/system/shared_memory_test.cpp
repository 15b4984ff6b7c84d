// PEs that share a memory lose no update, and a run does not depend on how it is simulated.

#include "tests/support/dice.h"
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
  // The chip that tests/firmware/memory_mix.c describes, with four PEs.
  Words draw_chip() {
    Dice dice(GetParam());
    const auto any_clock = [&] { return dice.between(0, 3) == 0 ? 100 : dice.between(37, 450); };
    std::string tiles = "0-3: {memory_kib: 64, window: {base: 0xc0000000, kib: 4, offset: 0x8000}}";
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
    return chip(firmware("memory_mix"), tiles,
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

}  // namespace
}  // namespace nocvp::test
