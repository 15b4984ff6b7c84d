#pragma once

#include "platform/tools/cosim/chip_processes.h"

namespace nocvp {

inline constexpr unsigned kCosimFormat = 1;

// The scenario's own, or ns-3. Throws a HostError that names the package if the build lacks that.
std::filesystem::path network_program(const Scenario& scenario);

// On the first process: runs the scenario, and writes its files if the options say so. Returns the
// content of cosim.json. The folder must have been made ready by clear_cosim_folder().
Json lead_cosimulation(const Scenario& scenario, ChipProcesses& chips, const RunOptions& options);

// The caller holds a FolderLock from before this until the co-simulation has ended.
void clear_cosim_folder(const Scenario& scenario, const std::filesystem::path& folder);

// For a sweep: all in this process, and with no files.
RunResult cosimulate_quietly(const Config& config);
RunResult cosimulate_quietly(const Config& config, const ChipGroup::Attach& attach);

}  // namespace nocvp
