#pragma once

#include <cstdint>

#include "platform/io/output_folder.h"

namespace nocvp {

inline constexpr const char* kGdbScriptName = "attach.gdb";

// Writes the commands that set GDB up for a chip, and connect it to that port.
void write_gdb_script(const OutputFolder& folder, std::uint16_t port);

}  // namespace nocvp
