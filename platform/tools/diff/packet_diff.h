#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>

#include "hw/noc/ids.h"

namespace nocvp {

// The first thing that one side does in a cycle, and the other does not within the tolerance.
struct Parting {
  Cycle cycle = kNever;
  std::string text;
};

struct PacketDiff {
  std::map<std::int64_t, std::uint64_t>
      errors;                   // packets by the second side's arrival less the first's
  std::uint64_t differing = 0;  // packets of both sides, in any of their times
  std::uint64_t unmatched = 0;  // that only one side has, or delivers
  std::optional<Parting> first;
};

// Each is a CSV of packet times. Packets match by `id`, or else by their order between two nodes.
PacketDiff diff_packets(const std::filesystem::path& first, const std::filesystem::path& second,
                        std::uint64_t tolerance_cycles);

// Each is a flit trace.
std::optional<Parting> diff_hops(const std::filesystem::path& first,
                                 const std::filesystem::path& second,
                                 std::uint64_t tolerance_cycles);

}  // namespace nocvp
