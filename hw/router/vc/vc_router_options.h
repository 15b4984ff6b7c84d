#pragma once

#include <string>
#include <vector>

#include "hw/component/key_declarer.h"
#include "hw/noc/message_class.h"
#include "hw/router/router_kind.h"

namespace nocvp {

// The keys of the vc router that only GeneralVcRouter models.
struct VcRouterOptions {
  static constexpr const char* kDefaultAllocator = "separable_input_first";

  std::string vc_allocator = kDefaultAllocator;
  std::string switch_allocator = kDefaultAllocator;
  SharingRules sharing;
  bool speculates = false;
  unsigned input_speedup = 1;
  unsigned output_speedup = 1;
  double internal_speedup = 1;
  unsigned shared_buffer_flits = 0;
  unsigned credit_processing_cycles = 0;
  bool has_pipelined_stages = true;
};

void declare_vc_router_options(KeyDeclarer& keys);

// Returns the names of the keys that have left their defaults.
std::vector<std::string> options_in_use(const RouterParameters& parameters);

// Returns whether flits can reach an output faster or less evenly than its link takes them. They
// then wait in a queue there.
bool has_output_queues(const RouterParameters& parameters);

// Returns the timing of a router with these delays.
HeadTiming head_timing(const RouterParameters& parameters, const StageDelays& delays);

}  // namespace nocvp
