#pragma once

#include <filesystem>
#include <memory>

#include "platform/tools/mpi/ranks.h"

namespace nocvp {

// A file of a part that a build can lack. Throws a HostError that names its packages if it does.
std::filesystem::path optional_part(const char* file, const char* packages);

bool is_one_of_several_ranks();
// Null unless mpirun has started this process and others.
std::unique_ptr<Ranks> join_ranks();

}  // namespace nocvp
