#pragma once

#include "platform/chip/chip.h"
#include "platform/io/output_folder.h"
#include "platform/run/platform.h"

namespace nocvp {

// Adds the figures of the caches and the memories, and the warnings about them, to a result that
// has its PEs.
void add_memory_results(const Chip& chip, RunResult& result);

// Writes each memory that has `dump` to memory-NODE.bin.
void dump_memories(const Chip& chip, const OutputFolder& folder);

}  // namespace nocvp
