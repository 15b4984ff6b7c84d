#pragma once

#include <filesystem>
#include <memory>

#include "platform/tools/mpi/ranks.h"

namespace nocvp {

// Returns the path of a file that belongs to an optional part of nocvp. If the build lacks it,
// throws a HostError that names the packages it needs.
std::filesystem::path optional_part(const char* file, const char* packages);

bool is_one_of_several_ranks();
// Joins the other MPI processes. Returns null unless mpirun has started this process and others.
std::unique_ptr<Ranks> join_ranks();

}  // namespace nocvp
