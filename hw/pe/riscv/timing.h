#pragma once

#include <cstdint>

#include "hw/pe/pe_parameters.h"
#include "hw/pe/riscv/arithmetic.h"

namespace nocvp::riscv {

// An instruction keeps the core busy, and a gap may follow in which the next one is fetched. An
// interrupt can cut the gap short.
struct Cost {
  std::uint8_t busy = 1;
  std::uint8_t gap = 0;
};

// A core's costs in cycles. The defaults are one for every instruction, and none for an interrupt.
struct Timing {
  Cost memory;
  Cost crossing_memory;  // an access to two words of the bus, which is as wide as a register
  Cost atomic;
  Cost multiply;
  Cost multiply_high;
  Cost divide;
  Cost divide_by_zero;
  Cost jump;
  Cost taken_branch;
  Cost csr_write;  // a write to any CSR except mscratch and mepc
  Cost trap;       // an exception, a semihosting call or mret
  Cost access_fault;
  // This is added to the gap after a change of flow, if the next instruction spans two words.
  std::uint8_t split_fetch_cycles = 0;
  // This is the time from an interrupt's first cycle until it can replace an instruction.
  std::uint8_t interrupt_delay_cycles = 0;
  std::uint8_t interrupt_entry_cycles = 0;
  std::uint8_t wfi_cycles = 1;
  std::uint8_t wake_cycles = 0;        // the time from the interrupt to the instruction after wfi
  std::uint8_t wake_entry_cycles = 0;  // the further time to the handler, if the interrupt is taken
  std::uint8_t wait_cycles = 0;  // what the memory adds for each word; the costs above include it
  CoreLatencies latencies{1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1};

  // Returns the timing of the same core with a RAM that has wait states.
  [[nodiscard]] constexpr Timing with_wait_cycles(unsigned cycles) const {
    Timing slower = *this;
    slower.wait_cycles += cycles;
    slower.memory.busy += cycles;
    slower.crossing_memory.busy += 2 * cycles;
    slower.atomic.busy += 2 * cycles;
    return slower;
  }

  // Returns the cost of a plain instruction of Ibex in its usual case, in which a branch is not
  // taken.
  [[nodiscard]] constexpr Cost usual_cost(Operation operation) const {
    if (is_load(operation) || is_store(operation)) {
      return memory;
    }
    if (is_between(operation, Operation::kMulw, Operation::kMulhu)) {
      return operation <= Operation::kMul ? multiply : multiply_high;
    }
    if (is_divide(operation)) {
      return divide;
    }
    return is_jump(operation) ? jump : Cost{};
  }

  // Returns the same for any plain instruction.
  [[nodiscard]] constexpr Cost usual_cost(const Instruction& instruction, Isa isa) const {
    const Operation operation = instruction.operation;
    if (is_bit_manipulation(operation)) {
      return taking(latencies.bit_manipulation);
    }
    if (is_float_arithmetic(operation)) {
      return taking(float_cycles(operation, instruction.is_double));
    }
    if (isa.is_64() && is_between(operation, Operation::kMul, Operation::kMulhu)) {
      return taking(latencies.long_multiply);
    }
    if (isa.is_64() && is_between(operation, Operation::kDiv, Operation::kRemu)) {
      return taking(latencies.long_divide);
    }
    return access_bytes(operation) > isa.xlen / 8 ? crossing_memory : usual_cost(operation);
  }

  [[nodiscard]] constexpr Cost access_cost(std::uint32_t address, unsigned bytes, Isa isa) const {
    const unsigned word_bytes = isa.xlen / 8;
    const unsigned further_words = (address % word_bytes + bytes - 1) / word_bytes;
    return taking(memory.busy + further_words * (crossing_memory.busy - memory.busy));
  }

 private:
  static constexpr Cost taking(unsigned cycles) { return {static_cast<std::uint8_t>(cycles), 0}; }

  [[nodiscard]] constexpr unsigned float_cycles(Operation operation, bool is_double) const {
    if (operation <= Operation::kFmax) {
      return is_double ? latencies.double_add : latencies.single_add;
    }
    if (operation <= Operation::kFnmadd) {
      return is_double ? latencies.double_multiply : latencies.single_multiply;
    }
    if (operation == Operation::kFdiv) {
      return is_double ? latencies.double_divide : latencies.single_divide;
    }
    if (operation == Operation::kFsqrt) {
      return is_double ? latencies.double_square_root : latencies.single_square_root;
    }
    return latencies.float_move;
  }
};

// Returns the timing of lowRISC's Ibex with two stages, the three-cycle multiplier and memory that
// answers in a cycle.
constexpr Timing ibex_timing(const CoreLatencies& latencies = {}) {
  Timing timing;
  timing.latencies = latencies;
  timing.memory = {2, 0};
  timing.crossing_memory = {3, 0};
  timing.atomic = {3, 0};
  timing.multiply = {3, 0};
  timing.multiply_high = {4, 0};
  timing.divide = {37, 0};
  timing.divide_by_zero = {2, 0};
  timing.jump = {2, 0};
  timing.taken_branch = {2, 1};
  timing.csr_write = {2, 1};
  timing.trap = {2, 1};
  timing.access_fault = {3, 1};
  timing.split_fetch_cycles = 1;
  timing.interrupt_delay_cycles = 1;
  timing.interrupt_entry_cycles = 3;
  timing.wfi_cycles = 5;
  timing.wake_cycles = 2;
  timing.wake_entry_cycles = 2;
  return timing;
}

}  // namespace nocvp::riscv
