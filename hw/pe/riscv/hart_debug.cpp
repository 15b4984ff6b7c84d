// This file holds what a Hart shows a debugger and a profiler.

#include "hw/pe/riscv/disassembler.h"
#include "hw/pe/riscv/float_unit.h"
#include "hw/pe/riscv/hart.h"

namespace nocvp::riscv {
namespace {

// These are GDB's register numbers.
constexpr unsigned kPcNumber = 32;
constexpr unsigned kFirstFloatNumber = 33;
constexpr unsigned kFirstCsrNumber = 65;

}  // namespace

std::string Hart::disassemble(std::uint32_t bits, std::uint32_t address) const {
  return disassemble_instruction(bits, address, isa_);
}

std::optional<NextInstruction> Hart::next_instruction() const {
  if (state_.asleep || takes_interrupt() || state_.waits_on_bus) {
    return std::nullopt;
  }
  return describe(fetch(state_.pc, state_.csrs.privilege()).value_or(Instruction{}));
}

RegisterMap Hart::register_map() const {
  constexpr const char* kFloatFeature = "org.gnu.gdb.riscv.fpu";
  RegisterMap map{isa_.is_64() ? "riscv:rv64" : "riscv:rv32", false, {}};
  for (unsigned number = 0; number <= kPcNumber; ++number) {
    map.registers.push_back({"org.gnu.gdb.riscv.cpu",
                             number == kPcNumber ? "pc" : integer_register_name(number), number,
                             true, isa_.xlen});
  }
  for (unsigned number = 0; isa_.has(Extension::kF) && number < state_.f.size(); ++number) {
    map.registers.push_back({kFloatFeature, float_register_name(number), kFirstFloatNumber + number,
                             false, isa_.has(Extension::kD) ? 64U : 32U, true});
  }
  for (const auto& [number, name] : named_csrs(isa_)) {
    const bool is_of_float = number <= csr::kFcsr;
    map.registers.push_back({is_of_float ? kFloatFeature : "org.gnu.gdb.riscv.csr", name,
                             kFirstCsrNumber + number, false, is_of_float ? 32 : isa_.xlen});
  }
  return map;
}

std::uint64_t Hart::read_wide_register(unsigned number) const {
  if (number >= kFirstCsrNumber) {
    return state_.csrs.read(number - kFirstCsrNumber, csr_inputs()).value_or(0);
  }
  if (number >= kFirstFloatNumber) {
    const std::uint64_t value = state_.f[number - kFirstFloatNumber];
    return isa_.has(Extension::kD) ? value : static_cast<std::uint32_t>(value);
  }
  return number < kPcNumber ? state_.x[number] : state_.pc;
}

void Hart::write_wide_register(unsigned number, std::uint64_t value) {
  if (number >= kFirstCsrNumber) {
    state_.csrs.write(number - kFirstCsrNumber, isa_.truncated(value), csr_inputs());
    protection_changed();
  } else if (number >= kFirstFloatNumber) {
    state_.f[number - kFirstFloatNumber] =
        isa_.has(Extension::kD) ? value : boxed(static_cast<std::uint32_t>(value));
    if (state_.csrs.float_is_on()) {
      state_.csrs.mark_float_dirty();
    }
  } else if (number == kPcNumber) {
    state_.pc = isa_.truncated(value) & ~std::uint64_t{1};
    state_.asleep = false;
  } else if (number != 0) {
    state_.x[number] = isa_.truncated(value);
  }
}

bool Hart::stop_before(const DebugStops& stops) {
  stops_ = &stops;
  engine_.stop_before(stops);
  return true;
}

bool Hart::log_actions(ActionLog& log) {
  log_ = &log;
  engine_.log_actions(log);
  return true;
}

}  // namespace nocvp::riscv
