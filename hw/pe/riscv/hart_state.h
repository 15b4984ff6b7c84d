#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "hw/noc/ids.h"
#include "hw/pe/riscv/csr_file.h"
#include "hw/pe/riscv/instruction.h"

namespace nocvp::riscv {

// What a checkpoint holds of a hart with no floating-point registers. In RV32 the upper halves of
// the registers and of pc are zero.
struct IntegerState {
  std::array<std::uint64_t, kDiscardRegister + 1> x{};
  std::uint64_t pc = 0;
  Cycle cycle{};  // the cycle in which the instruction at pc can start
  std::uint64_t instructions = 0;
  std::uint32_t gap_cycles = 0;  // how many of the cycles just before `cycle` are a Cost::gap
  bool asleep = false;
  bool waits_on_bus = false;
  bool tohost_lacks_upper_half = false;
  std::optional<std::uint32_t> reservation;
  std::uint64_t slept_cycles = 0;
  CsrFile csrs;

  // Where a fetch takes time the hart fetches whole words, and keeps the last one. It also keeps
  // the halves of the instruction under way, so that a stall does not make it fetch them again.
  std::optional<std::uint32_t> fetched_address;
  std::uint32_t fetched_word = 0;
  std::uint32_t fetched_bits = 0;
  unsigned fetched_bytes = 0;
};

struct HartState : IntegerState {
  std::array<std::uint64_t, 32> f{};
};

}  // namespace nocvp::riscv
