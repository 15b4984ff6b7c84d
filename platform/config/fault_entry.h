#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>

#include "hw/link/link_parameters.h"

namespace nocvp {

// An entry of the key `faults`. If it leaves the fault's place open, that is drawn from the seed.
struct FaultEntry {
  FaultKind kind = FaultKind::kDead;
  std::uint64_t first_cycle = 0;  // the fault begins between first_cycle and last_cycle
  std::uint64_t last_cycle = 0;
  std::optional<std::uint64_t> until;

  bool on_router = false;
  std::optional<std::uint64_t> router;
  std::optional<std::array<std::uint64_t, 2>> link;
  bool one_way = false;
  std::uint64_t count = 1;  // how many places to draw at random

  std::optional<std::uint64_t> wire;
  bool value = false;
  double bit_error_rate = 0;

  std::string where;
};

}  // namespace nocvp
