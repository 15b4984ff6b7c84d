#pragma once

#include "platform/plan/network_plan.h"

namespace nocvp {

// Gives a plan that has its router and its planes the message classes of the key `classes`. Throws
// an InputError if they do not suit the network or each other.
void plan_classes(const Config& config, NetworkPlan& plan);

}  // namespace nocvp
