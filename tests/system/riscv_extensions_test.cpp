// The expected values are those of the RISC-V specifications.

#include <fmt/format.h>
#include <gtest/gtest.h>

#include "tests/support/riscv_widths.h"

namespace nocvp::test {
namespace {

class RiscvWidth : public testing::TestWithParam<unsigned> {
 protected:
  static constexpr std::uint64_t kIllegal = 2;
  static constexpr const char* kFloatOn = "li t0, 0x2000; csrs mstatus, t0\n";

  static Shown run(const std::string& extensions, const std::string& code) {
    return shown_by(fmt::format("rv{}{}", GetParam(), extensions), code);
  }
  static std::uint64_t highest_bit() { return std::uint64_t{1} << (GetParam() - 1); }
};

TEST_P(RiscvWidth, FloatInstructionsAndCsrsTrapWhileTheUnitIsOff) {
  // The loop has run with the unit on, so its block is already decoded.
  const std::string code = R"(
      li s0, 2
  1:  try fadd.s f1, f2, f3
      try fmadd.d f1, f2, f3, f4
      try flw f1, 0(sp)
      try fsd f1, 0(sp)
      try fmv.x.w a0, f1
      try fclass.d zero, f1
      try frflags a0
      try fsrmi 1
      try frcsr a0
      li t0, 0x6000; csrc mstatus, t0; addi s0, s0, -1; bnez s0, 1b)";
  Shown expected(9, kNoTrap);
  expected.resize(18, kIllegal);
  EXPECT_EQ(run("g", kFloatOn + code), expected);
  EXPECT_EQ(run("g", code), Shown(18, kIllegal));
  EXPECT_EQ(run("ima", kFloatOn + code), Shown(18, kIllegal));
}

TEST_P(RiscvWidth, AChangeOfFloatStateMakesItDirty) {
  const std::string start = std::string(kFloatOn) + R"(
      .macro state_after code:vararg
      fsflagsi 0; li t0, 0x6000; csrc mstatus, t0; li t0, 0x4000; csrs mstatus, t0
      \code
      csrr t0, mstatus; srli t1, t0, 13; andi t1, t1, 3; sltz t0, t0; slli t0, t0, 4; or t0, t0, t1
      show t0
      .endm
      li t0, -1; fmv.w.x f2, t0
      )";
  // Dirty is 3, and then the highest bit of mstatus is set too. A NaN raises a flag.
  EXPECT_EQ(run("g", start + R"(
      state_after flw f1, 0(sp)
      state_after fld f0, 1(sp)
      state_after fsgnjn.d f1, f1, f1
      state_after fmv.w.x f1, sp
      state_after flt.s a0, f2, f2
      state_after fcvt.w.s zero, f2
      state_after fsflagsi 1
      state_after fsrmi 1)"),
            Shown(8, 0x13));
  EXPECT_EQ(run("g", start + "state_after frcsr a0; state_after mul a0, a0, a0"), Shown(2, 2));
  EXPECT_EQ(
      run("ima", "li t0, 0x6000; csrs mstatus, t0; csrr t1, mstatus; and t0, t0, t1; show t0"),
      Shown{0});
}

TEST_P(RiscvWidth, ReservedRoundingModesTrap) {
  for (unsigned mode = 4; mode < 8; ++mode) {
    // The mode counts even in fcvt.d.s, which never rounds. Sign injection has no mode.
    const std::uint64_t cause = mode == 4 ? kNoTrap : kIllegal;
    EXPECT_EQ(run("g", kFloatOn + fmt::format(R"(
        fsrmi {0}; show_csr frm
        try .insn r 0x53, {0}, 0x00, f1, f2, f3
        try .insn r4 0x43, {0}, 1, f1, f2, f3, f4
        try .insn r 0x53, {0}, 0x21, f1, f2, f0
        try fdiv.d f1, f2, f3
        try fcvt.w.s a0, f1
        try fadd.s f1, f2, f3, rtz
        try fsgnj.s f1, f2, f3
        fsrmi 0
        try .insn r 0x53, {1}, 0x00, f1, f2, f3)",
                                              mode, std::min(mode, 6U))),
              (Shown{mode, cause, cause, cause, cause, cause, kNoTrap, kNoTrap, cause}));
  }
}

TEST_P(RiscvWidth, ATrappingFloatInstructionChangesNothing) {
  EXPECT_EQ(run("g", kFloatOn + std::string(R"(
      li a0, 7; fmv.w.x f1, a0; fsrmi 5
      try fdiv.s f1, f1, f0
      show_csr mtval
      try flw f1, 16(zero)
      fmv.x.w a0, f1; show a0; show_csr fflags)")),
            (Shown{kIllegal, 0x1800f0d3, 5, 7, 0}));
}

TEST_P(RiscvWidth, MisaNamesTheExtensions) {
  const std::map<std::string, std::string> letters{{"i", "IU"},
                                                   {"imac", "ACIMU"},
                                                   {"if_zicond", "FIU"},
                                                   {"gc_zba_zbb", "ACDFIMU"},
                                                   {"im_zba_zbb_zbs", "BIMU"}};
  for (const auto& [extensions, names] : letters) {
    std::uint64_t misa = GetParam() == 64 ? highest_bit() : highest_bit() / 2;
    for (const char name : names) {
      misa |= 1U << (name - 'A');
    }
    EXPECT_EQ(run(extensions, "show_csr misa; csrw misa, zero; show_csr misa"), Shown(2, misa));
  }
}

TEST_P(RiscvWidth, ZicondGivesZeroOrItsFirstOperand) {
  const std::string code = fmt::format(R"(
      li a0, 42; li a1, 1; slli a1, a1, {}
      .irp condition, zero, a1, a0
      .insn r 0x33, 5, 7, a2, a0, \condition; .insn r 0x33, 7, 7, a3, a0, \condition
      show a2; show a3
      .endr
      .insn r 0x33, 5, 7, a1, a1, a1; show a1
      .insn r 0x33, 5, 7, zero, a0, a0; show zero)",
                                       GetParam() - 1);
  EXPECT_EQ(run("i_zicond", code), (Shown{0, 42, 42, 0, 42, 0, highest_bit(), 0}));
  EXPECT_EQ(run("gc_zba_zbb_zbs",
                "try .insn r 0x33, 5, 7, a0, a0, a0; try .insn r 0x33, 7, 7, a0, a0, a0"),
            Shown(2, kIllegal));
}

TEST_P(RiscvWidth, WithoutCAJumpToAHalfWordTrapsAtTheJump) {
  for (const std::string jump : {"jal a0, 1b + 2", "jalr a0, 3(s0)", "beq a0, a0, 1b + 2"}) {
    EXPECT_EQ(run("im", fmt::format(R"(
        la s0, 1f; li a0, 7; try 1: {}
        csrr t0, mepc; sub t0, t0, s0; show t0
        csrr t0, mtval; sub t0, t0, s0; show t0; show a0)",
                                    jump)),
              (Shown{0, 0, 2, 7}))
        << jump;
  }
  EXPECT_EQ(run("im", "try bne a0, a0, . + 2; csrwi mepc, 7; show_csr mepc"), (Shown{kNoTrap, 4}));
  EXPECT_EQ(run("imc", "csrwi mepc, 7; show_csr mepc"), Shown{6});
}

INSTANTIATE_TEST_SUITE_P(Bits, RiscvWidth, testing::Values(32U, 64U));

// The lower half of each address lies in the RAM.
TEST(Rv64, AddressesBeyond4GibFault) {
  for (const std::uint64_t address : {0x1'8000'0000UL, 0xffff'ffff'8000'0000UL}) {
    const std::map<std::string, std::uint64_t> causes{
        {"lb a0, 0(s0)", 5},  {"ld a0, 0(s0)", 5},          {"fld f0, 0(s0)", 5},
        {"lr.d a0, (s0)", 5}, {"sw a0, 0(s0)", 7},          {"fsd f0, 0(s0)", 7},
        {"jr s0", 1},         {"amoadd.d a0, a0, (s0)", 7}, {"mret", 1}};
    std::string code = fmt::format("li t0, 0x3800; csrs mstatus, t0; li s0, {:#x}\n", address);
    Shown expected;
    for (const auto& [instruction, cause] : causes) {
      code += "csrw mepc, s0; try " + instruction + "; show_csr mtval\n";
      expected.insert(expected.end(), {cause, address});
    }
    expected.insert(expected.end(), {1, address});
    EXPECT_EQ(shown_by("rv64g", code + "try jr s0; show_csr mepc"), expected);
  }
}

TEST(Rv64, DoubleWordsMayBeMisalignedButForAtomics) {
  EXPECT_EQ(shown_by("rv64g", R"(
      li a0, 0x123456789abcdef0; sd a0, 3(sp); ld a1, 3(sp); show a1
      addi s0, sp, 4; try amoadd.d a0, a0, (s0); try lr.d a0, (s0); try amoadd.w a0, a0, (s0))"),
            (Shown{0x1234'5678'9abc'def0, 6, 4, kNoTrap}));
}

TEST(Rv64, CountsOfAWordIgnoreTheUpperHalf) {
  EXPECT_EQ(shown_by("rv64i_zbb",
                     "li a0, 1 << 40; .irp op, ctzw, clzw, cpopw; \\op a1, a0; show a1; .endr"),
            (Shown{32, 32, 0}));
}

TEST(Rv64, CountersAndTrapRegistersHave64Bits) {
  constexpr std::uint64_t kLarge = 0x8765'4321'ffff'fffc;
  EXPECT_EQ(shown_by("rv64g", R"(
      li s0, 0x87654321fffffffc
      csrw minstret, s0; nop; nop; nop; nop; nop; show_csr instret
      csrw mcycle, s0; nop; nop; nop; nop; nop; csrr a0, cycle; srli a0, a0, 32; show a0
      .irp csr, mscratch, mepc, mtval, mtvec
      csrw \csr, s0; show_csr \csr
      .endr)"),
            (Shown{kLarge + 5, 0x8765'4322, kLarge, kLarge, kLarge, kLarge}));
  // These are mcycleh, minstreth, cycleh, timeh, mstatush and pmpcfg1.
  const std::string upper_halves =
      ".irp csr, 0xb80, 0xb82, 0xc80, 0xc81, 0x310, 0x3a1; try csrr a0, \\csr; .endr";
  EXPECT_EQ(shown_by("rv64g", upper_halves), Shown(6, 2));
  EXPECT_EQ(shown_by("rv32g", upper_halves), Shown(6, kNoTrap));
}

TEST(Rv64, TheClintTakesDoubleWords) {
  EXPECT_EQ(shown_by("rv64g", R"(
      li s0, 0x02004000; li s1, 0x0200bff8; ld a0, 0(s0); show a0
      li a0, 0x500000100; sd a0, 0(s0); ld a1, 0(s0); show a1; lw a1, 4(s0); show a1
      li a1, 0x4ffffff00; sd a1, 0(s1); show_csr mip
      li t0, 0x80; csrs mie, t0; wfi
      ld a1, 0(s1); srli a1, a1, 8; show a1; rdtime a1; srli a1, a1, 32; show a1
      la t0, 1f; csrw mtvec, t0; csrsi mstatus, 8; nop; nop
  1:  show_csr mcause)"),
            (Shown{~0UL, 0x5'0000'0100, 5, 0, 0x500'0001, 5, 0x8000'0000'0000'0007}));
}

}  // namespace
}  // namespace nocvp::test
