#include "platform/run/rehearsal.h"

#include <fcntl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <string>

#include "platform/io/errors.h"
#include "platform/run/plain_reports.h"

namespace nocvp {
namespace {

// The child's exit statuses.
enum Rehearsed : int { kBuilt, kFailedToBuild, kRefusedInput, kHostFailed };

[[noreturn]] void rehearse_and_exit(const std::function<void()>& build, int pipe) {
  const int nowhere = open("/dev/null", O_WRONLY);
  dup2(nowhere, STDOUT_FILENO);
  dup2(nowhere, STDERR_FILENO);
  try {
    build();
  } catch (...) {
    const Failure failure = current_failure();
    dprintf(pipe, "%s", failure.message.c_str());
    if (failure.source == Failure::Source::kHost) {
      _exit(kHostFailed);
    }
    _exit(failure.source == Failure::Source::kInput ? kRefusedInput : kFailedToBuild);
  }
  _exit(kBuilt);
}

}  // namespace

void rehearse(const std::function<void()>& build) {
  std::array<int, 2> ends{};
  const pid_t child = pipe2(ends.data(), O_CLOEXEC) == 0 ? fork() : -1;
  if (child < 0) {
    throw HostError(fmt::format("cannot start a process ({})", std::strerror(errno)));
  }
  if (child == 0) {
    rehearse_and_exit(build, ends[1]);
  }
  close(ends[1]);
  std::string message;
  std::array<char, 4096> bytes{};
  for (ssize_t count = 0; (count = read(ends[0], bytes.data(), bytes.size())) > 0;) {
    message.append(bytes.data(), count);
  }
  close(ends[0]);
  int status = 0;
  waitpid(child, &status, 0);
  const std::size_t colon = message.find(": ");
  if (WIFEXITED(status) && WEXITSTATUS(status) == kRefusedInput && colon != std::string::npos) {
    throw InputError(message.substr(0, colon), "{}", message.substr(colon + 2));
  }
  if (WIFEXITED(status) && WEXITSTATUS(status) == kHostFailed) {
    throw HostError(message);
  }
  if (status != 0) {
    throw std::logic_error("this program's hardware cannot be built: " +
                           (message.empty() ? "its attach ended the process" : message));
  }
}

}  // namespace nocvp
