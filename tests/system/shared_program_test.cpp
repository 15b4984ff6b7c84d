// Programs for several harts that were written for one shared memory.

#include "tests/system/tiled_chip.h"

namespace nocvp::test {
namespace {

using SharedProgram = TiledChip;

TEST_F(SharedProgram, FindsItsRankInMhartidAndItsOwnAlarmInTheClint) {
  const std::string program = build(R"(
    uint32_t hart;
    __asm__ volatile("csrr %0, mhartid" : "=r"(hart));
    CLINT_MTIMECMP[2 * hart] = 1234;
    return hart == noc_rank() && CLINT_MTIMECMP[0] == 1234 ? 0 : 1;)");
  EXPECT_EQ(run_well(chip("1-2=" + program, memory(), {"pe.hart_ids=rank"})).status, 0);
  EXPECT_EQ(simulate(chip("1-2=" + program, memory())).summary["pes"][1]["exit_code"], 1);
}

// The request is the system call write(1, text, 3), in 64-bit words.
TEST_F(SharedProgram, CallsTheHostFromSharedMemory) {
  const std::string program =
      build(R"(
    volatile uint32_t* const call = &WORDS[64 + 16 * noc_rank()];
    call[0] = 64;
    call[4] = (uintptr_t)&call[8];
    call[6] = 3;
    call[8] = 'h' | 'i' << 8 | '\n' << 16;
    tohost = (uintptr_t)call;
    while (fromhost == 0) {}
    fromhost = 0;
    tohost = call[0] == 3 ? 1 : 3;
    for (;;) {})",
            "extern volatile uint32_t tohost, fromhost;",
            {"-Wl,--defsym=tohost=0xa0000000,--defsym=fromhost=0xa0000040"});
  const Simulation run =
      run_well(chip("0-1=" + program, "0: {dcache: {kib: 1}}, " + memory("cached: true")));
  EXPECT_EQ(read_file(run.folder / "pe-0.log"), "hi\n");
  EXPECT_EQ(read_file(run.folder / "pe-1.log"), "hi\n");
}

// Both PEs hold the line before either writes it back.
TEST_F(SharedProgram, IsToldOfAWriteThatFalseSharingHasUndone) {
  const std::string program = build(R"(
    WORDS[noc_rank()] = 7;
    noc_barrier();
    noc_cache_flush(WORDS, 8);)");
  const auto run_with = [&](const std::string& cache) {
    return run_well(chip("0-1=" + program,
                         "0-1: {dcache: {kib: 1, " + cache + "}}, " + memory("cached: true")));
  };
  expect_warning(run_with("line_bytes: 8"), {"undid a write of PE", "write_through"});
  EXPECT_EQ(run_with("line_bytes: 4").err, "");
  EXPECT_EQ(run_with("policy: write_through").err, "");
}

TEST_F(SharedProgram, TakesTheSameTimeWhateverClockADramIsGiven) {
  const std::string program = build("WORDS[0] = 1;");
  const Simulation given = run_well(chip("0=" + program, memory("timing: hbm2, clock_mhz: 7")));
  expect_warning(given, {"clock_mhz has no effect on a DRAM"});
  EXPECT_EQ(given.summary["cycles"],
            run_well(chip("0=" + program, memory("timing: hbm2"))).summary["cycles"]);
}

}  // namespace
}  // namespace nocvp::test
