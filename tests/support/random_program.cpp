#include "tests/support/random_program.h"

#include <fmt/format.h>

#include <random>

namespace nocvp::test {
namespace {

// x2 and x8 point at the data, x28 counts the rounds, and x29 to x31 belong to the trap handler.
constexpr const char* kHandler = R"(
    .balign 4
handler:
    csrr x30, mcause; bltz x30, 1f
    slli x29, x29, 1; add x29, x29, x30
    csrr x30, mepc; xor x29, x29, x30; addi x30, x30, 4; csrw mepc, x30; mret
1:  csrr x30, mepc; add x29, x29, x30; csrr x30, minstret; xor x29, x29, x30
    li x31, 0x0200bff8; lw x30, 0(x31); add x29, x29, x30
    andi x31, x29, 0x1ff; add x30, x30, x31; addi x30, x30, 40
    li x31, 0x02004000; sw x30, 0(x31); mret
)";

constexpr const char* kPrintAndExit = R"(
    la a0, data; la a1, data_end; li a2, 0x10000000
1:  lw a3, 0(a0); li a4, 8
2:  srli a5, a3, 28; slli a3, a3, 4; addi a5, a5, 'a'; sb a5, 0(a2); addi a4, a4, -1; bnez a4, 2b
    li a5, 10; sb a5, 0(a2); addi a0, a0, 4; bltu a0, a1, 1b
    li a0, 0x100000; li a1, 0x5555; sw a1, 0(a0)
3:  j 3b
)";

class ProgramWriter {
 public:
  explicit ProgramWriter(unsigned seed) : random_(seed) {}

  std::string write(bool with_timer) {
    line("la x30, handler; csrw mtvec, x30; la x2, data; la x8, data; li x28, 12; li x29, 0");
    for (unsigned index = 1; index < 28; ++index) {
      line(index == 2 || index == 8 ? "" : fmt::format("li x{}, {}", index, value()));
    }
    if (with_timer) {
      line("li x30, 0x02004000; sw zero, 0(x30); sw zero, 4(x30); li x30, 0x80; csrs mie, x30");
      line("csrsi mstatus, 8");
    }
    line("round:");
    for (unsigned count = 0; count < 400; ++count) {
      line(any_instruction());
    }
    line("addi x28, x28, -1; beqz x28, 1f; j round; 1: csrci mstatus, 8");
    for (unsigned index = 1; index < 30; ++index) {
      line(fmt::format("sw x{}, {}(x2)", index, 512 + 4 * index));
    }
    line(std::string(kPrintAndExit) + kHandler + ".data; .balign 16; data:");
    for (unsigned word = 0; word < 160; ++word) {
      line(fmt::format(".word {}", value()));
    }
    return text_ + "data_end:";
  }

 private:
  void line(const std::string& code) { text_ += code + "\n"; }
  int between(int least, int most) {
    return least + static_cast<int>(random_() % (most - least + 1));
  }

  template <class Item>
  Item one_of(std::initializer_list<Item> items) {
    return items.begin()[random_() % items.size()];
  }

  std::uint32_t value() {
    return between(0, 2) == 0 ? one_of({0U, 1U, ~0U, 0x8000'0000U, 0x7fff'ffffU, 31U, 32U, 0xffffU})
                              : random_();
  }

  std::string target() {
    const int index = between(0, 27);
    return fmt::format("x{}", index == 2 || index == 8 ? 9 : index);
  }
  std::string source() { return fmt::format("x{}", between(0, 28)); }
  std::string short_register() { return fmt::format("x{}", between(9, 15)); }

  std::string arithmetic() {
    switch (between(0, 5)) {
      case 0:
        return fmt::format("{} {}, {}, {}",
                           one_of({"addi", "slti", "sltiu", "xori", "ori", "andi"}), target(),
                           source(), between(-2048, 2047));
      case 1:
        return fmt::format("{} {}, {}, {}", one_of({"slli", "srli", "srai"}), target(), source(),
                           between(0, 31));
      case 2:
        return fmt::format("{} {}, {}", one_of({"lui", "auipc"}), target(), between(0, 0xfffff));
      case 3: return fmt::format("li {}, {}", target(), value());
      default:
        return fmt::format(
            "{} {}, {}, {}",
            one_of({"add", "sub", "sll", "slt", "sltu", "xor", "srl", "sra", "or", "and", "mul",
                    "mulh", "mulhsu", "mulhu", "div", "divu", "rem", "remu"}),
            target(), source(), source());
    }
  }

  std::string compressed() {
    const std::string rd = short_register();
    switch (between(0, 7)) {
      case 0:
        return fmt::format("c.{} {}, {}", one_of({"sub", "xor", "or", "and", "mv", "add"}), rd,
                           short_register());
      case 1:
        return fmt::format("c.{} {}, {}", one_of({"slli", "srli", "srai", "lui"}), rd,
                           between(1, 31));
      case 2:
        return fmt::format("c.{} {}, {}", one_of({"li", "andi", "addi"}), rd, between(-32, 31));
      case 3: return fmt::format("c.{} {}, {}(x8)", one_of({"lw", "sw"}), rd, 4 * between(0, 31));
      case 4:
        return fmt::format("c.{} {}, {}(sp)", one_of({"lwsp", "swsp"}), rd, 4 * between(0, 63));
      case 5: return fmt::format("c.addi4spn {}, sp, {}", rd, 4 * between(1, 255));
      case 6:
        return fmt::format("c.addi16sp sp, {}; mv {}, sp; mv sp, x8",
                           16 * one_of({-1, 1}) * between(1, 31), rd);
      default:
        return fmt::format("c.{} {}, 1f; {}; 1:", one_of({"beqz", "bnez"}), rd, arithmetic());
    }
  }

  std::string memory() {
    const std::string word = fmt::format("addi x1, x2, {}; ", 4 * between(0, 127));
    switch (between(0, 4)) {
      case 0:
        return word + fmt::format(
                          "amo{}.w {}, {}, (x1)",
                          one_of({"swap", "add", "xor", "and", "or", "min", "max", "minu", "maxu"}),
                          target(), source());
      case 1:
        return word + fmt::format("lr.w x3, (x1); sc.w x4, {}, (x1); sc.w x5, x3, (x1)", source());
      case 2:
        return fmt::format("{} {}, {}(x2)", one_of({"sb", "sh", "sw"}), source(), between(0, 508));
      default:
        return fmt::format("{} {}, {}(x2)", one_of({"lb", "lh", "lw", "lbu", "lhu"}), target(),
                           between(0, 508));
    }
  }

  std::string change_of_flow() {
    const std::string skipped =
        fmt::format("{}; .fill {}, 2, 1; 1:", arithmetic(), one_of({0, 0, between(0, 700)}));
    switch (between(0, 4)) {
      case 0: return fmt::format("jal {}, 1f; {}", target(), skipped);
      case 1: return fmt::format("la x1, 1f + 3; jalr {}, -2(x1); {}", target(), skipped);
      case 2: return fmt::format("la x3, 1f; c.{} x3; {}", one_of({"jr", "jalr"}), skipped);
      default:
        return fmt::format("{} {}, {}, 1f; {}",
                           one_of({"beq", "bne", "blt", "bge", "bltu", "bgeu"}), source(), source(),
                           skipped);
    }
  }

  // The handler steps over four bytes.
  std::string system() {
    switch (between(0, 3)) {
      case 0:
        return fmt::format("{} {}, mscratch, {}", one_of({"csrrw", "csrrs", "csrrc"}), target(),
                           source());
      case 1:
        return fmt::format("{} {}, mscratch, {}", one_of({"csrrwi", "csrrsi", "csrrci"}), target(),
                           between(0, 31));
      case 2: return one_of({"fence", "fence.i"});
      default:
        return one_of({"ecall", ".4byte 0x00100073", ".4byte 0xffffffff", "csrw mhartid, x1",
                       "csrr x1, 0x8ff", "lw x1, 16(zero)", "sw x1, 16(zero)"});
    }
  }

  std::string any_instruction() {
    const int kind = between(0, 19);
    if (kind < 8) {
      return arithmetic();
    }
    if (kind < 15) {
      return kind < 11 ? compressed() : memory();
    }
    return kind < 19 ? change_of_flow() : system();
  }

  std::mt19937 random_;
  std::string text_;
};

}  // namespace

std::string random_program(unsigned seed, bool with_timer) {
  return ProgramWriter(seed).write(with_timer);
}

}  // namespace nocvp::test
