#pragma once

#include <functional>

namespace nocvp {

// Calls `build` in a silent child process, and throws the InputError that it throws there. So a
// command can try a user's hardware on a chip that it does not run itself, and leave SystemC
// unused.
void rehearse(const std::function<void()>& build);

}  // namespace nocvp
