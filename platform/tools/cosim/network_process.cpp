#include "platform/tools/cosim/network_process.h"

#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstring>
#include <sstream>

#include "platform/io/standard_descriptors.h"
#include "platform/io/text.h"

namespace nocvp {

NetworkProcess::NetworkProcess(std::filesystem::path program) : program_(std::move(program)) {
  reserve_standard_descriptors();
  std::array<int, 2> down{};
  std::array<int, 2> up{};
  static_cast<void>(std::signal(SIGPIPE, SIG_IGN));
  process_ = pipe2(down.data(), O_CLOEXEC) == 0 && pipe2(up.data(), O_CLOEXEC) == 0 ? fork() : -1;
  if (process_ < 0) {
    throw HostError(fmt::format("cannot start the network simulator ({})", std::strerror(errno)));
  }
  if (process_ == 0) {
    // The child ignores interrupts. It is told when to finish, so that it can close its files.
    static_cast<void>(std::signal(SIGINT, SIG_IGN));
    static_cast<void>(std::signal(SIGTERM, SIG_IGN));
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    dup2(down[0], STDIN_FILENO);
    dup2(up[1], STDOUT_FILENO);
    execl(program_.c_str(), program_.c_str(), nullptr);
    _exit(127);
  }
  close(down[0]);
  close(up[1]);
  input_ = fdopen(down[1], "w");
  output_ = fdopen(up[0], "r");
}

NetworkProcess::~NetworkProcess() {
  static_cast<void>(std::fclose(input_));
  static_cast<void>(std::fclose(output_));
  if (process_ > 0) {
    kill(process_, SIGKILL);
    waitpid(process_, nullptr, 0);
  }
}

void NetworkProcess::fail(const std::string& what) {
  throw HostError(fmt::format("the network simulator, {}, {}", program_.string(), what));
}

void NetworkProcess::say(const std::string& line) {
  ++messages_;
  static_cast<void>(std::fputs((std::exchange(unsent_, "") + line + '\n').c_str(), input_));
  static_cast<void>(std::fflush(input_));
}

std::string NetworkProcess::hear() {
  std::string line;
  for (int letter = 0; (letter = getc_unlocked(output_)) != '\n';
       line += static_cast<char>(letter)) {
    if (letter == EOF) {
      int status = 0;
      kill(process_, SIGKILL);
      waitpid(std::exchange(process_, -1), &status, 0);
      if (WIFEXITED(status) && WEXITSTATUS(status) == 127) {
        fail("cannot start; for ns-3, install libns3-dev");
      }
      fail(WIFSIGNALED(status) ? fmt::format("died of signal {}", WTERMSIG(status))
                               : fmt::format("exited with {}", WEXITSTATUS(status)));
    }
  }
  return line;
}

NetworkProcess::Progress NetworkProcess::ask(const std::string& line) {
  say(line);
  ++messages_;
  for (Progress progress;;) {
    std::istringstream answer(hear());
    std::string word;
    AirFrame frame;
    answer >> word;
    if (word == "at" && answer >> progress.now >> progress.next_frame &&
        progress.next_frame > progress.now) {
      return progress;
    }
    if (word != "frame" || !(answer >> frame.nanoseconds >> frame.node >> word)) {
      fail(fmt::format("said {}; see docs/cosim.md for the protocol", in_quotes(answer.str())));
    }
    frame.bytes = bytes_of_hex(word);
    progress.frames.push_back(std::move(frame));
  }
}

Json NetworkProcess::finish() {
  say("finish");
  Json nodes = Json::parse(hear(), nullptr, false);
  if (!nodes.is_array() ||
      !std::all_of(nodes.begin(), nodes.end(), [](const Json& node) { return node.is_object(); })) {
    fail("gave no list of nodes; see docs/cosim.md for the protocol");
  }
  return nodes;
}

}  // namespace nocvp
