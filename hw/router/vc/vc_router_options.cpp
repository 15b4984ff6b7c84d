#include "hw/router/vc/vc_router_options.h"

#include <algorithm>
#include <cmath>

#include "hw/allocator/allocator.h"

namespace nocvp {

void declare_vc_router_options(KeyDeclarer& keys) {
  constexpr unsigned kMostSpeedup = 16;
  auto& options = keys.parameters<VcRouterOptions>();
  keys.choice(
      {"network.vc_allocator", "", "Allocator that gives the vc router's packets their VCs"},
      options.vc_allocator, AllocatorRegistry::names());
  keys.choice({"network.switch_allocator", "",
               "Allocator that matches the inputs of the vc router's switch to its outputs"},
              options.switch_allocator, AllocatorRegistry::names());
  keys.choice({"network.arbitration", "",
               "What gives a packet priority in the vc router: its class, the time since its "
               "creation, or its time in the network"},
              options.sharing.priority, {"class", "age", "network_age"});
  keys.flag({"network.speculation", "",
             "Lets a head ask for the switch in the cycle in which it asks for a VC"},
            options.speculates);
  keys.flag({"network.hold_switch", "",
             "Lets a packet keep the switch for as long as it has a flit and a credit"},
            options.sharing.holds_for_packet);
  keys.flag({"network.wait_for_tail_credit", "",
             "Keeps a VC taken until the credit of its packet's tail is back"},
            options.sharing.waits_for_tail_credit);
  keys.whole({"network.input_speedup", "",
              "Inputs of the switch for each port, among which that port's VCs are divided"},
             options.input_speedup, 1, kMostSpeedup);
  keys.whole({"network.output_speedup", "",
              "Outputs of the switch for each port, among which the input ports are divided"},
             options.output_speedup, 1, kMostSpeedup);
  keys.real({"network.internal_speedup", "",
             "Steps that the vc router's pipeline takes in each cycle of its links"},
            options.internal_speedup, 1, kMostSpeedup);
  keys.whole({"network.shared_buffer_flits", "flits",
              "Slots at each input that any VC can use once its own buffer is full"},
             options.shared_buffer_flits, 0, kMaxBufferFlits - 1);
  keys.whole({"network.credit_processing_cycles", "cycles",
              "Time from a credit's arrival at a router until that router can spend it"},
             options.credit_processing_cycles, 0, 1024);
  keys.flag({"network.pipelined_stages", "",
             "Whether route computation and switch traversal take new work in every cycle; if not, "
             "they finish one batch first, as in BookSim"},
            options.has_pipelined_stages);
}

std::vector<std::string> options_in_use(const RouterParameters& parameters) {
  const auto& options = parameters.own<VcRouterOptions>();
  const VcRouterOptions usual;
  std::vector<std::string> keys;
  for (const auto& [key, is_used] :
       {std::pair{"network.vc_allocator", options.vc_allocator != usual.vc_allocator},
        {"network.switch_allocator", options.switch_allocator != usual.switch_allocator},
        {"network.arbitration", options.sharing.priority != usual.sharing.priority},
        {"network.speculation", options.speculates},
        {"network.hold_switch", options.sharing.holds_for_packet},
        {"network.wait_for_tail_credit", options.sharing.waits_for_tail_credit},
        {"network.input_speedup", options.input_speedup != 1},
        {"network.output_speedup", options.output_speedup != 1},
        {"network.internal_speedup", options.internal_speedup != 1},
        {"network.shared_buffer_flits", options.shared_buffer_flits != 0},
        {"network.credit_processing_cycles", options.credit_processing_cycles != 0},
        {"network.pipelined_stages", !options.has_pipelined_stages}}) {
    if (is_used) {
      keys.emplace_back(key);
    }
  }
  return keys;
}

bool has_output_queues(const RouterParameters& parameters) {
  const auto& options = parameters.own<VcRouterOptions>();
  const auto is_slow = [](const StageDelays& delays) { return delays.output_cycles() > 2; };
  const std::vector<StageDelays>& others = parameters.delays_by_router;
  return options.internal_speedup != 1 || options.output_speedup != 1 ||
         (!options.has_pipelined_stages &&
          (is_slow(parameters.delays) || std::any_of(others.begin(), others.end(), is_slow)));
}

// With output queues a flit counts as leaving when it goes on its link. Each stage ends with a step
// of the pipeline, and one of several cycles with the first step of its last cycle.
HeadTiming head_timing(const RouterParameters& parameters, const StageDelays& delays) {
  const auto& options = parameters.own<VcRouterOptions>();
  const unsigned vc_cycles = options.speculates ? 0 : delays.vc_allocation_cycles;
  if (!has_output_queues(parameters)) {
    return {2, delays.route_cycles + vc_cycles, delays.output_cycles() + 1};
  }
  const auto cycle_steps = static_cast<unsigned>(std::ceil(options.internal_speedup));
  unsigned steps = 0;
  for (const unsigned cycles : {delays.route_cycles, vc_cycles, 1U, delays.output_cycles() - 1}) {
    steps = cycles < 2 ? steps + cycles : (steps / cycle_steps + cycles - 1) * cycle_steps + 1;
  }
  return {2, (steps - 1) / cycle_steps, 2};
}

}  // namespace nocvp
