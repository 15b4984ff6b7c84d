#pragma once

#include <cstdint>

#include <array>
#include <vector>

#include "hw/component/component_parameters.h"
#include "hw/noc/flit.h"

namespace nocvp {

inline constexpr unsigned kMostStageCycles = 64;

// The cycles of each pipeline stage. A stage of zero cycles shares a cycle with the next one.
struct StageDelays {
  unsigned route_cycles = 1;
  unsigned vc_allocation_cycles = 1;
  unsigned switch_allocation_cycles = 1;  // at least 1
  unsigned switch_traversal_cycles = 1;
  unsigned credit_cycles = 1;  // the time from freeing a slot until its credit is on the link

  // Returns the time from a head flit's arrival until it can win the switch.
  [[nodiscard]] unsigned head_cycles() const { return route_cycles + vc_allocation_cycles; }
  // Returns the time from a flit's winning the switch until it is on the link.
  [[nodiscard]] unsigned output_cycles() const {
    return switch_allocation_cycles + switch_traversal_cycles;
  }
  // Returns the time from sending a flit until the sender can have its credit back.
  [[nodiscard]] unsigned round_trip_cycles(unsigned link_cycles) const {
    return output_cycles() + credit_cycles + 2 * link_cycles;
  }
};

// The keys of a StageDelays' fields, and those fields in the same order.
inline constexpr std::array kStageDelayNames{"route_cycles", "vc_allocation_cycles",
                                             "switch_allocation_cycles", "switch_traversal_cycles",
                                             "credit_cycles"};
inline constexpr std::array kStageDelayFields{
    &StageDelays::route_cycles, &StageDelays::vc_allocation_cycles,
    &StageDelays::switch_allocation_cycles, &StageDelays::switch_traversal_cycles,
    &StageDelays::credit_cycles};

enum class FlowControl : std::uint8_t { kCredit, kOnOff };
enum class Selection : std::uint8_t { kRandom, kFreeBuffers };
enum class Priority : std::uint8_t { kOldest, kFixed };

// The router keys as the user gave them. Each kind of router reads those that apply to it.
struct RouterParameters {
  FlitFormat format;
  StageDelays delays;
  FlowControl flow_control = FlowControl::kCredit;
  unsigned output_buffer_flits = 0;  // the depth for each VC; 0 means no output buffers
  Selection selection = Selection::kRandom;
  Priority priority = Priority::kOldest;
  ComponentParameters components{};  // the structs of all components, not only of routers
  // The delays of each router, or none if all have `delays`. Planning fills this in.
  std::vector<StageDelays> delays_by_router{};

  // Gives the values of the keys that a component has declared in a struct of its own.
  template <class Parameters>
  [[nodiscard]] const Parameters& own() const {
    return components.get<Parameters>();
  }
};

}  // namespace nocvp
