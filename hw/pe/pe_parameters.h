#pragma once

#include <cstdint>
#include <string>

#include "hw/kernel/clock_ratio.h"
#include "hw/pe/memory_map.h"

namespace nocvp {

enum class CoreTiming : std::uint8_t {
  kPipeline,    // instructions take as many cycles as on a real core
  kFunctional,  // each instruction takes one cycle
};

enum class CoreSync : std::uint8_t {
  kExact,     // the core runs ahead of the clock, with the results of lockstep
  kLockstep,  // the core fetches, decodes and executes each instruction in its own cycle
};

enum class HartIds : std::uint8_t { kZero, kRank };

// The cycles of the RISC-V instructions that Ibex lacks. docs/firmware.md gives their sources.
struct CoreLatencies {
  static constexpr unsigned kMostCycles = 128;

  unsigned bit_manipulation = 1;
  unsigned long_multiply = 4;
  unsigned long_divide = 69;
  unsigned float_move = 2;
  unsigned single_add = 4;
  unsigned single_multiply = 5;
  unsigned single_divide = 20;
  unsigned single_square_root = 20;
  unsigned double_add = 6;
  unsigned double_multiply = 7;
  unsigned double_divide = 20;
  unsigned double_square_root = 25;
};

// This value of `isa` leaves the choice to the program.
inline constexpr const char* kAutomaticIsa = "auto";

struct PeParameters {
  std::string isa = "rv32imac";
  unsigned memory_kib = 1024;
  CoreTiming timing = CoreTiming::kPipeline;
  CoreSync sync = CoreSync::kExact;
  std::uint32_t ram_base = kRamBase;
  unsigned wait_cycles = 0;
  TileClock clock{};
  HartIds hart_ids = HartIds::kZero;
  std::uint32_t hart_id = 0;
  CoreLatencies latencies{};

  [[nodiscard]] AddressRange ram() const { return {ram_base, memory_kib * 1024}; }
};

}  // namespace nocvp
