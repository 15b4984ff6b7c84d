#pragma once

#include <fmt/format.h>

#include "tests/support/workspace.h"

namespace nocvp::test {

inline std::uint64_t packet_latency(const Row& packet) {
  return packet.number("tail_out") - packet.number("created");
}

// The latency of a packet in an empty network of default routers, as docs/routers.md gives it.
inline std::uint64_t empty_network_latency(std::uint64_t routers, std::uint64_t flits) {
  return 5 * routers + flits + 1;
}

// Rows of a trace in which each node sends two flits to each other, one packet at a time.
inline std::string lone_packets_of_all_pairs(unsigned nodes) {
  std::string rows;
  for (unsigned pair = 0; pair < nodes * nodes; ++pair) {
    if (pair / nodes != pair % nodes) {
      rows += fmt::format("{},{},{},2\n", pair * 100, pair / nodes, pair % nodes);
    }
  }
  return rows;
}

inline std::string repeated_rows(const std::string& rows, unsigned times) {
  std::string all;
  for (unsigned time = 0; time < times; ++time) {
    all += rows;
  }
  return all;
}

// The links between two routers whose ids count along these sides, the first side fastest.
enum class RowShape : std::uint8_t { kLine, kRing, kAllJoined };
inline unsigned lattice_distance(unsigned from, unsigned to, const std::vector<unsigned>& sides,
                                 RowShape shape = RowShape::kLine) {
  unsigned links = 0;
  for (const unsigned side : sides) {
    const unsigned apart = std::max(from % side, to % side) - std::min(from % side, to % side);
    const unsigned most = shape == RowShape::kRing ? side - apart : 1;
    links += shape == RowShape::kLine ? apart : std::min(apart, most);
    from /= side;
    to /= side;
  }
  return links;
}

// The rows of packets.csv of a run with these settings.
inline std::vector<Row> logged_packets(const Words& assignments) {
  return Workspace().simulate(Words{"--flits"} + set(assignments)).table("packets.csv");
}

}  // namespace nocvp::test
