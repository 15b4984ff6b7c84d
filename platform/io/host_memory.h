#pragma once

#include <cstdint>
#include <optional>

namespace nocvp {

// Returns the memory that this process may take: the machine's, or less under a limit or in a
// container.
std::uint64_t host_memory_bytes();
// Returns the limit of `ulimit -v`, if there is one. It also counts memory that is never touched.
std::optional<std::uint64_t> address_space_bytes();

}  // namespace nocvp
