#include "platform/observe/history/process_copy.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <cstring>
#include <filesystem>
#include <vector>

#include "platform/io/output_file.h"

namespace nocvp {
namespace {

// A fork shares the position in each open file with its parent, so a file that is read is opened
// anew. All else becomes /dev/null.
void detach_descriptor(int descriptor) {
  struct stat status {};
  if (fstat(descriptor, &status) != 0) {
    return;
  }
  const bool is_input =
      S_ISREG(status.st_mode) && (fcntl(descriptor, F_GETFL) & O_ACCMODE) == O_RDONLY;
  const int own = is_input ? open(fmt::format("/proc/self/fd/{}", descriptor).c_str(), O_RDONLY)
                           : open("/dev/null", O_RDWR);
  if (own < 0 || (is_input && lseek(own, lseek(descriptor, 0, SEEK_CUR), SEEK_SET) < 0) ||
      dup2(own, descriptor) < 0) {
    _exit(1);
  }
  close(own);
}

// A Ctrl-C at the terminal reaches all processes, and is the original's to heed.
void become_copy(pid_t parent, int kept_socket) {
  if (prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || getppid() != parent) {
    _exit(1);
  }
  static_cast<void>(std::signal(SIGINT, SIG_IGN));
  static_cast<void>(std::signal(SIGTERM, SIG_IGN));
  OutputFile::discard_all();
  std::vector<int> descriptors;
  std::error_code error;
  for (const auto& entry : std::filesystem::directory_iterator("/proc/self/fd", error)) {
    descriptors.push_back(std::stoi(entry.path().filename()));
  }
  if (error) {
    _exit(1);
  }
  for (const int descriptor : descriptors) {
    if (descriptor != kept_socket) {
      detach_descriptor(descriptor);
    }
  }
}

void await_end_of(pid_t child) {
  while (waitpid(child, nullptr, 0) < 0 && errno == EINTR) {
  }
}

}  // namespace

ProcessCopy::ProcessCopy() : original_(getpid()) {
  std::array<int, 2> ends{-1, -1};
  child_ = socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) == 0 ? fork() : -1;
  if (child_ < 0) {
    const std::string cause = std::strerror(errno);
    close(ends[0]);
    close(ends[1]);
    throw CopyLost(fmt::format("the process cannot be copied ({})", cause));
  }
  socket_ = ends[is_copy() ? 1 : 0];
  close(ends[is_copy() ? 0 : 1]);
  if (is_copy()) {
    become_copy(original_, socket_);
  }
}

// A copy gets here only by an exception, and must leave the other copies alone.
ProcessCopy::~ProcessCopy() {
  if (getpid() != original_) {
    _exit(1);
  }
  kill(child_, SIGKILL);
  close(socket_);
  await_end_of(child_);
}

bool ProcessCopy::branch() const {
  const pid_t parent = getpid();
  const pid_t child = fork();
  if (child == 0) {
    become_copy(parent, socket_);
  } else if (child > 0) {
    await_end_of(child);
  }
  return child == 0;
}

void ProcessCopy::lose() const {
  if (is_copy()) {
    _exit(1);
  }
  throw CopyLost("a copy of the process has ended");
}

void ProcessCopy::send(const nlohmann::json& message) const {
  std::vector<std::uint8_t> bytes = nlohmann::json::to_cbor(message);
  const std::size_t size = bytes.size();
  bytes.insert(bytes.begin(), sizeof size, 0);
  std::memcpy(bytes.data(), &size, sizeof size);
  for (std::size_t done = 0; done < bytes.size();) {
    const ssize_t count = ::send(socket_, &bytes[done], bytes.size() - done, MSG_NOSIGNAL);
    if (count < 0 && errno != EINTR) {
      lose();
    }
    done += std::max<ssize_t>(count, 0);
  }
}

void ProcessCopy::read_bytes(void* bytes, std::size_t count) const {
  for (std::size_t done = 0; done < count;) {
    const ssize_t got = recv(socket_, static_cast<char*>(bytes) + done, count - done, 0);
    if (got == 0 || (got < 0 && errno != EINTR)) {
      lose();
    }
    done += std::max<ssize_t>(got, 0);
  }
}

nlohmann::json ProcessCopy::receive() const {
  std::size_t size = 0;
  read_bytes(&size, sizeof size);
  std::vector<std::uint8_t> bytes(size);
  read_bytes(bytes.data(), size);
  return nlohmann::json::from_cbor(bytes);
}

bool ProcessCopy::has_message(int patience_ms) const {
  pollfd watched{socket_, POLLIN, 0};
  return poll(&watched, 1, patience_ms) > 0;
}

}  // namespace nocvp
