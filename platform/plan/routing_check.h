#pragma once

#include <string>
#include <vector>

#include "platform/plan/run_plan.h"

namespace nocvp {

// Throws an InputError, naming the pair, if a packet may never arrive.
void refuse_route_fault(const RunPlan& plan, const RouteFault& fault);
std::string describe_route_fault(const RunPlan& plan, const RouteFault& fault);

// Returns advice on the settings that would make this network free of deadlock.
std::string deadlock_remedy(const RunPlan& plan);

// Analyses the routing on each plane that has classes of its own, and returns the first verdict
// that finds something.
RoutingVerdict analyse_planes(const NetworkPlan& plan);

inline constexpr const char* kProtocolRemedy =
    "to be safe, give requests and replies VCs or planes of their own, and queues of their own";

// Checks the routing before a run starts: refuses a route fault, and warns of a possible deadlock.
void check_routing_for_run(RunPlan& plan);

}  // namespace nocvp
