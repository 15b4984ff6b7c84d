#pragma once

#include <vector>

#include "platform/config/key_table.h"

namespace nocvp {

// The value of the key `classes`.
Value class_list(std::vector<ClassEntry>& field);

// Returns the keys of the section `traffic`, including those that patterns declare.
std::vector<Key> keys_of_traffic(Config& config);

}  // namespace nocvp
