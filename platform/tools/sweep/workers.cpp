#include "platform/tools/sweep/workers.h"

#include <poll.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstring>

#include "platform/io/errors.h"
#include "platform/plan/load_config.h"
#include "platform/run/plain_reports.h"

namespace nocvp {

LocalWorkers::~LocalWorkers() {
  for (const Child& child : children_) {
    kill(child.process, SIGKILL);
    waitpid(child.process, nullptr, 0);
    close(child.pipe);
  }
}

void LocalWorkers::start(const Job& job) {
  std::array<int, 2> ends{};
  const pid_t parent = getpid();
  const pid_t process = pipe(ends.data()) == 0 ? fork() : -1;
  if (process < 0) {
    throw HostError(fmt::format("cannot start a worker ({}); lower -j", std::strerror(errno)));
  }
  if (process == 0) {
    // Ctrl-C is for the sweep to handle, or its runs would seem to have crashed.
    static_cast<void>(std::signal(SIGINT, SIG_IGN));
    static_cast<void>(std::signal(SIGTERM, SIG_IGN));
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (getppid() != parent) {
      _exit(1);
    }
    work(job, ends[1]);
  }
  close(ends[1]);
  children_.push_back({job.id, process, ends[0], ""});
}

void LocalWorkers::work(const Job& job, int pipe) const {
  std::string text;
  try {
    Config config;
    set_keys(config, read_yaml_argument(json_text(job.config), "a run of the sweep")->entries);
    text = RunRow::of(simulate_(std::move(config))).text();
  } catch (...) {
    text = RunRow::crashed(current_failure().message).text();
  }
  _exit(dprintf(pipe, "%s", text.c_str()) < 0 ? 1 : 0);
}

RunRow LocalWorkers::bury(const Child& child) {
  int status = 0;
  close(child.pipe);
  waitpid(child.process, &status, 0);
  return RunRow::parse(child.said)
      .value_or(RunRow::crashed(
          WIFSIGNALED(status) ? fmt::format("its process ended with signal {}", WTERMSIG(status))
                              : fmt::format("its process exited with {}", WEXITSTATUS(status))));
}

std::vector<DoneJob> LocalWorkers::collect(int milliseconds) {
  std::vector<pollfd> pipes;
  for (const Child& child : children_) {
    pipes.push_back({child.pipe, POLLIN, 0});
  }
  poll(pipes.data(), pipes.size(), milliseconds);
  std::vector<DoneJob> done;
  auto child = children_.begin();
  for (const pollfd& watched : pipes) {
    std::array<char, 4096> bytes{};
    const ssize_t count = watched.revents == 0 ? -1 : read(watched.fd, bytes.data(), bytes.size());
    child->said.append(bytes.data(), std::max<ssize_t>(count, 0));
    if (count == 0) {
      done.push_back({child->job, bury(*child)});
    }
    child = count == 0 ? children_.erase(child) : std::next(child);
  }
  return done;
}

}  // namespace nocvp
