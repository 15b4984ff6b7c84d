#pragma once

#include <cstdint>
#include <string>

#include "hw/pe/memory_map.h"

namespace nocvp {

enum class CoreTiming : std::uint8_t {
  kPipeline,    // the cycles of a real core
  kFunctional,  // one cycle an instruction
};

enum class CoreSync : std::uint8_t {
  kExact,     // runs ahead of the clock, with the results of lockstep
  kLockstep,  // fetches, decodes and does each instruction in its own cycle
};

struct PeParameters {
  std::string isa = "rv32imac";
  unsigned memory_kib = 1024;
  CoreTiming timing = CoreTiming::kPipeline;
  CoreSync sync = CoreSync::kExact;

  [[nodiscard]] AddressRange ram() const { return {kRamBase, memory_kib * 1024}; }
};

}  // namespace nocvp
