#pragma once

#include <map>

#include "platform/config/values.h"

namespace nocvp {

// A `cosim` section with its files read and its keys checked against each other.
struct Scenario {
  Config config;
  std::uint64_t duration_ns = 0;
  std::map<unsigned, Config> chips;  // by node
  unsigned processes = 1;
  Json network;  // for the network simulator
  std::vector<std::filesystem::path> input_files;
  std::vector<std::string> warnings;

  // The nodes of a process's chips.
  [[nodiscard]] std::vector<unsigned> chips_of(unsigned process) const;
};

// Throws an InputError for anything that would keep it from starting. It writes nothing.
Scenario plan_scenario(const Config& config);

}  // namespace nocvp
