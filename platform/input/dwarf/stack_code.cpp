#include "platform/input/dwarf/stack_code.h"

namespace nocvp {
namespace {

// An instruction, as far as stacks go. A sum sets `target` to first + sign * second + constant,
// where register 0 is zero. A save stores `second` at first + constant.
struct StackStep {
  enum Kind : std::uint8_t { kOther, kSum, kSave, kCall };

  Kind kind = kOther;
  unsigned target = 0;
  unsigned first = 0;
  unsigned second = 0;
  std::uint32_t constant = 0;
  int sign = 1;
};

class InstructionBits {
 public:
  explicit InstructionBits(std::uint32_t bits) : bits_(bits) {}

  [[nodiscard]] std::uint32_t operator()(unsigned low, unsigned count) const {
    return bits_ >> low & ((1U << count) - 1);
  }
  [[nodiscard]] std::uint32_t with_sign(unsigned low, unsigned count) const {
    const std::uint32_t sign = 1U << (count - 1);
    return ((*this)(low, count) ^ sign) - sign;
  }

 private:
  std::uint32_t bits_;
};

StackStep compressed_stack_step(InstructionBits field, bool is_wide) {
  const unsigned rd = field(7, 5);
  const unsigned rs2 = field(2, 5);
  const std::uint32_t small = field.with_sign(12, 1) << 5 | rs2;
  // The two octal digits are the quadrant and funct3.
  switch (field(0, 2) << 3 | field(13, 3)) {
    case 010: return {StackStep::kSum, rd, rd, 0, small};  // c.addi
    case 011: return {is_wide ? StackStep::kOther : StackStep::kCall};
    case 013:  // c.lui and c.addi16sp
      return rd != 2 ? StackStep{StackStep::kSum, rd, 0, 0, small << 12}
                     : StackStep{StackStep::kSum, 2, 2, 0,
                                 field.with_sign(12, 1) << 9 | field(3, 2) << 7 | field(5, 1) << 6 |
                                     field(2, 1) << 5 | field(6, 1) << 4};
    case 024:  // c.add, c.mv and c.jalr
      if (rs2 != 0) {
        return {StackStep::kSum, rd, field(12, 1) * rd, rs2};
      }
      return {field(12, 1) != 0 && rd != 0 ? StackStep::kCall : StackStep::kOther};
    case 026: return {StackStep::kSave, 0, 2, rs2, field(7, 2) << 6 | field(9, 4) << 2};
    case 027:
      return {is_wide ? StackStep::kSave : StackStep::kOther, 0, 2, rs2,
              field(7, 3) << 6 | field(10, 3) << 3};
    default: return {};
  }
}

StackStep riscv_stack_step(InstructionBits field) {
  const unsigned rd = field(7, 5);
  const unsigned rs1 = field(15, 5);
  const unsigned rs2 = field(20, 5);
  const StackStep::Kind sum = field(12, 3) == 0 ? StackStep::kSum : StackStep::kOther;
  switch (field(0, 7)) {
    case 0x13: return {sum, rd, rs1, 0, field.with_sign(20, 12)};  // addi
    case 0x17:                                                     // auipc
    case 0x37: return {StackStep::kSum, rd, 0, 0, field(12, 20) << 12};
    case 0x23: return {StackStep::kSave, 0, rs1, rs2, field.with_sign(25, 7) << 5 | rd};
    case 0x33:  // add and sub
      return {
          field(25, 5) == 0 ? sum : StackStep::kOther, rd, rs1, rs2, 0, field(30, 1) != 0 ? -1 : 1};
    case 0x67:
    case 0x6f: return {rd != 0 ? StackStep::kCall : StackStep::kOther};
    default: return {};
  }
}

StackStep mips_stack_step(InstructionBits field) {
  const unsigned rs = field(21, 5);
  const unsigned rt = field(16, 5);
  switch (field(26, 6)) {
    case 0x00:  // add, addu, sub, subu and jalr
      if (field(2, 4) == 8) {
        return {StackStep::kSum, field(11, 5), rs, rt, 0, field(1, 1) != 0 ? -1 : 1};
      }
      return {field(0, 6) == 9 ? StackStep::kCall : StackStep::kOther};
    case 0x01: return {rt >= 16 ? StackStep::kCall : StackStep::kOther};  // bal
    case 0x03: return {StackStep::kCall};
    case 0x08:
    case 0x09: return {StackStep::kSum, rt, rs, 0, field.with_sign(0, 16)};
    case 0x0d: return {StackStep::kSum, rt, rs, 0, field(0, 16)};  // ori, which ends a constant
    case 0x0f: return {StackStep::kSum, rt, 0, 0, field(0, 16) << 16};
    case 0x2b: return {StackStep::kSave, 0, rs, rt, field.with_sign(0, 16)};
    default: return {};
  }
}

unsigned instruction_bytes_at(const ElfImage& image, std::uint32_t address) {
  return image.machine() == ElfImage::Machine::kMips ||
                 (image.code_at(address, 2).value_or(3) & 3) == 3
             ? 4
             : 2;
}

// Reads an instruction of that length. The answer is kOther if none lies there.
StackStep stack_step_at(const ElfImage& image, std::uint32_t address, unsigned bytes) {
  const std::optional<std::uint32_t> bits = image.code_at(address, bytes);
  if (!bits || bytes != instruction_bytes_at(image, address)) {
    return {};
  }
  const InstructionBits field(*bits);
  if (image.machine() == ElfImage::Machine::kMips) {
    return mips_stack_step(field);
  }
  return bytes == 4 ? riscv_stack_step(field)
                    : compressed_stack_step(field, image.machine() == ElfImage::Machine::kRv64);
}

}  // namespace

CallingConvention calling_convention(ElfImage::Machine machine) {
  return machine == ElfImage::Machine::kMips ? CallingConvention{29, 31, 8}
                                             : CallingConvention{2, 1, 2};
}

std::optional<FrameRule> guess_frame_rule(const ElfImage& image, std::uint32_t address) {
  const ElfImage::Symbol* const function = image.function_at(address);
  // A damaged symbol may span all addresses.
  constexpr std::uint32_t kLongestFunctionBytes = 1U << 18;
  if (function == nullptr || address - function->range.base > kLongestFunctionBytes) {
    return std::nullopt;
  }
  const unsigned sp = calling_convention(image.machine()).stack_pointer;
  FrameRule rule{sp, 0, {}, true};
  std::array<std::uint32_t, kGeneralRegisters> constants{};
  unsigned bytes = 0;
  for (std::uint32_t at = function->range.base; at < address; at += bytes) {
    bytes = instruction_bytes_at(image, at);
    const StackStep step = stack_step_at(image, at, bytes);
    const std::uint32_t sum =
        constants[step.first] + step.sign * constants[step.second] + step.constant;
    if (step.kind == StackStep::kSave && step.first == sp && !rule.saved_at[step.second]) {
      rule.saved_at[step.second] = step.constant - rule.top_offset;
    } else if (step.kind == StackStep::kSum && step.target == sp) {
      // A frame that shrinks on the way does so in the epilogue of another path.
      rule.top_offset -= step.first == sp && static_cast<std::int32_t>(sum) < 0 ? sum : 0;
    } else if (step.kind == StackStep::kSum && step.target != 0) {
      constants[step.target] = sum;
    }
  }
  return rule;
}

bool follows_a_call(const ElfImage& image, std::uint32_t return_address) {
  const auto is_call = [&](unsigned distance, unsigned bytes) {
    return stack_step_at(image, return_address - distance, bytes).kind == StackStep::kCall;
  };
  return image.machine() == ElfImage::Machine::kMips
             ? return_address % 4 == 0 && is_call(8, 4)
             : return_address % 2 == 0 && (is_call(4, 4) || is_call(2, 2));
}

bool moves_along_stack(const ElfImage& image, std::uint32_t address) {
  const unsigned sp = calling_convention(image.machine()).stack_pointer;
  const StackStep step = stack_step_at(image, address, instruction_bytes_at(image, address));
  const StackStep before = stack_step_at(image, address - 4, 4);
  const bool ends_a_constant =
      before.kind == StackStep::kSum && before.target == sp && before.first == 0;
  return step.kind == StackStep::kSum && step.target == sp && step.first == sp && !ends_a_constant;
}

}  // namespace nocvp
