#pragma once

#include "platform/config/config.h"

namespace nocvp {

// A program can write to the fields of a Config. This passes each value through its key's reader,
// and so refuses or respells it as if it stood in a file.
void check_edited_keys(Config& config);

}  // namespace nocvp
