#include <fmt/format.h>
#include <gtest/gtest.h>

#include "tests/support/dice.h"
#include "tests/support/random_full_program.h"
#include "tests/support/riscv_widths.h"

namespace nocvp::test {
namespace {

// Even seeds run on 32 bits, and odd ones on 64.
class RandomFullProgram : public testing::TestWithParam<unsigned> {
 protected:
  static unsigned width() { return GetParam() % 2 == 0 ? 32 : 64; }

  // QEMU has one RAM for the code and the data. On a chip, they can be in different memories.
  std::string program(bool with_timer) {
    return workspace_.assemble(random_full_program(width(), GetParam(), with_timer),
                               flags_for(width()) + Words{"-Wl,-Tdata=0x80040000"});
  }

  std::string text_under_qemu(const std::string& elf) {
    const ProcessResult qemu = run_process(
        {width() == 32 ? NOCVP_QEMU : NOCVP_QEMU_RV64, "-M", "virt", "-cpu",
         fmt::format("rv{},zba=true,zbb=true,zbs=true", width()), "-bios", "none", "-display",
         "none", "-monitor", "none", "-nic", "none", "-serial", "stdio", "-kernel", elf},
        workspace_.path());
    EXPECT_EQ(qemu.status, 0) << qemu.err;
    return qemu.out;
  }

  // Returns the program's text, after checking that lockstep gives the same text and cycles.
  std::string text_on(const std::string& tiles, const std::string& elf) {
    const Words chip =
        set({"network.size=2x1", "tiles=" + tiles}) + Words{"--firmware", "0=" + elf};
    const Simulation exact = workspace_.simulate(chip + set({"pe.sync=exact"}));
    const Simulation lockstep = workspace_.simulate(chip + set({"pe.sync=lockstep"}));
    EXPECT_EQ(exact.file("pe-0.log").size(), kFullProgramLines * 9) << exact.err;
    EXPECT_EQ(exact.file("pe-0.log"), lockstep.file("pe-0.log"));
    EXPECT_EQ(exact.results(), lockstep.results());
    return exact.file("pe-0.log");
  }

  static std::string other_tiles() {
    const Words tiles{
        "{0: {wait_cycles: 2}}",
        "{0: {ram_base: 0x20000000, regions: [{base: 0x80000000, kib: 512, wait_cycles: 1}]}}",
        "{0: {memory_kib: 256, wait_cycles: 1, regions: [{base: 0x80040000, kib: 64}]}}",
        "{0: {memory_kib: 256}, 1: {kind: memory, base: 0x80040000, latency_cycles: 1}}",
        R"({0: {memory_kib: 256, wait_cycles: 1, dcache: {kib: 4, ways: 2}},
            1: {kind: memory, base: 0x80040000, cached: true}})",
        R"({0: {ram_base: 0x20000000, clock_mhz: 70, icache: {kib: 32}, dcache: {kib: 8}},
            1: {kind: memory, base: 0x80000000, cached: true}})"};
    return tiles.at(GetParam() / 2 % tiles.size());
  }

  Workspace workspace_;
};

TEST_P(RandomFullProgram, EndsAsUnderQemu) {
  const std::string elf = program(false);
  const std::string expected = text_under_qemu(elf);
  ASSERT_EQ(text_on("{}", elf), expected);
  EXPECT_EQ(text_on(other_tiles(), elf), expected) << other_tiles();
  EXPECT_EQ(simulate_elf(workspace_, elf, {"pe.timing=functional"}).file("pe-0.log"), expected);
}

TEST_P(RandomFullProgram, TakesInterruptsAsInLockstep) { text_on(other_tiles(), program(true)); }

INSTANTIATE_TEST_SUITE_P(Seed, RandomFullProgram, testing::Range(0U, random_case_count() / 8));

}  // namespace
}  // namespace nocvp::test
