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

  [[nodiscard]] AddressRange ram() const { return {ram_base, memory_kib * 1024}; }
};

}  // namespace nocvp
