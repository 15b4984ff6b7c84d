#pragma once

#include <cstdint>

#include "hw/pe/riscv/instruction.h"

namespace nocvp::riscv {

// An instruction keeps the core busy, and a gap may follow in which the next one is fetched. An
// interrupt can cut the gap short.
struct Cost {
  std::uint8_t busy = 1;
  std::uint8_t gap = 0;
};

// The defaults are one cycle for every instruction, and none for an interrupt.
struct Timing {
  Cost memory;
  Cost crossing_memory;  // across a 4-byte boundary
  Cost atomic;
  Cost multiply;
  Cost multiply_high;
  Cost divide;
  Cost divide_by_zero;
  Cost jump;
  Cost taken_branch;
  Cost csr_write;  // but for mscratch and mepc
  Cost trap;       // and mret
  Cost access_fault;
  // Added to the gap after a change of flow, if the next instruction spans two words.
  std::uint8_t split_fetch_cycles = 0;
  // From an interrupt's first cycle until it can be taken in place of an instruction.
  std::uint8_t interrupt_delay_cycles = 0;
  std::uint8_t interrupt_entry_cycles = 0;
  std::uint8_t wfi_cycles = 1;
  std::uint8_t wake_cycles = 0;        // from the interrupt to the instruction after wfi
  std::uint8_t wake_entry_cycles = 0;  // from there to the handler, if the interrupt is taken

  // Of a plain instruction in its usual case; a branch is not taken.
  [[nodiscard]] constexpr Cost usual_cost(Operation operation) const {
    if (is_load(operation) || is_store(operation)) {
      return memory;
    }
    if (is_between(operation, Operation::kMul, Operation::kMulhu)) {
      return operation == Operation::kMul ? multiply : multiply_high;
    }
    if (is_divide(operation)) {
      return divide;
    }
    return is_jump(operation) ? jump : Cost{};
  }
};

// lowRISC's Ibex with two stages, the three-cycle multiplier and memory that answers in a cycle.
constexpr Timing ibex_timing() {
  Timing timing;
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
