#include "tests/support/random_full_program.h"

#include <fmt/format.h>

#include "tests/support/dice.h"
#include "tests/support/float_operands.h"
#include "tests/support/riscv_forms.h"

namespace nocvp::test {
namespace {

// x2 and x8 point at the data, and x4 at the round's operands. x27 sums what jumps do not skip, x28
// counts the rounds, and x30 is for scratch. x26, x29 and x31 belong to the trap handler.
constexpr const char* kFullStart = R"(
    .option norvc
    la x30, handler; csrw mtvec, x30; li x30, 0x2000; csrs mstatus, x30
    .irp n, 1,3,5,6,7,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23,24,25,26,27,29,31
    li x\n, \n
    .endr
    la x2, data; mv x8, x2; la x4, operands; li x28, 20
)";

constexpr const char* kFullEnd = R"(
    addi x4, x4, 480; addi x28, x28, -1; beqz x28, 1f; j round
1:  csrci mstatus, 8; csrr x30, fcsr
    .irp n, 0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23,24,25,26,27,28,29,30,31
    store x\n, 768 + 8 * \n(x2); fsd f\n, 1024 + 8 * \n(x2)
    .endr
    addi a0, x2, -2048; addi a1, x2, 1280; li a2, 0x10000000
1:  lw a3, 0(a0); li a4, 28
2:  srl a5, a3, a4; andi a5, a5, 15; addi a5, a5, 'a'; sb a5, 0(a2); addi a4, a4, -4; bgez a4, 2b
    li a5, 10; sb a5, 0(a2); addi a0, a0, 4; bltu a0, a1, 1b
    li a0, 0x100000; li a1, 0x5555; sw a1, 0(a0)
3:  j 3b
    .option rvc; .balign 4; .option norvc
handler:
    csrr x26, mcause; rori x29, x29, 5; add x29, x29, x26; bltz x26, 1f
    csrr x26, mepc; xor x29, x29, x26; addi x26, x26, 4; csrw mepc, x26; mret
1:  csrr x26, mepc; add x29, x29, x26; csrr x26, minstret; xor x29, x29, x26
    li x31, 0x0200bff8; lw x26, 0(x31); add x29, x29, x26
    andi x31, x29, 0x1ff; add x26, x26, x31; addi x26, x26, 100
    li x31, 0x02004000; sw x26, 0(x31); mret
    .data; .balign 4096; .zero 2048
data:
)";

class FullProgramWriter {
 public:
  FullProgramWriter(unsigned width, unsigned seed)
      : width_(width), dice_(seed), singles_(seed), doubles_(~seed) {}

  std::string write(bool with_timer) {
    line(fmt::format(
        R"(.macro load r, m; l{0} \r, \m; .endm; .macro store r, m; s{0} \r, \m; .endm)",
        width_ == 32 ? 'w' : 'd'));
    line(kFullStart);
    if (with_timer) {
      line("li x30, 0x02004000; sw zero, 0(x30); sw zero, 4(x30); li x30, 0x80; csrs mie, x30");
      line("csrsi mstatus, 8");
    }
    line("round:");
    for (unsigned pass = 0; pass < 2; ++pass) {
      for (std::vector<RiscvForm> forms = riscv_forms(width_); !forms.empty(); forms.pop_back()) {
        std::swap(forms[dice_.between(0, forms.size() - 1)], forms.back());
        write_form(forms.back());
        line(one_in(4) ? interlude() : "");
      }
    }
    line(kFullEnd);
    for (unsigned word = 0; word < 160; ++word) {
      line(fmt::format(".quad {:#x}", doubles_.next()));
    }
    write_operands();
    return text_;
  }

 private:
  void line(const std::string& code) { text_ += code + "\n"; }
  bool one_in(unsigned count) { return dice_.between(1, count) == 1; }
  int signed_bits(unsigned bits) {
    return static_cast<int>(dice_.between(0, (1U << bits) - 1)) - (1 << (bits - 1));
  }

  // Each record has a single, which is mostly boxed, a double and an integer. An instruction takes
  // its operands from records in a row, so those are often near each other.
  void write_operands() {
    line("operands:");
    std::uint32_t single = 0;
    std::uint64_t twice = 0;
    for (unsigned record = 0; record < 500; ++record) {
      single = one_in(3) ? singles_.near(single) : singles_.next();
      twice = one_in(3) ? doubles_.near(twice) : doubles_.next();
      const std::uint32_t box = one_in(16) ? ~(1U << dice_.between(0, 31)) : ~0U;
      line(fmt::format(".word {:#x}, {:#x}; .quad {:#x}, {:#x}", single, box, twice, integer()));
    }
  }

  std::uint64_t integer() {
    const std::uint64_t edge = std::uint64_t{1} << (one_in(2) ? 31 : width_ - 1);
    switch (dice_.between(0, 7)) {
      case 0: return edge - dice_.between(0, 1);
      case 1: return -std::uint64_t{dice_.between(0, 1)};
      case 2: return doubles_.next();
      default: return doubles_.integer();
    }
  }

  std::string target() {
    const unsigned index = dice_.between(0, 25);
    return fmt::format("x{}", index == 2 || index == 4 || index == 8 ? 9 : index);
  }
  std::string short_register() { return fmt::format("x{}", dice_.between(9, 15)); }
  std::string float_register() { return fmt::format("f{}", dice_.between(0, 31)); }

  // Most sources are loaded afresh, or else they would all soon be NaNs and zeros.
  std::string fresh(const std::string& name, const char* load, unsigned offset) {
    if (!one_in(4)) {
      line(fmt::format("{} {}, {}(x4)", load, name, 24 * record_++ + offset));
    }
    return name;
  }

  // The letters are those of RiscvForm.
  std::string operand(char letter) {
    switch (letter) {
      case 'd': return result_ = target();
      case 'D': return result_ = fresh(short_register(), "load", 16);
      case 'e': return result_ = float_register();
      case 'E': return result_ = fmt::format("f{}", dice_.between(8, 15));
      case 's': return fresh(target(), "load", 16);
      case 'S': return fresh(short_register(), "load", 16);
      case 'f': return fresh(float_register(), "fld", 0);
      case 'g': return fresh(float_register(), "fld", 8);
      case 'r': return one_in(2) ? "" : dice_.one_of({",rne", ",rtz", ",rdn", ",rup", ",rmm"});
      case 'i': return std::to_string(signed_bits(12));
      case 'u': return std::to_string(dice_.between(0, 0xfffff));
      case 'k': return std::to_string(signed_bits(6));
      case 'h':
      case 'H': return std::to_string(dice_.between(letter == 'H' ? 1 : 0, width_ - 1));
      case 'w':
      case 'W': return std::to_string(dice_.between(letter == 'W' ? 1 : 0, 31));
      case 'm': return fmt::format("{}(sp)", dice_.between(0, 760));
      case 'p': return fmt::format("{}(s0)", 4 * dice_.between(0, 31));
      case 'q': return fmt::format("{}(s0)", 8 * dice_.between(0, 31));
      case 'P': return fmt::format("{}(sp)", 4 * dice_.between(0, 63));
      case 'Q': return fmt::format("{}(sp)", 8 * dice_.between(0, 63));
      case 'a': line(fmt::format("addi ra, sp, {}", 8 * dice_.between(0, 90))); return "(ra)";
      default: return {letter};
    }
  }

  void write_form(const RiscvForm& form) {
    result_.clear();
    record_ = dice_.between(0, 80);
    std::string code = form.mnemonic + " ";
    for (const char letter : form.operands) {
      code += operand(letter);
    }
    if (code.rfind("sc.", 0) == 0) {
      // This one succeeds, and leaves no reservation for the next.
      line(fmt::format("lr{0} x30, (ra); sc{0} x30, x4, (ra); add x27, x27, x30",
                       form.mnemonic.substr(2)));
      line(one_in(2) ? "" : fmt::format("lr{} x30, (ra)", form.mnemonic.substr(2)));
    }
    if (form.mnemonic == "ctzw") {
      // The ctzw of QEMU 7.2 counts on into the upper half, so that half begins with a one.
      line(fmt::format("bseti {0}, {0}, 32", code.substr(code.find(',') + 1)));
    }
    line(form.extensions[0] == "c" ? compressed(code) : code);
    if (!result_.empty() && !one_in(4)) {
      fold_result();
    }
    if (code[0] == 'f' && one_in(2)) {
      line(fmt::format("csrrwi x1, fflags, {}", dice_.between(0, 1)));
      fold("x1");
    }
  }

  static std::string compressed(const std::string& code) {
    return ".option rvc; " + code + "; .option norvc";
  }

  void fold_result() {
    if (result_[0] == 'x') {
      fold(result_);
      return;
    }
    line(fmt::format("fsd {}, 768(sp); load x1, 768(sp); lw x30, 772(sp); sh1add x1, x30, x1",
                     result_));
    fold("x1");
  }

  // Each few results have a word of their own below the data, which tells where a difference began.
  void fold(const std::string& name) {
    line(fmt::format("load x30, {0}(sp); rori x30, x30, 7; add x30, x30, {1}; store x30, {0}(sp)",
                     8 * (folds_++ / 2 % 256) - 2048, name));
  }

  std::string interlude() {
    const std::string skipped = fmt::format("; addi x27, x27, {}; 1:", signed_bits(12));
    const std::string rd = short_register();
    record_ = dice_.between(0, 80);
    switch (dice_.between(0, 11)) {
      case 0: return "jal " + target() + ", 1f" + skipped;
      case 1: return "la x1, 1f + 3; jalr " + target() + ", -2(x1)" + skipped;
      case 2: return "la x3, 1f; " + compressed(dice_.one_of({"c.jr x3", "c.jalr x3"})) + skipped;
      case 3:
        return compressed(dice_.one_of({"c.j", width_ == 32 ? "c.jal" : "c.j", "c.beqz " + rd + ",",
                                        "c.bnez " + rd + ","}) +
                          " 1f") +
               skipped;
      case 4:
        return compressed(fmt::format("c.addi16sp sp, {}; c.addi4spn {}, sp, {}; c.mv sp, s0",
                                      16 * (signed_bits(6) | 1), rd, 4 * dice_.between(1, 255)));
      case 5: return fmt::format("csrrwi {}, frm, {}", rd, one_in(2) ? 0 : dice_.between(1, 4));
      case 6: return fmt::format("li x30, 5; remu x30, x28, x30; csrrw {}, frm, x30", rd);
      case 7: return fmt::format("andi x30, {0}, -0x81; csrrw {0}, fcsr, x30", rd);
      case 8:
        return dice_.one_of({"csrrw", "csrrs", "csrrc"}) + " " + rd +
               dice_.one_of({", mscratch, ", ", fflags, "}) + operand('s');
      case 9:
        return dice_.one_of(
            {"ecall", "fence", ".4byte 0xffffffff", "fld f1, 16(zero)", "fsd f1, 16(zero)"});
      default:
        return dice_.one_of({"beq ", "bne ", "blt ", "bge ", "bltu ", "bgeu "}) + operand('s') +
               ", " + operand('s') + ", 1f" + skipped;
    }
  }

  unsigned width_;
  Dice dice_;
  FloatOperands<std::uint32_t> singles_;
  FloatOperands<std::uint64_t> doubles_;
  std::string text_;
  std::string result_;
  unsigned record_ = 0;
  int folds_ = 0;
};

}  // namespace

std::string random_full_program(unsigned width, unsigned seed, bool with_timer) {
  return FullProgramWriter(width, seed).write(with_timer);
}

}  // namespace nocvp::test
