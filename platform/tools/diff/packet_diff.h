#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>

#include "hw/noc/ids.h"

namespace nocvp {

// The first point at which two compared runs differ: one side does something in a cycle that the
// other does not do within the tolerance.
struct Parting {
  Cycle cycle = kNever;
  std::string text;
};

struct PacketDiff {
  std::map<std::int64_t, std::uint64_t>
      errors;  // packet counts, by the second side's arrival cycle minus the first's
  std::uint64_t differing = 0;  // packets that both sides have, but with different times
  std::uint64_t unmatched = 0;  // packets that only one side has or delivers
  std::optional<Parting> first;
};

// Compares two CSV files of packet times. Packets match by `id`, or else by their order between two
// nodes.
PacketDiff diff_packets(const std::filesystem::path& first, const std::filesystem::path& second,
                        std::uint64_t tolerance_cycles);

// Compares two flit traces, and returns their first difference, if any.
std::optional<Parting> diff_hops(const std::filesystem::path& first,
                                 const std::filesystem::path& second,
                                 std::uint64_t tolerance_cycles);

}  // namespace nocvp
