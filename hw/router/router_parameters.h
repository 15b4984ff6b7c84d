#pragma once

namespace nocvp {

inline constexpr unsigned kMaxRouterPorts = 16;

// The cycles of each pipeline stage. A stage of zero cycles shares a cycle with the next one.
struct StageDelays {
  unsigned route_cycles = 1;
  unsigned vc_allocation_cycles = 1;
  unsigned switch_allocation_cycles = 1;  // at least 1
  unsigned switch_traversal_cycles = 1;
  unsigned credit_cycles = 1;  // from a freed slot until its credit is on the link

  // What a head flit needs from its arrival until it can win the switch.
  [[nodiscard]] unsigned head_cycles() const { return route_cycles + vc_allocation_cycles; }
  // From winning the switch until a flit is on the link.
  [[nodiscard]] unsigned output_cycles() const {
    return switch_allocation_cycles + switch_traversal_cycles;
  }
};

}  // namespace nocvp
