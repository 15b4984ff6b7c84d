#pragma once

#include "hw/component/components_in_use.h"
#include "platform/plan/run_plan.h"

namespace nocvp {

// Gives one warning for each key that has left its default and that nothing in this run reads. It
// is no error, since one file may serve runs of several chips; only a mechanism that the router
// lacks is refused. The files that the components' keys name become inputs of the plan.
// `given_size` is network.size as it was before the topology set it.
void check_unread_keys(RunPlan& plan, const ComponentsInUse& components, const Size& given_size);

}  // namespace nocvp
