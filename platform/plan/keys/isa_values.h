#pragma once

#include <string>
#include <vector>

#include "platform/config/values.h"

// The values that name a core: a name in CoreRegistry, or an ISA string of RISC-V.

namespace nocvp::values {

Value isa(std::string& field);
Value node_isas(std::vector<ForNodes<std::string>>& field);

}  // namespace nocvp::values
