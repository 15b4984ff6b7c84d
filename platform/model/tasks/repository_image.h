#pragma once

#include <cstdint>
#include <vector>

#include "platform/model/tasks/kernel_plan.h"

namespace nocvp {

// Both are laid out as hw/tasks/task_registers.h says.
std::vector<std::uint32_t> describe_task(const KernelPlan& plan, unsigned id);
std::vector<std::uint32_t> lay_out_repository(const Config& config, const KernelPlan& plan);

}  // namespace nocvp
