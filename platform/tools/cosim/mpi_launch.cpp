#include "platform/tools/cosim/mpi_launch.h"

#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstdio>

#include "platform/run/plain_reports.h"
#include "platform/tools/parts/optional_parts.h"

namespace nocvp {
namespace {

// The exit statuses of a failed rank. mpirun exits with the status of the first process that fails,
// and its own failures give neither of these.
constexpr int kRankFoundModelFault = 70;
constexpr int kRankFailedOtherwise = 71;

}  // namespace

void run_under_mpi(const Scenario& scenario, const std::vector<std::string>& arguments,
                   const std::atomic<bool>& interrupt) {
  optional_part("nocvp-mpi.so", "libopenmpi-dev");
  std::vector<std::string> words{"mpirun",
                                 "--allow-run-as-root",
                                 "--oversubscribe",
                                 "--bind-to",
                                 "none",
                                 "--stdin",
                                 "none",
                                 "-n",
                                 std::to_string(scenario.processes)};
  const std::filesystem::path& hosts = scenario.config.cosim.hostfile;
  if (hosts.empty()) {
    // On one host, use only shared memory: probing for network cards takes a good part of a second.
    words.insert(words.end(), {"--mca", "pml", "ob1", "--mca", "btl", "self,vader"});
  } else {
    words.insert(words.end(), {"--hostfile", hosts.string()});
  }
  words.insert(words.end(), {std::filesystem::read_symlink("/proc/self/exe").string(), "cosim"});
  words.insert(words.end(), arguments.begin(), arguments.end());
  std::vector<char*> pointers(words.size() + 1);
  std::transform(words.begin(), words.end(), pointers.begin(),
                 [](std::string& word) { return word.data(); });
  prctl(PR_SET_CHILD_SUBREAPER, 1);
  const pid_t mpirun = fork();
  if (mpirun == 0) {
    setpgid(0, 0);  // keeps Ctrl-C away: on a second signal mpirun leaves its processes behind
    prctl(PR_SET_PDEATHSIG, SIGTERM);
    execvp(pointers[0], pointers.data());
    _exit(127);
  }
  int status = 0;
  for (bool has_told = false; waitpid(mpirun, &status, WNOHANG) == 0; usleep(5000)) {
    if (interrupt && !std::exchange(has_told, true)) {
      kill(mpirun, SIGTERM);
    }
  }
  while (wait(nullptr) > 0) {
  }
  if (mpirun < 0 || (WIFEXITED(status) && WEXITSTATUS(status) == 127)) {
    throw HostError("cannot start mpirun; install openmpi-bin, or set cosim.processes to 1");
  }
  if (WIFEXITED(status) && WEXITSTATUS(status) == kRankFoundModelFault) {
    throw std::logic_error("a module has failed in one of the processes, as the lines above say");
  }
}

void leave_mpi_job() {
  const Failure failure = current_failure();
  static_cast<void>(std::fprintf(stderr, "nocvp: %s\n", failure.message.c_str()));
  _exit(failure.source == Failure::Source::kModel ? kRankFoundModelFault : kRankFailedOtherwise);
}

void shield_from_mpirun() {
  const pid_t worker = fork();
  if (worker <= 0) {
    setpgid(0, 0);
    prctl(PR_SET_PDEATHSIG, SIGTERM);
    return;
  }
  int status = 0;
  waitpid(worker, &status, 0);
  _exit(WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status));
}

}  // namespace nocvp
