// This file holds what a Plasma shows a debugger and a profiler.

#include <fmt/format.h>

#include <map>

#include "hw/pe/mips/plasma.h"

namespace nocvp::mips {
namespace {

// GDB's register numbers. GDB insists on floating-point registers, which read as zero.
enum DebugNumber : std::uint8_t {
  kStatusNumber = 32,
  kLoNumber,
  kHiNumber,
  kBadAddressNumber,
  kCauseNumber,
  kPcNumber,
  kFirstFloat,
  kEpcNumber = 72
};

constexpr std::array kNames{"zero", "at", "v0", "v1", "a0", "a1", "a2", "a3", "t0", "t1", "t2",
                            "t3",   "t4", "t5", "t6", "t7", "s0", "s1", "s2", "s3", "s4", "s5",
                            "s6",   "s7", "t8", "t9", "k0", "k1", "gp", "sp", "s8", "ra"};

// Returns an instruction's mnemonic and a letter for each operand: s, t and d are the registers rs,
// rt and rd; h is the shift; i and u are the immediate, signed and unsigned; b and j are the target
// of a branch and of a jump; and c is a register of coprocessor 0.
std::string_view form_of(Word word) {
  static const std::map<unsigned, std::string_view> by_opcode{
      {kJ, "j j"},           {kJal, "jal j"},
      {kBeq, "beq s,t,b"},   {kBne, "bne s,t,b"},
      {kBlez, "blez s,b"},   {kBgtz, "bgtz s,b"},
      {kAddi, "addi t,s,i"}, {kAddiu, "addiu t,s,i"},
      {kSlti, "slti t,s,i"}, {kSltiu, "sltiu t,s,i"},
      {kAndi, "andi t,s,u"}, {kOri, "ori t,s,u"},
      {kXori, "xori t,s,u"}, {kLui, "lui t,u"},
      {kLb, "lb t,i(s)"},    {kLh, "lh t,i(s)"},
      {kLwl, "lwl t,i(s)"},  {kLw, "lw t,i(s)"},
      {kLbu, "lbu t,i(s)"},  {kLhu, "lhu t,i(s)"},
      {kLwr, "lwr t,i(s)"},  {kSb, "sb t,i(s)"},
      {kSh, "sh t,i(s)"},    {kSwl, "swl t,i(s)"},
      {kSw, "sw t,i(s)"},    {kSwr, "swr t,i(s)"}};
  static const std::map<unsigned, std::string_view> by_function{
      {kSll, "sll d,t,h"},   {kSrl, "srl d,t,h"},   {kSra, "sra d,t,h"}, {kSllv, "sllv d,t,s"},
      {kSrlv, "srlv d,t,s"}, {kSrav, "srav d,t,s"}, {kJr, "jr s"},       {kJalr, "jalr d,s"},
      {kSyscall, "syscall"}, {kBreak, "break"},     {kMfhi, "mfhi d"},   {kMthi, "mthi s"},
      {kMflo, "mflo d"},     {kMtlo, "mtlo s"},     {kMult, "mult s,t"}, {kMultu, "multu s,t"},
      {kDiv, "div s,t"},     {kDivu, "divu s,t"},   {kAdd, "add d,s,t"}, {kAddu, "addu d,s,t"},
      {kSub, "sub d,s,t"},   {kSubu, "subu d,s,t"}, {kAnd, "and d,s,t"}, {kOr, "or d,s,t"},
      {kXor, "xor d,s,t"},   {kNor, "nor d,s,t"},   {kSlt, "slt d,s,t"}, {kSltu, "sltu d,s,t"}};
  static const std::map<unsigned, std::string_view> by_rt{
      {0, "bltz s,b"}, {1, "bgez s,b"}, {16, "bltzal s,b"}, {17, "bgezal s,b"}};
  static const std::map<unsigned, std::string_view> by_rs{{0, "mfc0 t,c"}, {4, "mtc0 t,c"}};
  static const std::map<unsigned, std::string_view> whole{
      {0, "nop"}, {kRfe, "rfe"}, {kWait, "wait"}};
  const auto find = [](const auto& forms, unsigned key) {
    const auto form = forms.find(key);
    return form == forms.end() ? std::string_view("illegal") : form->second;
  };
  if (whole.count(word.bits) != 0) {
    return find(whole, word.bits);
  }
  switch (word.opcode()) {
    case kSpecial: return find(by_function, word.function());
    case kRegimm: return find(by_rt, word.rt());
    case kCop0: return find(by_rs, word.rs());
    default: return find(by_opcode, word.opcode());
  }
}

std::string operand_text(char letter, Word word, std::uint32_t address) {
  switch (letter) {
    case 's': return kNames[word.rs()];
    case 't': return kNames[word.rt()];
    case 'd': return kNames[word.rd()];
    case 'h': return fmt::format("{:#x}", word.shift());
    case 'i': return std::to_string(word.offset());
    case 'u': return fmt::format("{:#x}", word.immediate());
    case 'b': return fmt::format("{:#x}", word.branch_target(address));
    case 'j': return fmt::format("{:#x}", word.jump_target(address));
    case 'c': return fmt::format("${}", word.rd());
    default: return {letter};
  }
}

}  // namespace

std::string Plasma::disassemble(std::uint32_t bits, std::uint32_t address) const {
  const std::string_view form = form_of({bits});
  std::string text(form.substr(0, form.find(' ')));
  for (const char letter : form.substr(text.size())) {
    text += operand_text(letter, {bits}, address);
  }
  return text;
}

std::optional<NextInstruction> Plasma::next_instruction() const {
  if (state_.asleep || state_.waits_on_bus || takes_interrupt()) {
    return std::nullopt;
  }
  const Word word = fetch().value_or(Word{~0U});
  const std::uint32_t address = physical(state_.r[word.rs()] + word.offset(), 1).value_or(0);
  return NextInstruction{word.bits,
                         word.is_load(),
                         word.is_store(),
                         {word.is_partial() ? address & ~3U : address, word.access_bytes()}};
}

RegisterMap Plasma::register_map() const {
  RegisterMap map{"mips:3000", true, {}};
  const auto add = [&](const char* feature, std::string name, unsigned number) {
    map.registers.push_back({feature, std::move(name), number, number <= kPcNumber});
  };
  for (unsigned number = 0; number < 32; ++number) {
    add("org.gnu.gdb.mips.cpu", fmt::format("r{}", number), number);
    add("org.gnu.gdb.mips.fpu", fmt::format("f{}", number), kFirstFloat + number);
  }
  add("org.gnu.gdb.mips.cpu", "lo", kLoNumber);
  add("org.gnu.gdb.mips.cpu", "hi", kHiNumber);
  add("org.gnu.gdb.mips.cpu", "pc", kPcNumber);
  add("org.gnu.gdb.mips.cp0", "status", kStatusNumber);
  add("org.gnu.gdb.mips.cp0", "badvaddr", kBadAddressNumber);
  add("org.gnu.gdb.mips.cp0", "cause", kCauseNumber);
  add("org.gnu.gdb.mips.fpu", "fcsr", kFirstFloat + 32);
  add("org.gnu.gdb.mips.fpu", "fir", kFirstFloat + 33);
  unsigned number = kEpcNumber;
  for (const char* name : {"epc", "prid", "vector", "page_start", "page_bytes", "open_devices"}) {
    add("nocvp.plasma", name, number++);
  }
  return map;
}

std::uint32_t Plasma::read_register(unsigned number) const {
  switch (number) {
    case kStatusNumber: return read_control(kStatus);
    case kLoNumber: return state_.lo;
    case kHiNumber: return state_.hi;
    case kBadAddressNumber: return read_control(kBadAddress);
    case kCauseNumber: return read_control(kCause);
    case kPcNumber: return pc();
    default: break;
  }
  if (number >= kEpcNumber) {
    return read_control(number - kEpcNumber + kEpc);
  }
  return number < 32 ? state_.r[number] : 0;
}

void Plasma::write_register(unsigned number, std::uint32_t value) {
  switch (number) {
    case 0: return;
    case kStatusNumber: state_.control[kStatus] = value; return;
    case kLoNumber: state_.lo = value; return;
    case kHiNumber: state_.hi = value; return;
    case kBadAddressNumber: state_.control[kBadAddress] = value; return;
    case kCauseNumber: state_.control[kCause] = value; return;
    case kPcNumber:
      state_.pc += value - pc();
      state_.next_pc = state_.pc + 4;
      state_.in_delay_slot = state_.asleep = false;
      return;
    default: break;
  }
  if (number < 32) {
    state_.r[number] = value;
  } else if (number >= kEpcNumber && number - kEpcNumber + kEpc < kControls) {
    const unsigned index = number - kEpcNumber + kEpc;
    state_.control[index] = index == kOpenDevices ? value : value & ~3U;
  }
}

}  // namespace nocvp::mips
