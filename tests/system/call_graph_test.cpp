#include <fmt/format.h>
#include <gmock/gmock.h>

#include "tests/support/instruction_sets.h"

namespace nocvp::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

// The expected cycles follow from the tables of docs/firmware.md and docs/plasma.md.
class CallGraph : public testing::Test {
 protected:
  static std::string function(const std::string& name, const std::string& code) {
    return fmt::format("\n.type {0}, @function; {0}: {1}\n.size {0}, . - {0}\n", name, code);
  }

  // Runs `start`, and then exits.
  void profile(const std::string& start, const std::string& functions, const Words& keys = {}) {
    profile_elf(workspace_.assemble(".option norvc; li sp, 0x80010000\n" + start +
                                    "\nli a0, 0x100000; li a1, 0x5555; sw a1, 0(a0)" + functions),
                keys);
  }

  void profile_elf(const std::string& elf, const Words& keys) {
    run_ = workspace_.simulate(Words{"--profile", "--firmware", "0=" + elf} +
                               set(Words{"network.size=2x1"} + keys));
    ASSERT_EQ(run_.status, 0) << run_.err;
  }

  [[nodiscard]] Row row_of(const std::string& name) const {
    for (const Row& row : run_.table("profile.csv")) {
      if (row.at("function") == name) {
        return row;
      }
    }
    throw std::runtime_error("the profile has no " + name);
  }

  // Returns a function's own cycles, its calls and its inclusive cycles.
  [[nodiscard]] std::vector<std::uint64_t> figures(const std::string& name) const {
    const Row row = row_of(name);
    return {row.number("cycles"), row.number("calls"), row.number("inclusive_cycles")};
  }

  Workspace workspace_;
  Simulation run_{{}, {}, nlohmann::json::object()};
};

TEST_F(CallGraph, CountsCallsAndTailCalls) {
  profile("jal outer; jal leaf",
          function("outer", "mv s1, ra; jal leaf; jal leaf; mv ra, s1; j last") +
              function("leaf", ".rept 10; lw a0, -4(sp); .endr; ret") +
              function("last", "mul a0, a0, a0; ret"));
  EXPECT_THAT(figures("leaf"), ElementsAre(3 * 22, 3, 3 * 22));
  EXPECT_THAT(figures("last"), ElementsAre(5, 1, 5));
  EXPECT_THAT(figures("outer"), ElementsAre(8, 1, 8 + 2 * 22 + 5));
  EXPECT_EQ(row_of("_start").number("inclusive_cycles"), run_.summary["pes"][0]["cycles"]);
  // The call at 0x80000004 leads to 5 + 2 * 11 + 2 instructions.
  EXPECT_THAT(run_.file("pe-0.callgrind"),
              HasSubstr("cfn=outer\ncalls=1 0x8000001c 0\n0x80000004 0 57 29 28 0 0\n"));
}

TEST_F(CallGraph, CountsRecursionOnce) {
  profile("li a0, 3; jal down; li a0, 5; jal ping",
          function("down",
                   "addi sp, sp, -16; sw ra, 0(sp); beqz a0, 1f; addi a0, a0, -1; jal down\n"
                   "1: lw ra, 0(sp); addi sp, sp, 16; ret") +
              function("ping", "beqz a0, 1f; j pong; 1: ret") +
              function("pong", "addi a0, a0, -1; j ping"));
  EXPECT_THAT(figures("down"), ElementsAre(3 * 12 + 11, 4, 3 * 12 + 11));
  EXPECT_THAT(figures("pong"), ElementsAre(5 * 3, 5, 5 * 3));
  EXPECT_THAT(figures("ping"), ElementsAre(5 * 3 + 5, 6, 5 * 6 + 5));
}

TEST_F(CallGraph, FollowsALongjmpAndSharedPrologues) {
  profile("jal catcher; jal framed",
          function("catcher",
                   "mv s1, ra; la s2, 1f; jal middle; nop; 1: mul a0, a0, a0\n"
                   "mv ra, s1; ret") +
              function("middle", "jal thrower; nop") + function("thrower", "mv ra, s2; ret") +
              function("framed", "jal t0, save; nop; j restore") +
              function("save", "sw ra, -4(sp); jr t0") + function("restore", "lw ra, -4(sp); ret"));
  EXPECT_THAT(figures("middle"), ElementsAre(2, 1, 2 + 3));
  EXPECT_THAT(figures("catcher"), ElementsAre(11, 1, 11 + 5));
  EXPECT_THAT(figures("framed"), ElementsAre(5, 1, 5 + 4 + 4));
}

// The handler swaps the stack pointer, the return address and the pc with those of the other task.
TEST_F(CallGraph, GivesEachTaskItsOwnCalls) {
  profile("la t1, handler; csrw mtvec, t1; li s2, 0x80008000; la s3, other; jal first",
          function("first", "ecall; ecall; ret") + function("other", "jal second; nop") +
              function("second", "1: div a0, sp, sp; ecall; j 1b") +
              function("handler",
                       "csrr t1, mepc; csrw mepc, s3; addi s3, t1, 4; mv t1, sp; mv sp, s2\n"
                       "mv s2, t1; mv t1, ra; mv ra, s4; mv s4, t1; mret"));
  EXPECT_THAT(figures("first"), ElementsAre(2 * 3 + 2, 1, 2 * 3 + 2));
  EXPECT_THAT(figures("second"), ElementsAre(2 * 40 + 2, 1, 2 * 40 + 2));
  EXPECT_THAT(figures("other"), ElementsAre(2, 0, 2 * 40 + 4));
  EXPECT_THAT(figures("handler"), ElementsAre(4 * 12, 0, 4 * 12));
}

TEST_F(CallGraph, TellsWaitingForAMemoryFromOtherStalls) {
  const std::string loads = ".rept 10; lw a0, 0(a1); .endr; ret";
  const auto with_latency = [&](unsigned cycles) {
    profile("li a1, 0x80008000; jal near; li a1, 0xa0000000; jal far",
            function("near", loads) + function("far", loads),
            {fmt::format("tiles={{1: {{kind: memory, base: 0xa0000000, memory_kib: 64, "
                         "latency_cycles: {}}}}}",
                         cycles)});
    EXPECT_EQ(row_of("near").number("waiting"), 0);
    EXPECT_EQ(row_of("far").number("cycles") - row_of("far").number("waiting"), 22);
    return row_of("far").number("waiting");
  };
  EXPECT_EQ(with_latency(150) - with_latency(50), 10 * 100);
}

TEST_F(CallGraph, CountsTheDelaySlotWithItsJumpOnPlasma) {
  profile_elf(
      assemble_mips(workspace_, "jal outer; nop; li $4, 0x100000; li $5, 0x5555; sw $5, 0($4)" +
                                    function("outer",
                                             "move $16, $31; jal leaf; nop; move $31, $16\n"
                                             "j leaf; nop") +
                                    function("leaf", "lui $4, 0x8000; lw $5, 0($4); jr $31; nop")),
      {"pe.isa=mips1"});
  EXPECT_THAT(figures("leaf"), ElementsAre(2 * 5, 2, 2 * 5));
  EXPECT_THAT(figures("outer"), ElementsAre(6, 1, 6 + 2 * 5));
}

}  // namespace
}  // namespace nocvp::test
