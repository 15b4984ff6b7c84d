#pragma once

#include "platform/tools/cosim/chip_processes.h"

namespace nocvp {

inline constexpr unsigned kCosimFormat = 1;

// Returns the network simulator to start: the scenario's own, or else ns-3. Throws a HostError that
// names the package if the build lacks ns-3.
std::filesystem::path network_program(const Scenario& scenario);

// On the first process: runs the scenario, and writes its files if the options say so. Returns the
// content of cosim.json. The folder must have been made ready by clear_cosim_folder().
Json lead_cosimulation(const Scenario& scenario, ChipProcesses& chips, const RunOptions& options);

// Removes earlier results from the folder. The caller must hold a FolderLock from before this call
// until the co-simulation has ended.
void clear_cosim_folder(const Scenario& scenario, const std::filesystem::path& folder);

// Runs a co-simulation for a sweep: with all chips in this process, and without writing files.
RunResult cosimulate_quietly(const Config& config);
RunResult cosimulate_quietly(const Config& config, const ChipGroup::Attach& attach);

}  // namespace nocvp
