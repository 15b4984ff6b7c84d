// This file holds what a Hart shows a debugger and a profiler.

#include <fmt/format.h>

#include <map>

#include "hw/pe/riscv/arithmetic.h"
#include "hw/pe/riscv/hart.h"

namespace nocvp::riscv {
namespace {

// These are GDB's register numbers.
constexpr unsigned kPcNumber = 32;
constexpr unsigned kFirstCsrNumber = 65;

// The ABI names of x0 to x31. The last entry is for kDiscardRegister, which stands for x0.
constexpr std::array kRegisterNames{"zero", "ra", "sp", "gp", "tp", "t0",  "t1", "t2", "s0",
                                    "s1",   "a0", "a1", "a2", "a3", "a4",  "a5", "a6", "a7",
                                    "s2",   "s3", "s4", "s5", "s6", "s7",  "s8", "s9", "s10",
                                    "s11",  "t3", "t4", "t5", "t6", "zero"};

// The mnemonics are in the order of Operation.
constexpr std::array kMnemonics{
    "lui",       "auipc",     "addi",     "slti",     "sltiu",   "xori",      "ori",
    "andi",      "slli",      "srli",     "srai",     "add",     "sub",       "sll",
    "slt",       "sltu",      "xor",      "srl",      "sra",     "or",        "and",
    "mul",       "mulh",      "mulhsu",   "mulhu",    "div",     "divu",      "rem",
    "remu",      "fence",     "fence.i",  "jal",      "jalr",    "beq",       "bne",
    "blt",       "bge",       "bltu",     "bgeu",     "lb",      "lh",        "lw",
    "lbu",       "lhu",       "sb",       "sh",       "sw",      "lr.w",      "sc.w",
    "amoswap.w", "amoadd.w",  "amoxor.w", "amoand.w", "amoor.w", "amomin.w",  "amomax.w",
    "amominu.w", "amomaxu.w", "csrrw",    "csrrs",    "csrrc",   "csrrwi",    "csrrsi",
    "csrrci",    "ecall",     "ebreak",   "mret",     "wfi",     "cbo.inval", "cbo.clean",
    "cbo.flush", "illegal"};
static_assert(kMnemonics.size() == raw(Operation::kIllegal) + 1);

std::map<unsigned, std::string> named_csrs() {
  std::map<unsigned, std::string> names{
      {0x300, "mstatus"},    {0x301, "misa"},          {0x304, "mie"},       {0x305, "mtvec"},
      {0x306, "mcounteren"}, {0x320, "mcountinhibit"}, {0x340, "mscratch"},  {0x341, "mepc"},
      {0x342, "mcause"},     {0x343, "mtval"},         {0x344, "mip"},       {0xb00, "mcycle"},
      {0xb02, "minstret"},   {0xb80, "mcycleh"},       {0xb82, "minstreth"}, {0xf14, "mhartid"}};
  for (unsigned entry = 0; entry < Pmp::kEntries; ++entry) {
    names[0x3a0 + entry / 4] = fmt::format("pmpcfg{}", entry / 4);
    names[0x3b0 + entry] = fmt::format("pmpaddr{}", entry);
  }
  return names;
}

std::string csr_operands(const Instruction& instruction) {
  static const std::map<unsigned, std::string> names = named_csrs();
  const auto name = names.find(instruction.immediate);
  return fmt::format(
      " {},{},{}", kRegisterNames[instruction.rd],
      name == names.end() ? fmt::format("{:#x}", instruction.immediate) : name->second,
      instruction.operation >= Operation::kCsrrwi ? std::to_string(instruction.rs1)
                                                  : kRegisterNames[instruction.rs1]);
}

std::string operands(const Instruction& instruction, std::uint32_t address) {
  const Operation operation = instruction.operation;
  const char* const rd = kRegisterNames[instruction.rd];
  const char* const rs1 = kRegisterNames[instruction.rs1];
  const char* const rs2 = kRegisterNames[instruction.rs2];
  const auto offset = static_cast<std::int32_t>(instruction.immediate);
  if (operation <= Operation::kAuipc) {
    return fmt::format(" {},{:#x}", rd, instruction.immediate >> 12);
  }
  if (operation <= Operation::kRemu) {
    return fmt::format(" {},{},{}", rd, rs1,
                       operation <= Operation::kSrai
                           ? std::to_string(operation == Operation::kSrai ? offset % 32 : offset)
                           : rs2);
  }
  if (operation == Operation::kJal) {
    return fmt::format(" {},{:#x}", rd, address + instruction.immediate);
  }
  if (is_branch(operation)) {
    return fmt::format(" {},{},{:#x}", rs1, rs2, address + instruction.immediate);
  }
  if (operation == Operation::kJalr || is_load(operation) || is_store(operation)) {
    return fmt::format(" {},{}({})", is_store(operation) ? rs2 : rd, offset, rs1);
  }
  if (is_atomic(operation)) {
    return operation == Operation::kLr ? fmt::format(" {},({})", rd, rs1)
                                       : fmt::format(" {},{},({})", rd, rs2, rs1);
  }
  if (is_between(operation, Operation::kCboInval, Operation::kCboFlush)) {
    return fmt::format(" ({})", rs1);
  }
  return is_csr(operation) ? csr_operands(instruction) : "";
}

}  // namespace

std::string Hart::disassemble(std::uint32_t bits, std::uint32_t address) const {
  const Instruction instruction = decode(bits);
  return kMnemonics[raw(instruction.operation)] + operands(instruction, address);
}

std::optional<NextInstruction> Hart::next_instruction() const {
  if (state_.asleep || takes_interrupt() || state_.waits_on_bus) {
    return std::nullopt;
  }
  const Instruction next = fetch(state_.pc, state_.csrs.privilege()).value_or(Instruction{});
  const Operation operation = next.operation;
  const std::uint32_t bits = next.length == 2 ? next.bits & 0xffff : next.bits;
  if (is_atomic(operation)) {
    return NextInstruction{
        bits, operation != Operation::kSc, operation != Operation::kLr, {state_.x[next.rs1], 4}};
  }
  const bool accesses = is_load(operation) || is_store(operation);
  return NextInstruction{
      bits,
      is_load(operation),
      is_store(operation),
      {state_.x[next.rs1] + next.immediate, accesses ? access_bytes(operation) : 0}};
}

RegisterMap Hart::register_map() const {
  RegisterMap map{"riscv:rv32", false, {}};
  for (unsigned number = 0; number <= kPcNumber; ++number) {
    map.registers.push_back({"org.gnu.gdb.riscv.cpu",
                             number == kPcNumber ? "pc" : kRegisterNames[number], number, true});
  }
  for (const auto& [number, name] : named_csrs()) {
    map.registers.push_back({"org.gnu.gdb.riscv.csr", name, kFirstCsrNumber + number, false});
  }
  return map;
}

std::uint32_t Hart::read_register(unsigned number) const {
  if (number >= kFirstCsrNumber) {
    return state_.csrs.read(number - kFirstCsrNumber, csr_inputs()).value_or(0);
  }
  return number < kPcNumber ? state_.x[number] : state_.pc;
}

void Hart::write_register(unsigned number, std::uint32_t value) {
  if (number >= kFirstCsrNumber) {
    state_.csrs.write(number - kFirstCsrNumber, value, csr_inputs());
    protection_changed();
  } else if (number == kPcNumber) {
    state_.pc = value & ~1U;
    state_.asleep = false;
  } else if (number != 0 && number < kPcNumber) {
    state_.x[number] = value;
  }
}

}  // namespace nocvp::riscv
