#include <algorithm>
#include <cmath>

#include "hw/router/vc/extended_vc_router.h"
#include "hw/router/vc/general_vc_router.h"
#include "hw/router/vc/vc_router.h"
#include "hw/router/vc/vc_router_bank.h"

namespace nocvp {
namespace {

void check_on_off_buffers(const RouterParameters& parameters, const Topology& topology) {
  const unsigned needed = parameters.delays.round_trip_cycles(topology.longest_link_cycles());
  if (parameters.format.buffer_flits < needed && !topology.connections.empty()) {
    throw Misfit(
        fmt::format("needs room for the {} flits of a round trip with on_off flow control; raise "
                    "network.buffer_flits to that, or use credit",
                    needed));
  }
}

// The routers of a bank share their parameters, so a router with other parameters steps by itself.
VcRouterBank* bank_for(Fabric& fabric, const RouterSetup& setup) {
  RouterGroupSlot* const slot = setup.group_slot;
  if (setup.bank != nullptr || slot == nullptr || &slot->parameters != &setup.parameters) {
    return setup.bank;
  }
  if (!slot->group) {
    slot->group =
        std::make_unique<VcRouterBank>(fabric, setup.topology, setup.parameters, slot->threads);
  }
  return dynamic_cast<VcRouterBank*>(slot->group.get());
}

// The fast form of the router serves only the common case.
std::unique_ptr<Router> make_plain_router(const char* name, Fabric& fabric,
                                          const RouterSetup& given) {
  const RoutingTraits& traits = given.routing.traits();
  if (traits.reads_congestion || traits.has_fallback || has_priorities(fabric.classes)) {
    return std::make_unique<GeneralVcRouter>(name, fabric, given);
  }
  RouterSetup setup = given;
  setup.bank = bank_for(fabric, given);
  if (setup.bank != nullptr) {
    return std::make_unique<BankedVcRouter>(name, fabric, setup);
  }
  return std::make_unique<VcRouter>(name, fabric, setup);
}

void check_options(const RouterParameters& parameters, const RouterKind& kind, bool is_extended) {
  const auto& options = parameters.own<VcRouterOptions>();
  if (is_extended && !kind.abilities.special_keys.empty()) {
    throw Misfit(fmt::format(
        "cannot combine {} with on_off flow control or output buffers; leave out one of the two",
        kind.abilities.special_keys.front()));
  }
  std::vector<StageDelays> all_delays = parameters.delays_by_router;
  all_delays.push_back(parameters.delays);
  if (options.speculates &&
      std::any_of(all_delays.begin(), all_delays.end(),
                  [](const auto& delays) { return delays.vc_allocation_cycles != 1; })) {
    throw Misfit(
        "speculates only beside a VC allocation of one cycle; set network.vc_allocation_cycles to "
        "1, or network.speculation to false");
  }
  if (kind.format.buffer_flits > kMaxBufferFlits) {
    throw Misfit(
        fmt::format("lets a VC fill at most {} slots; lower network.buffer_flits or "
                    "network.shared_buffer_flits",
                    kMaxBufferFlits));
  }
}

void describe_options(const RouterParameters& parameters, const Topology& topology,
                      RouterKind& kind) {
  const auto& options = parameters.own<VcRouterOptions>();
  kind.abilities = {"vc", true, true, true, true, true, true, options_in_use(parameters)};
  kind.sharing = options.sharing;
  kind.format.buffer_flits += options.shared_buffer_flits;
  kind.format.shared_flits = options.shared_buffer_flits;
  for (const StageDelays& delays : parameters.delays_by_router) {
    kind.timing_by_router.push_back(head_timing(parameters, delays));
  }
  for (const std::string& allocator : {options.vc_allocator, options.switch_allocator}) {
    ChipStatistics unused;
    const AllocatorSetup sample{AllocatorSetup::Stage::kSwitchAllocation,
                                2,
                                2,
                                RandomStream(0, "sample", 0),
                                &parameters.components,
                                &unused};
    if (!AllocatorRegistry::make(allocator, sample)->heeds_priorities()) {
      kind.abilities.allocator_without_priorities = allocator;
    }
  }
  if (!kind.abilities.special_keys.empty() || !kind.timing_by_router.empty() ||
      topology.ports() > kMaxRouterPorts || topology.has_narrow_links() ||
      !AllocatorRegistry::is_built_in(VcRouterOptions::kDefaultAllocator)) {
    kind.make = RouterKind::factory<GeneralVcRouter>();
    kind.input_buffer_bytes = sizeof(Flit);
  }
  if (options.sharing.priority != PriorityRule::kClass) {
    kind.no_verification = "packets' ages have no bound; set network.arbitration to class";
  } else if (options.internal_speedup != std::floor(options.internal_speedup)) {
    kind.no_verification = "all cycles must be alike; give network.internal_speedup a whole number";
  }
}

std::unique_ptr<RouterKind> describe_vc_router(const RouterParameters& parameters,
                                               const Topology& topology) {
  auto kind = std::make_unique<RouterKind>();
  kind->make = make_plain_router;
  kind->format = parameters.format;
  kind->input_buffer_bytes = bit(bits_for(parameters.format.buffer_flits - 1)) * sizeof(FlitHandle);
  kind->timing = head_timing(parameters, parameters.delays);
  kind->pace = {parameters.delays.head_cycles(),
                parameters.delays.vc_allocation_cycles,
                0,
                parameters.delays.credit_cycles + 1,
                0,
                parameters.output_buffer_flits};
  std::copy_if(kRouterKeys.begin(), kRouterKeys.end(), std::back_inserter(kind->keys),
               [](const std::string& key) { return key != "priority"; });
  describe_options(parameters, topology, *kind);
  const bool on_off = parameters.flow_control == FlowControl::kOnOff;
  const bool is_extended = on_off || parameters.output_buffer_flits != 0;
  check_options(parameters, *kind, is_extended);
  if (on_off) {
    check_on_off_buffers(parameters, topology);
    kind->no_retransmission =
        "on_off flow control needs a fixed round trip, which a retransmission breaks; set "
        "links.protection to none, or network.flow_control to credit";
  }
  if (is_extended) {
    kind->abilities = {};
    kind->make = RouterKind::factory<ExtendedVcRouter>();
    kind->no_escape_routing =
        "must know when the next buffer is empty; set network.flow_control to credit, and "
        "network.output_buffer_flits to 0";
  }
  return kind;
}

void declare_vc_router_keys(KeyDeclarer& keys) {
  auto& router = keys.parameters<RouterParameters>();
  keys.whole({"network.vcs", "", "Number of virtual channels (VCs) at each port of the vc router"},
             router.format.vcs, 1, kMaxVcs);
  keys.whole({"network.buffer_flits", "flits", "Depth of the input buffer of each virtual channel"},
             router.format.buffer_flits, 1, kMaxBufferFlits);
  keys.whole({"network.output_buffer_flits", "flits",
              "Depth of the output buffer of each virtual channel; with 0 there is none"},
             router.output_buffer_flits, 0, kMaxBufferFlits);
  keys.choice({"network.flow_control", "",
               "Flow control by which a router learns of free space in the next buffer"},
              router.flow_control, {"credit", "on_off"});
  keys.choice({"network.selection", "",
               "Rule by which the vc router picks among the outputs of an adaptive route"},
              router.selection, {"random", "free_buffers"});
  StageDelays& delays = router.delays;
  keys.whole({"network.route_cycles", "cycles",
              "Time of the route computation stage; with 0 it shares a cycle with the next stage"},
             delays.route_cycles, 0, kMostStageCycles);
  keys.whole({"network.vc_allocation_cycles", "cycles",
              "Time of the VC allocation stage; with 0 it shares a cycle with the next stage"},
             delays.vc_allocation_cycles, 0, kMostStageCycles);
  keys.whole({"network.switch_allocation_cycles", "cycles",
              "Time of the switch allocation stage, which is pipelined"},
             delays.switch_allocation_cycles, 1, kMostStageCycles);
  keys.whole({"network.switch_traversal_cycles", "cycles",
              "Time of the switch traversal stage, which is pipelined"},
             delays.switch_traversal_cycles, 0, kMostStageCycles);
  keys.whole(
      {"network.credit_cycles", "cycles",
       "Time from the freeing of a buffer slot until the router puts its credit on the link"},
      delays.credit_cycles, 0, kMostStageCycles);
  declare_vc_router_options(keys);
}

const bool kVcRouterRegistered =
    RouterRegistry::add("vc", describe_vc_router, declare_vc_router_keys);

}  // namespace
}  // namespace nocvp
