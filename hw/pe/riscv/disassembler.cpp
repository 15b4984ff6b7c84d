#include "hw/pe/riscv/disassembler.h"

#include <fmt/format.h>

#include <array>

#include "hw/pe/riscv/arithmetic.h"
#include "hw/pe/riscv/encodings.h"

namespace nocvp::riscv {
namespace {

std::string_view mnemonic(const Instruction& instruction, Isa isa) {
  const Encoding* const encoding =
      instruction.length == 4 && instruction.operation != Operation::kIllegal
          ? find_encoding(instruction.bits, isa.xlen)
          : nullptr;
  return encoding != nullptr ? encoding->name : name_of(instruction.operation);
}

std::string csr_name(unsigned number) {
  static const std::map<unsigned, std::string> names = named_csrs({32, Isa::kEveryExtension});
  const auto name = names.find(number);
  return name == names.end() ? fmt::format("{:#x}", number) : name->second;
}

std::string float_operands(const Instruction& instruction, Isa isa) {
  constexpr std::array kRoundings{",rne", ",rtz", ",rdn", ",rup", ",rmm", ",5", ",6", ""};
  const Operation operation = instruction.operation;
  const Layout layout = find_encoding(instruction.bits, isa.xlen)->layout;
  std::string text =
      fmt::format(" {},{}",
                  (float_gives_integer(operation) ? integer_register_name
                                                  : float_register_name)(instruction.rd),
                  (float_reads_integer(operation) ? integer_register_name
                                                  : float_register_name)(instruction.rs1));
  if (layout != Layout::kUnary && layout != Layout::kRoundedOne) {
    text += fmt::format(",{}", float_register_name(instruction.rs2));
  }
  if (layout == Layout::kFused) {
    text += fmt::format(",{}", float_register_name(instruction.immediate));
  }
  // A double holds every single and every 32-bit integer, so assemblers leave that mode out.
  const bool is_exact = instruction.is_double && instruction.rs2 < 2 && instruction.rounding == 0 &&
                        is_between(operation, Operation::kFcvtFloat, Operation::kFcvtFromInteger);
  const bool rounds = layout != Layout::kUnary && layout != Layout::kRegisters && !is_exact;
  return text + (rounds ? kRoundings.at(instruction.rounding) : "");
}

std::string access_operands(const Instruction& instruction) {
  const Operation operation = instruction.operation;
  const auto name = is_float_access(operation) ? float_register_name : integer_register_name;
  return fmt::format(" {},{}({})", name(is_store(operation) ? instruction.rs2 : instruction.rd),
                     as_signed(instruction.immediate), integer_register_name(instruction.rs1));
}

std::string operands(const Instruction& instruction, std::uint32_t address, Isa isa) {
  const Operation operation = instruction.operation;
  const char* const rd = integer_register_name(instruction.rd);
  const char* const rs1 = integer_register_name(instruction.rs1);
  const char* const rs2 = integer_register_name(instruction.rs2);
  if (operation <= Operation::kAuipc) {
    return fmt::format(" {},{:#x}", rd, instruction.immediate >> 12);
  }
  if (operation <= Operation::kRev8) {
    return fmt::format(" {},{}", rd, rs1);
  }
  if (operation <= Operation::kRemu) {
    return fmt::format(
        " {},{},{}", rd, rs1,
        takes_immediate(operation) ? std::to_string(as_signed(instruction.immediate)) : rs2);
  }
  if (is_float_arithmetic(operation)) {
    return float_operands(instruction, isa);
  }
  if (operation == Operation::kJal) {
    return fmt::format(" {},{:#x}", rd, address + instruction.immediate);
  }
  if (is_branch(operation)) {
    return fmt::format(" {},{},{:#x}", rs1, rs2, address + instruction.immediate);
  }
  if (operation == Operation::kJalr || is_load(operation) || is_store(operation)) {
    return access_operands(instruction);
  }
  if (is_atomic(operation)) {
    return operation == Operation::kLr ? fmt::format(" {},({})", rd, rs1)
                                       : fmt::format(" {},{},({})", rd, rs2, rs1);
  }
  if (is_csr(operation)) {
    return fmt::format(" {},{},{}", rd, csr_name(instruction.immediate),
                       operation >= Operation::kCsrrwi ? std::to_string(instruction.rs1) : rs1);
  }
  return is_between(operation, Operation::kCboInval, Operation::kCboFlush)
             ? fmt::format(" ({})", rs1)
             : "";
}

// Instructions, and groups of them, that no hart of ours has.
struct ForeignEncoding {
  std::uint32_t mask;
  std::uint32_t bits;
  const char* what;
};

constexpr std::array<ForeignEncoding, 22> kForeignEncodings{{
    {0xffff'ffff, 0x1020'0073, "sret, of supervisor mode"},
    {0xfe00'7fff, 0x1200'0073, "sfence.vma, of supervisor mode"},
    {0xfff0'7fff, 0x0040'200f, "cbo.zero, of the extension Zicboz"},
    {0xfe00'707f, 0x0a00'1033, "clmul, of the extension Zbc"},
    {0xfe00'707f, 0x0a00'2033, "clmulr, of the extension Zbc"},
    {0xfe00'707f, 0x0a00'3033, "clmulh, of the extension Zbc"},
    {0xfe00'4077, 0x0800'4033, "a pack instruction, of the extension Zbkb"},
    {0xf800'007f, 0x2800'002f, "amocas, of the extension Zacas"},
    {0x0000'007f, 0x0000'0057, "a vector instruction, of the extension V"},
    {0x0000'705f, 0x0000'1007, "a half-precision load or store, of the extension Zfh"},
    {0x0000'705f, 0x0000'4007, "a quad-precision load or store, of the extension Q"},
    {0x0000'005f, 0x0000'0007, "a vector load or store, of the extension V"},
    {0x0600'007f, 0x0400'0053, "a half-precision instruction, of the extension Zfh"},
    {0x0600'0073, 0x0400'0043, "a half-precision instruction, of the extension Zfh"},
    {0x0600'007f, 0x0600'0053, "a quad-precision instruction, of the extension Q"},
    {0x0600'0073, 0x0600'0043, "a quad-precision instruction, of the extension Q"},
    {0x0000'007f, 0x0000'000b, "an instruction of the opcode custom-0"},
    {0x0000'007f, 0x0000'002b, "an instruction of the opcode custom-1"},
    {0x0000'007f, 0x0000'005b, "an instruction of the opcode custom-2"},
    {0x0000'007f, 0x0000'007b, "an instruction of the opcode custom-3"},
    {0x0000'f003, 0x0000'8000, "a short load or store, of the extension Zcb"},
    {0x0000'fc43, 0x0000'9c41, "a short operation, of the extension Zcb"},
}};

std::string explain_unknown(std::uint32_t bits, Isa isa) {
  const Isa other{isa.is_64() ? 32U : 64U, Isa::kEveryExtension};
  if (const Instruction known = decode(bits, other); known.operation != Operation::kIllegal) {
    return fmt::format("{}, of RV{}, and the PE is {}", mnemonic(known, other), other.xlen,
                       isa.name());
  }
  for (const ForeignEncoding& foreign : kForeignEncodings) {
    if ((bits & foreign.mask) == foreign.bits) {
      return fmt::format("{}, which nocvp does not model; build the program without it",
                         foreign.what);
    }
  }
  return "no instruction that nocvp knows; the program may have run into data";
}

std::string why_refused(const Instruction& instruction, const CsrFile& csrs) {
  const Operation operation = instruction.operation;
  const bool needs_float = is_float_arithmetic(operation) || is_float_access(operation) ||
                           (is_csr(operation) && instruction.immediate - csr::kFflags < 3);
  if (needs_float && !csrs.float_is_on()) {
    return "the floating-point unit is off; pe.isa must have F, and the startup code must set "
           "mstatus.FS";
  }
  if (is_float_arithmetic(operation)) {
    return "its rounding mode does not exist";
  }
  if (csrs.privilege() == Privilege::kUser) {
    return "user mode may not execute it";
  }
  return is_csr(operation) ? "that CSR does not exist, or cannot be written"
                           : "the chip has no memory that a cache could hold";
}

}  // namespace

// kDiscardRegister stands for x0.
const char* integer_register_name(unsigned number) {
  constexpr std::array kNames{"zero", "ra", "sp", "gp", "tp",  "t0",  "t1", "t2", "s0", "s1", "a0",
                              "a1",   "a2", "a3", "a4", "a5",  "a6",  "a7", "s2", "s3", "s4", "s5",
                              "s6",   "s7", "s8", "s9", "s10", "s11", "t3", "t4", "t5", "t6"};
  return kNames.at(number % kDiscardRegister);
}

const char* float_register_name(unsigned number) {
  constexpr std::array kNames{"ft0", "ft1", "ft2",  "ft3",  "ft4", "ft5", "ft6",  "ft7",
                              "fs0", "fs1", "fa0",  "fa1",  "fa2", "fa3", "fa4",  "fa5",
                              "fa6", "fa7", "fs2",  "fs3",  "fs4", "fs5", "fs6",  "fs7",
                              "fs8", "fs9", "fs10", "fs11", "ft8", "ft9", "ft10", "ft11"};
  return kNames.at(number);
}

std::map<unsigned, std::string> named_csrs(Isa isa) {
  std::map<unsigned, std::string> names{
      {0x300, "mstatus"},    {0x301, "misa"},          {0x304, "mie"},      {0x305, "mtvec"},
      {0x306, "mcounteren"}, {0x320, "mcountinhibit"}, {0x340, "mscratch"}, {0x341, "mepc"},
      {0x342, "mcause"},     {0x343, "mtval"},         {0x344, "mip"},      {0xb00, "mcycle"},
      {0xb02, "minstret"},   {0xf14, "mhartid"}};
  if (!isa.is_64()) {
    names.insert({{0xb80, "mcycleh"}, {0xb82, "minstreth"}});
  }
  if (isa.has(Extension::kF)) {
    names.insert({{csr::kFflags, "fflags"}, {csr::kFrm, "frm"}, {csr::kFcsr, "fcsr"}});
  }
  for (unsigned entry = 0; entry < Pmp::kEntries; ++entry) {
    const unsigned config = isa.is_64() ? entry / 8 * 2 : entry / 4;
    names[0x3a0 + config] = fmt::format("pmpcfg{}", config);
    names[0x3b0 + entry] = fmt::format("pmpaddr{}", entry);
  }
  return names;
}

std::string disassemble_instruction(std::uint32_t bits, std::uint32_t address, Isa isa) {
  const Instruction instruction = decode(bits, isa);
  return std::string(mnemonic(instruction, isa)) + operands(instruction, address, isa);
}

std::string explain_illegal(std::uint32_t bits, Isa isa, const CsrFile& csrs) {
  const std::string shown = fmt::format("{:#0{}x} is ", bits, is_compressed(bits) ? 6 : 10);
  const Isa full{isa.xlen, Isa::kEveryExtension};
  const Instruction known = decode(bits, full);
  if (known.operation == Operation::kIllegal) {
    return shown + explain_unknown(bits, isa);
  }
  const bool lacks_compression = known.length == 2 && !isa.has(Extension::kC);
  const Extension extension = lacks_compression ? Extension::kC : known.extension;
  const std::string name(mnemonic(known, full));
  if (!isa.has(extension)) {
    const unsigned implied = extension == Extension::kD ? Isa::bit_of(Extension::kF) : 0;
    return fmt::format("{}{}, of the extension {}, which {} lacks; set pe.isa to {}", shown, name,
                       name_of(extension), isa.name(),
                       Isa{isa.xlen, isa.extensions | Isa::bit_of(extension) | implied}.name());
  }
  const std::string origin =
      is_csr(known.operation)
          ? fmt::format(" on {}, of the extension Zicsr", csr_name(known.immediate))
          : fmt::format(", of the extension {}", name_of(extension));
  return fmt::format("{}{}{}, but {}", shown, name,
                     known.operation > Operation::kEbreak ? "" : origin, why_refused(known, csrs));
}

}  // namespace nocvp::riscv
