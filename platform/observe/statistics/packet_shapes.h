#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "hw/noc/packet.h"
#include "platform/plan/network_plan.h"

namespace nocvp {

// The traffic matrix of the measured packets, and the parts that their latency is made of.
struct PacketShapes {
  static constexpr unsigned kMostGroups = 64;
  static constexpr std::array kPartNames{"source_queue", "unhindered_head", "waiting_head",
                                         "following_flits"};

  PacketShapes() = default;
  explicit PacketShapes(const NetworkPlan& plan);

  void add_offered(const Packet& packet) {
    flits[(raw(packet.source) >> group_bits) * groups + (raw(packet.destination) >> group_bits)] +=
        packet.flits;
  }
  void add_delivered(const Packet& packet);

  unsigned group_bits = 0;  // a group is 2^group_bits consecutive node ids
  unsigned groups = 0;
  std::vector<std::uint64_t> flits;  // by source group, then by destination group
  std::array<std::uint64_t, kPartNames.size()> part_cycles{};
  HeadTiming timing;
  unsigned link_cycles = 1;  // the latency of the fastest link
};

}  // namespace nocvp
