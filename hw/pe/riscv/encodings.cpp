#include "hw/pe/riscv/encodings.h"

#include <algorithm>
#include <array>
#include <vector>

namespace nocvp::riscv {
namespace {

using Op = Operation;

constexpr std::array<Encoding, 205> kEncodings{{
    // The base instructions
    {"lui", 0x0000'0037, Layout::kUpper, Op::kLui},
    {"auipc", 0x0000'0017, Layout::kUpper, Op::kAuipc},
    {"jal", 0x0000'006f, Layout::kJump, Op::kJal},
    {"jalr", 0x0000'0067, Layout::kImmediate, Op::kJalr},
    {"beq", 0x0000'0063, Layout::kBranch, Op::kBeq},
    {"bne", 0x0000'1063, Layout::kBranch, Op::kBne},
    {"blt", 0x0000'4063, Layout::kBranch, Op::kBlt},
    {"bge", 0x0000'5063, Layout::kBranch, Op::kBge},
    {"bltu", 0x0000'6063, Layout::kBranch, Op::kBltu},
    {"bgeu", 0x0000'7063, Layout::kBranch, Op::kBgeu},
    {"lb", 0x0000'0003, Layout::kImmediate, Op::kLb},
    {"lh", 0x0000'1003, Layout::kImmediate, Op::kLh},
    {"lw", 0x0000'2003, Layout::kImmediate, Op::kLw},
    {"lbu", 0x0000'4003, Layout::kImmediate, Op::kLbu},
    {"lhu", 0x0000'5003, Layout::kImmediate, Op::kLhu},
    {"sb", 0x0000'0023, Layout::kStore, Op::kSb},
    {"sh", 0x0000'1023, Layout::kStore, Op::kSh},
    {"sw", 0x0000'2023, Layout::kStore, Op::kSw},
    {"addi", 0x0000'0013, Layout::kImmediate, Op::kAddi},
    {"slti", 0x0000'2013, Layout::kImmediate, Op::kSlti},
    {"sltiu", 0x0000'3013, Layout::kImmediate, Op::kSltiu},
    {"xori", 0x0000'4013, Layout::kImmediate, Op::kXori},
    {"ori", 0x0000'6013, Layout::kImmediate, Op::kOri},
    {"andi", 0x0000'7013, Layout::kImmediate, Op::kAndi},
    {"slli", 0x0000'1013, Layout::kShift, Op::kSlli},
    {"srli", 0x0000'5013, Layout::kShift, Op::kSrli},
    {"srai", 0x4000'5013, Layout::kShift, Op::kSrai},
    {"add", 0x0000'0033, Layout::kRegisters, Op::kAdd},
    {"sub", 0x4000'0033, Layout::kRegisters, Op::kSub},
    {"sll", 0x0000'1033, Layout::kRegisters, Op::kSll},
    {"slt", 0x0000'2033, Layout::kRegisters, Op::kSlt},
    {"sltu", 0x0000'3033, Layout::kRegisters, Op::kSltu},
    {"xor", 0x0000'4033, Layout::kRegisters, Op::kXor},
    {"srl", 0x0000'5033, Layout::kRegisters, Op::kSrl},
    {"sra", 0x4000'5033, Layout::kRegisters, Op::kSra},
    {"or", 0x0000'6033, Layout::kRegisters, Op::kOr},
    {"and", 0x0000'7033, Layout::kRegisters, Op::kAnd},
    {"ld", 0x0000'3003, Layout::kImmediate, Op::kLd, Extension::kBase, 64},
    {"lwu", 0x0000'6003, Layout::kImmediate, Op::kLwu, Extension::kBase, 64},
    {"sd", 0x0000'3023, Layout::kStore, Op::kSd, Extension::kBase, 64},
    {"addiw", 0x0000'001b, Layout::kImmediate, Op::kAddiw, Extension::kBase, 64},
    {"slliw", 0x0000'101b, Layout::kShiftWord, Op::kSlliw, Extension::kBase, 64},
    {"srliw", 0x0000'501b, Layout::kShiftWord, Op::kSrliw, Extension::kBase, 64},
    {"sraiw", 0x4000'501b, Layout::kShiftWord, Op::kSraiw, Extension::kBase, 64},
    {"addw", 0x0000'003b, Layout::kRegisters, Op::kAddw, Extension::kBase, 64},
    {"subw", 0x4000'003b, Layout::kRegisters, Op::kSubw, Extension::kBase, 64},
    {"sllw", 0x0000'103b, Layout::kRegisters, Op::kSllw, Extension::kBase, 64},
    {"srlw", 0x0000'503b, Layout::kRegisters, Op::kSrlw, Extension::kBase, 64},
    {"sraw", 0x4000'503b, Layout::kRegisters, Op::kSraw, Extension::kBase, 64},
    // Fences, cache operations, CSRs and traps
    {"fence", 0x0000'000f, Layout::kFence, Op::kFence},
    {"fence.i", 0x0000'100f, Layout::kFence, Op::kFenceI},
    {"cbo.inval", 0x0000'200f, Layout::kAddress, Op::kCboInval},
    {"cbo.clean", 0x0010'200f, Layout::kAddress, Op::kCboClean},
    {"cbo.flush", 0x0020'200f, Layout::kAddress, Op::kCboFlush},
    {"csrrw", 0x0000'1073, Layout::kImmediate, Op::kCsrrw},
    {"csrrs", 0x0000'2073, Layout::kImmediate, Op::kCsrrs},
    {"csrrc", 0x0000'3073, Layout::kImmediate, Op::kCsrrc},
    {"csrrwi", 0x0000'5073, Layout::kImmediate, Op::kCsrrwi},
    {"csrrsi", 0x0000'6073, Layout::kImmediate, Op::kCsrrsi},
    {"csrrci", 0x0000'7073, Layout::kImmediate, Op::kCsrrci},
    {"ecall", 0x0000'0073, Layout::kExact, Op::kEcall},
    {"ebreak", 0x0010'0073, Layout::kExact, Op::kEbreak},
    {"mret", 0x3020'0073, Layout::kExact, Op::kMret},
    {"wfi", 0x1050'0073, Layout::kExact, Op::kWfi},
    // Multiplication and division
    {"mul", 0x0200'0033, Layout::kRegisters, Op::kMul, Extension::kM},
    {"mulh", 0x0200'1033, Layout::kRegisters, Op::kMulh, Extension::kM},
    {"mulhsu", 0x0200'2033, Layout::kRegisters, Op::kMulhsu, Extension::kM},
    {"mulhu", 0x0200'3033, Layout::kRegisters, Op::kMulhu, Extension::kM},
    {"div", 0x0200'4033, Layout::kRegisters, Op::kDiv, Extension::kM},
    {"divu", 0x0200'5033, Layout::kRegisters, Op::kDivu, Extension::kM},
    {"rem", 0x0200'6033, Layout::kRegisters, Op::kRem, Extension::kM},
    {"remu", 0x0200'7033, Layout::kRegisters, Op::kRemu, Extension::kM},
    {"mulw", 0x0200'003b, Layout::kRegisters, Op::kMulw, Extension::kM, 64},
    {"divw", 0x0200'403b, Layout::kRegisters, Op::kDivw, Extension::kM, 64},
    {"divuw", 0x0200'503b, Layout::kRegisters, Op::kDivuw, Extension::kM, 64},
    {"remw", 0x0200'603b, Layout::kRegisters, Op::kRemw, Extension::kM, 64},
    {"remuw", 0x0200'703b, Layout::kRegisters, Op::kRemuw, Extension::kM, 64},
    // Atomics
    {"lr.w", 0x1000'202f, Layout::kReserve, Op::kLr, Extension::kA},
    {"sc.w", 0x1800'202f, Layout::kAtomic, Op::kSc, Extension::kA},
    {"amoswap.w", 0x0800'202f, Layout::kAtomic, Op::kAmoSwap, Extension::kA},
    {"amoadd.w", 0x0000'202f, Layout::kAtomic, Op::kAmoAdd, Extension::kA},
    {"amoxor.w", 0x2000'202f, Layout::kAtomic, Op::kAmoXor, Extension::kA},
    {"amoand.w", 0x6000'202f, Layout::kAtomic, Op::kAmoAnd, Extension::kA},
    {"amoor.w", 0x4000'202f, Layout::kAtomic, Op::kAmoOr, Extension::kA},
    {"amomin.w", 0x8000'202f, Layout::kAtomic, Op::kAmoMin, Extension::kA},
    {"amomax.w", 0xa000'202f, Layout::kAtomic, Op::kAmoMax, Extension::kA},
    {"amominu.w", 0xc000'202f, Layout::kAtomic, Op::kAmoMinu, Extension::kA},
    {"amomaxu.w", 0xe000'202f, Layout::kAtomic, Op::kAmoMaxu, Extension::kA},
    {"lr.d", 0x1000'302f, Layout::kReserve, Op::kLr, Extension::kA, 64},
    {"sc.d", 0x1800'302f, Layout::kAtomic, Op::kSc, Extension::kA, 64},
    {"amoswap.d", 0x0800'302f, Layout::kAtomic, Op::kAmoSwap, Extension::kA, 64},
    {"amoadd.d", 0x0000'302f, Layout::kAtomic, Op::kAmoAdd, Extension::kA, 64},
    {"amoxor.d", 0x2000'302f, Layout::kAtomic, Op::kAmoXor, Extension::kA, 64},
    {"amoand.d", 0x6000'302f, Layout::kAtomic, Op::kAmoAnd, Extension::kA, 64},
    {"amoor.d", 0x4000'302f, Layout::kAtomic, Op::kAmoOr, Extension::kA, 64},
    {"amomin.d", 0x8000'302f, Layout::kAtomic, Op::kAmoMin, Extension::kA, 64},
    {"amomax.d", 0xa000'302f, Layout::kAtomic, Op::kAmoMax, Extension::kA, 64},
    {"amominu.d", 0xc000'302f, Layout::kAtomic, Op::kAmoMinu, Extension::kA, 64},
    {"amomaxu.d", 0xe000'302f, Layout::kAtomic, Op::kAmoMaxu, Extension::kA, 64},
    // Single precision
    {"flw", 0x0000'2007, Layout::kImmediate, Op::kFlw, Extension::kF},
    {"fsw", 0x0000'2027, Layout::kStore, Op::kFsw, Extension::kF},
    {"fmadd.s", 0x0000'0043, Layout::kFused, Op::kFmadd, Extension::kF},
    {"fmsub.s", 0x0000'0047, Layout::kFused, Op::kFmsub, Extension::kF},
    {"fnmsub.s", 0x0000'004b, Layout::kFused, Op::kFnmsub, Extension::kF},
    {"fnmadd.s", 0x0000'004f, Layout::kFused, Op::kFnmadd, Extension::kF},
    {"fadd.s", 0x0000'0053, Layout::kRounded, Op::kFadd, Extension::kF},
    {"fsub.s", 0x0800'0053, Layout::kRounded, Op::kFsub, Extension::kF},
    {"fmul.s", 0x1000'0053, Layout::kRounded, Op::kFmul, Extension::kF},
    {"fdiv.s", 0x1800'0053, Layout::kRounded, Op::kFdiv, Extension::kF},
    {"fsqrt.s", 0x5800'0053, Layout::kRoundedOne, Op::kFsqrt, Extension::kF},
    {"fsgnj.s", 0x2000'0053, Layout::kRegisters, Op::kFsgnj, Extension::kF},
    {"fsgnjn.s", 0x2000'1053, Layout::kRegisters, Op::kFsgnjn, Extension::kF},
    {"fsgnjx.s", 0x2000'2053, Layout::kRegisters, Op::kFsgnjx, Extension::kF},
    {"fmin.s", 0x2800'0053, Layout::kRegisters, Op::kFmin, Extension::kF},
    {"fmax.s", 0x2800'1053, Layout::kRegisters, Op::kFmax, Extension::kF},
    {"fle.s", 0xa000'0053, Layout::kRegisters, Op::kFle, Extension::kF},
    {"flt.s", 0xa000'1053, Layout::kRegisters, Op::kFlt, Extension::kF},
    {"feq.s", 0xa000'2053, Layout::kRegisters, Op::kFeq, Extension::kF},
    {"fclass.s", 0xe000'1053, Layout::kUnary, Op::kFclass, Extension::kF},
    {"fcvt.w.s", 0xc000'0053, Layout::kRoundedOne, Op::kFcvtToInteger, Extension::kF},
    {"fcvt.s.w", 0xd000'0053, Layout::kRoundedOne, Op::kFcvtFromInteger, Extension::kF},
    {"fcvt.wu.s", 0xc010'0053, Layout::kRoundedOne, Op::kFcvtToInteger, Extension::kF},
    {"fcvt.s.wu", 0xd010'0053, Layout::kRoundedOne, Op::kFcvtFromInteger, Extension::kF},
    {"fcvt.l.s", 0xc020'0053, Layout::kRoundedOne, Op::kFcvtToInteger, Extension::kF, 64},
    {"fcvt.s.l", 0xd020'0053, Layout::kRoundedOne, Op::kFcvtFromInteger, Extension::kF, 64},
    {"fcvt.lu.s", 0xc030'0053, Layout::kRoundedOne, Op::kFcvtToInteger, Extension::kF, 64},
    {"fcvt.s.lu", 0xd030'0053, Layout::kRoundedOne, Op::kFcvtFromInteger, Extension::kF, 64},
    {"fmv.x.w", 0xe000'0053, Layout::kUnary, Op::kFmvToInteger, Extension::kF},
    {"fmv.w.x", 0xf000'0053, Layout::kUnary, Op::kFmvFromInteger, Extension::kF},
    // Double precision
    {"fld", 0x0000'3007, Layout::kImmediate, Op::kFld, Extension::kD},
    {"fsd", 0x0000'3027, Layout::kStore, Op::kFsd, Extension::kD},
    {"fmadd.d", 0x0200'0043, Layout::kFused, Op::kFmadd, Extension::kD},
    {"fmsub.d", 0x0200'0047, Layout::kFused, Op::kFmsub, Extension::kD},
    {"fnmsub.d", 0x0200'004b, Layout::kFused, Op::kFnmsub, Extension::kD},
    {"fnmadd.d", 0x0200'004f, Layout::kFused, Op::kFnmadd, Extension::kD},
    {"fadd.d", 0x0200'0053, Layout::kRounded, Op::kFadd, Extension::kD},
    {"fsub.d", 0x0a00'0053, Layout::kRounded, Op::kFsub, Extension::kD},
    {"fmul.d", 0x1200'0053, Layout::kRounded, Op::kFmul, Extension::kD},
    {"fdiv.d", 0x1a00'0053, Layout::kRounded, Op::kFdiv, Extension::kD},
    {"fsqrt.d", 0x5a00'0053, Layout::kRoundedOne, Op::kFsqrt, Extension::kD},
    {"fsgnj.d", 0x2200'0053, Layout::kRegisters, Op::kFsgnj, Extension::kD},
    {"fsgnjn.d", 0x2200'1053, Layout::kRegisters, Op::kFsgnjn, Extension::kD},
    {"fsgnjx.d", 0x2200'2053, Layout::kRegisters, Op::kFsgnjx, Extension::kD},
    {"fmin.d", 0x2a00'0053, Layout::kRegisters, Op::kFmin, Extension::kD},
    {"fmax.d", 0x2a00'1053, Layout::kRegisters, Op::kFmax, Extension::kD},
    {"fle.d", 0xa200'0053, Layout::kRegisters, Op::kFle, Extension::kD},
    {"flt.d", 0xa200'1053, Layout::kRegisters, Op::kFlt, Extension::kD},
    {"feq.d", 0xa200'2053, Layout::kRegisters, Op::kFeq, Extension::kD},
    {"fclass.d", 0xe200'1053, Layout::kUnary, Op::kFclass, Extension::kD},
    {"fcvt.w.d", 0xc200'0053, Layout::kRoundedOne, Op::kFcvtToInteger, Extension::kD},
    {"fcvt.d.w", 0xd200'0053, Layout::kRoundedOne, Op::kFcvtFromInteger, Extension::kD},
    {"fcvt.wu.d", 0xc210'0053, Layout::kRoundedOne, Op::kFcvtToInteger, Extension::kD},
    {"fcvt.d.wu", 0xd210'0053, Layout::kRoundedOne, Op::kFcvtFromInteger, Extension::kD},
    {"fcvt.l.d", 0xc220'0053, Layout::kRoundedOne, Op::kFcvtToInteger, Extension::kD, 64},
    {"fcvt.d.l", 0xd220'0053, Layout::kRoundedOne, Op::kFcvtFromInteger, Extension::kD, 64},
    {"fcvt.lu.d", 0xc230'0053, Layout::kRoundedOne, Op::kFcvtToInteger, Extension::kD, 64},
    {"fcvt.d.lu", 0xd230'0053, Layout::kRoundedOne, Op::kFcvtFromInteger, Extension::kD, 64},
    {"fmv.x.d", 0xe200'0053, Layout::kUnary, Op::kFmvToInteger, Extension::kD, 64},
    {"fmv.d.x", 0xf200'0053, Layout::kUnary, Op::kFmvFromInteger, Extension::kD, 64},
    {"fcvt.s.d", 0x4010'0053, Layout::kRoundedOne, Op::kFcvtFloat, Extension::kD},
    {"fcvt.d.s", 0x4200'0053, Layout::kRoundedOne, Op::kFcvtFloat, Extension::kD},
    // Bit manipulation and conditional zeroing
    {"sh1add", 0x2000'2033, Layout::kRegisters, Op::kSh1add, Extension::kZba},
    {"sh1add.uw", 0x2000'203b, Layout::kRegisters, Op::kSh1addUw, Extension::kZba, 64},
    {"sh2add", 0x2000'4033, Layout::kRegisters, Op::kSh2add, Extension::kZba},
    {"sh2add.uw", 0x2000'403b, Layout::kRegisters, Op::kSh2addUw, Extension::kZba, 64},
    {"sh3add", 0x2000'6033, Layout::kRegisters, Op::kSh3add, Extension::kZba},
    {"sh3add.uw", 0x2000'603b, Layout::kRegisters, Op::kSh3addUw, Extension::kZba, 64},
    {"add.uw", 0x0800'003b, Layout::kRegisters, Op::kAddUw, Extension::kZba, 64},
    {"slli.uw", 0x0800'101b, Layout::kShift, Op::kSlliUw, Extension::kZba, 64},
    {"andn", 0x4000'7033, Layout::kRegisters, Op::kAndn, Extension::kZbb},
    {"orn", 0x4000'6033, Layout::kRegisters, Op::kOrn, Extension::kZbb},
    {"xnor", 0x4000'4033, Layout::kRegisters, Op::kXnor, Extension::kZbb},
    {"max", 0x0a00'6033, Layout::kRegisters, Op::kMax, Extension::kZbb},
    {"maxu", 0x0a00'7033, Layout::kRegisters, Op::kMaxu, Extension::kZbb},
    {"min", 0x0a00'4033, Layout::kRegisters, Op::kMin, Extension::kZbb},
    {"minu", 0x0a00'5033, Layout::kRegisters, Op::kMinu, Extension::kZbb},
    {"rol", 0x6000'1033, Layout::kRegisters, Op::kRol, Extension::kZbb},
    {"ror", 0x6000'5033, Layout::kRegisters, Op::kRor, Extension::kZbb},
    {"clz", 0x6000'1013, Layout::kUnary, Op::kClz, Extension::kZbb},
    {"ctz", 0x6010'1013, Layout::kUnary, Op::kCtz, Extension::kZbb},
    {"cpop", 0x6020'1013, Layout::kUnary, Op::kCpop, Extension::kZbb},
    {"sext.b", 0x6040'1013, Layout::kUnary, Op::kSextB, Extension::kZbb},
    {"sext.h", 0x6050'1013, Layout::kUnary, Op::kSextH, Extension::kZbb},
    {"clzw", 0x6000'101b, Layout::kUnary, Op::kClzw, Extension::kZbb, 64},
    {"ctzw", 0x6010'101b, Layout::kUnary, Op::kCtzw, Extension::kZbb, 64},
    {"cpopw", 0x6020'101b, Layout::kUnary, Op::kCpopw, Extension::kZbb, 64},
    {"zext.h", 0x0800'4033, Layout::kUnary, Op::kZextH, Extension::kZbb, 32},
    {"zext.h", 0x0800'403b, Layout::kUnary, Op::kZextH, Extension::kZbb, 64},
    {"rolw", 0x6000'103b, Layout::kRegisters, Op::kRolw, Extension::kZbb, 64},
    {"rorw", 0x6000'503b, Layout::kRegisters, Op::kRorw, Extension::kZbb, 64},
    {"rori", 0x6000'5013, Layout::kShift, Op::kRori, Extension::kZbb},
    {"roriw", 0x6000'501b, Layout::kShiftWord, Op::kRoriw, Extension::kZbb, 64},
    {"orc.b", 0x2870'5013, Layout::kUnary, Op::kOrcB, Extension::kZbb},
    {"rev8", 0x6980'5013, Layout::kUnary, Op::kRev8, Extension::kZbb, 32},
    {"rev8", 0x6b80'5013, Layout::kUnary, Op::kRev8, Extension::kZbb, 64},
    {"bclr", 0x4800'1033, Layout::kRegisters, Op::kBclr, Extension::kZbs},
    {"bclri", 0x4800'1013, Layout::kShift, Op::kBclri, Extension::kZbs},
    {"bext", 0x4800'5033, Layout::kRegisters, Op::kBext, Extension::kZbs},
    {"bexti", 0x4800'5013, Layout::kShift, Op::kBexti, Extension::kZbs},
    {"binv", 0x6800'1033, Layout::kRegisters, Op::kBinv, Extension::kZbs},
    {"binvi", 0x6800'1013, Layout::kShift, Op::kBinvi, Extension::kZbs},
    {"bset", 0x2800'1033, Layout::kRegisters, Op::kBset, Extension::kZbs},
    {"bseti", 0x2800'1013, Layout::kShift, Op::kBseti, Extension::kZbs},
    {"czero.eqz", 0x0e00'5033, Layout::kRegisters, Op::kCzeroEqz, Extension::kZicond},
    {"czero.nez", 0x0e00'7033, Layout::kRegisters, Op::kCzeroNez, Extension::kZicond},
}};

constexpr std::uint32_t fixed_bits(Layout layout, unsigned xlen) {
  switch (layout) {
    case Layout::kRegisters:
    case Layout::kShiftWord: return 0xfe00'707f;
    case Layout::kUnary: return 0xfff0'707f;
    case Layout::kShift: return xlen == 64 ? 0xfc00'707f : 0xfe00'707f;
    case Layout::kUpper:
    case Layout::kJump: return 0x0000'007f;
    case Layout::kAtomic: return 0xf800'707f;
    case Layout::kReserve: return 0xf9f0'707f;
    case Layout::kRounded: return 0xfe00'007f;
    case Layout::kRoundedOne: return 0xfff0'007f;
    case Layout::kFused: return 0x0600'007f;
    case Layout::kAddress: return 0xfff0'7fff;
    case Layout::kExact: return 0xffff'ffff;
    default: return 0x0000'707f;
  }
}

// The encodings of one width, sorted by their major opcode and funct3.
class EncodingIndex {
 public:
  explicit EncodingIndex(unsigned xlen) {
    for (const Encoding& encoding : kEncodings) {
      const std::uint32_t mask = fixed_bits(encoding.layout, xlen);
      const bool exists = encoding.only_xlen == 0 || encoding.only_xlen == xlen;
      for (std::uint32_t funct3 = 0; exists && funct3 < 8; ++funct3) {
        const std::uint32_t bits = (encoding.bits & ~0x7000U) | funct3 << 12;
        if ((bits & mask) == encoding.bits) {
          buckets_[bucket_of(bits)].push_back({mask, &encoding});
        }
      }
    }
  }

  [[nodiscard]] const Encoding* find(std::uint32_t bits) const {
    for (const auto& [mask, encoding] : buckets_[bucket_of(bits)]) {
      if ((bits & mask) == encoding->bits) {
        return encoding;
      }
    }
    return nullptr;
  }

 private:
  static unsigned bucket_of(std::uint32_t bits) { return (bits >> 2 & 31) | (bits >> 12 & 7) << 5; }

  std::array<std::vector<std::pair<std::uint32_t, const Encoding*>>, 256> buckets_;
};

}  // namespace

const Encoding* find_encoding(std::uint32_t bits, unsigned xlen) {
  static const EncodingIndex narrow(32);
  static const EncodingIndex wide(64);
  return (xlen == 64 ? wide : narrow).find(bits);
}

std::string_view name_of(Operation operation) {
  const auto* const found =
      std::find_if(kEncodings.begin(), kEncodings.end(),
                   [&](const Encoding& each) { return each.operation == operation; });
  return found == kEncodings.end() ? "illegal" : found->name;
}

}  // namespace nocvp::riscv
