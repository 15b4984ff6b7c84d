#pragma once

#include <fmt/format.h>

#include <string>
#include <vector>

#include "hw/kernel/signals.h"

namespace nocvp {

// What an input VC did in a cycle, as the waveform shows it.
enum class ShownVcState : std::uint8_t {
  kIdle,
  kRoute,
  kWaitVc,
  kVcAlloc,
  kSwitch,
  kWaitSwitch,
  kWaitCredit,
  kWaitFlit
};

inline void add_vc_state_signals(const std::string& port, unsigned vcs,
                                 std::vector<Signal>& signals) {
  static const StateNames stages{"pipeline",
                                 {"idle", "route", "wait_vc", "vc_alloc", "switch", "wait_switch",
                                  "wait_credit", "wait_flit"}};
  for (unsigned vc = 0; vc < vcs; ++vc) {
    signals.push_back({port, fmt::format("vc{}_state", vc), 3, false, &stages});
  }
}

}  // namespace nocvp
