#pragma once

#include <atomic>
#include <string>
#include <vector>

#include "platform/tools/cosim/scenario.h"

namespace nocvp {

// Starts this program with those arguments under mpirun, and waits until all its processes have
// ended. Throws a std::logic_error if one has left through leave_mpi_job() for a fault of the
// model.
void run_under_mpi(const Scenario& scenario, const std::vector<std::string>& arguments,
                   const std::atomic<bool>& interrupt);

// mpirun may kill a job with no time to close its files. So the work goes on in a child, which gets
// a SIGTERM when this process dies. Returns in that child.
void shield_from_mpirun();

// Prints the current exception and exits at once; call it in a catch block of a process under
// mpirun. MPI's orderly end would wait for ever for the other processes, which wait for this one.
[[noreturn]] void leave_mpi_job();

}  // namespace nocvp
