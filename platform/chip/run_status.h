#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

#include "hw/noc/ids.h"

namespace nocvp {

enum class RunStatus : std::uint8_t {
  kOk,
  kSaturated,
  kDeadlock,
  kFirmwareFailed,
  kCycleLimit,
  kInterrupted,
  kViolated,
};

constexpr const char* status_name(RunStatus status) {
  constexpr std::array kNames{"ok",          "saturated",   "deadlock", "firmware_failed",
                              "cycle_limit", "interrupted", "violated"};
  return kNames[raw(status)];
}

struct RunOutcome {
  RunStatus status = RunStatus::kOk;
  Cycle end{};                       // the first cycle that was not simulated
  std::vector<std::string> reasons;  // lines that explain any status other than kOk
};

}  // namespace nocvp
