#pragma once

#include <cstdint>
#include <vector>

#include "platform/model/tasks/kernel_plan.h"

namespace nocvp {

// These build a task's description and the image of the whole task repository, in the layout of
// hw/tasks/task_registers.h.
std::vector<std::uint32_t> describe_task(const KernelPlan& plan, unsigned id);
std::vector<std::uint32_t> lay_out_repository(const Config& config, const KernelPlan& plan);

}  // namespace nocvp
