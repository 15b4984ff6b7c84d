#pragma once

#include <functional>
#include <map>
#include <string>

#include "platform/chip/chip.h"

namespace nocvp {

// A condition that must hold at the end of every cycle. The function returns what is wrong, or an
// empty string. `nocvp run` checks it as the run goes on, and `nocvp verify` checks it in every
// state of a network, from several threads.
using Property = std::function<std::string(const Chip&)>;

std::map<std::string, Property>& user_properties();

// Registers a property; call it before the run. Returns false if the name is taken.
inline bool add_property(const std::string& name, Property property) {
  return user_properties().emplace(name, std::move(property)).second;
}

// Returns the name and message of the first property that does not hold, or an empty string if all
// hold.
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
