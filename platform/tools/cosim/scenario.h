#pragma once

#include <map>

#include "platform/config/values.h"

namespace nocvp {

// A `cosim` section with its files read and its keys checked against each other.
struct Scenario {
  Config config;
  std::uint64_t duration_ns = 0;
  std::map<unsigned, Config> chips;  // each chip's configuration, by node
  unsigned processes = 1;
  Json network;  // the description that the network simulator gets
  std::vector<std::filesystem::path> input_files;
  std::vector<std::string> warnings;

  // Returns the nodes of the chips that a process simulates.
  [[nodiscard]] std::vector<unsigned> chips_of(unsigned process) const;
};

// Plans a co-simulation, and writes nothing. Throws an InputError for anything that would keep it
// from starting.
Scenario plan_scenario(const Config& config);

}  // namespace nocvp
