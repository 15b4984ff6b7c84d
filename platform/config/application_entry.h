#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

namespace nocvp {

// A named number from the configuration, with its place in the input for error messages.
struct NamedNumber {
  std::string name;
  std::int64_t value = 0;
  std::string where;
};

// An entry of `applications`.
struct ApplicationEntry {
  // an absolute path, or the bare name of a graph that comes with nocvp
  std::filesystem::path graph;
  std::uint64_t cycle = 0;
  std::vector<NamedNumber> mapping;
  std::vector<NamedNumber> parameters;
  std::string where;
};

}  // namespace nocvp
