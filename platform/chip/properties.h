#pragma once

#include <functional>
#include <map>
#include <string>

#include "platform/chip/chip.h"

namespace nocvp {

// What must hold at the end of every cycle. It returns what is wrong, or nothing. `run` checks it
// as it goes, and `verify` in every state of a network, from several threads.
using Property = std::function<std::string(const Chip&)>;

std::map<std::string, Property>& user_properties();

// Before the run. Returns false if the name is taken.
inline bool add_property(const std::string& name, Property property) {
  return user_properties().emplace(name, std::move(property)).second;
}

// Of the first that does not hold; empty if all do.
inline std::string broken_property(const Chip& chip) {
  for (const auto& [name, property] : user_properties()) {
    if (const std::string wrong = property(chip); !wrong.empty()) {
      return fmt::format("{}: {}", name, wrong);
    }
  }
  return "";
}

inline std::string latency_over_bound(std::uint64_t cycles, std::uint64_t bound) {
  return fmt::format("a latency of {} cycles is over verify.latency_cycles, {}", cycles, bound);
}

}  // namespace nocvp
