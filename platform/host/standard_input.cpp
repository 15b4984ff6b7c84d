#include "platform/host/standard_input.h"

#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <utility>

namespace nocvp {
namespace {

using InputChunk = std::array<char, 16384>;

}  // namespace

// The kernel's position stays, so that a copy of the process finds the same bytes.
void StandardInput::start() {
  struct stat status {};
  if (std::exchange(has_started_, true) || fstat(STDIN_FILENO, &status) != 0 ||
      !S_ISREG(status.st_mode)) {
    return;
  }
  InputChunk chunk;
  off_t position = std::max<off_t>(lseek(STDIN_FILENO, 0, SEEK_CUR), 0);
  for (ssize_t count = 0; (count = pread(STDIN_FILENO, chunk.data(), chunk.size(), position)) > 0;
       position += count) {
    bytes_.append(chunk.data(), count);
  }
  has_ended_ = true;
}

bool StandardInput::read_more(int patience_ms) {
  pollfd input{STDIN_FILENO, POLLIN, 0};
  if (has_ended_ || poll(&input, 1, patience_ms) <= 0) {
    return false;
  }
  InputChunk chunk;
  const ssize_t count = read(STDIN_FILENO, chunk.data(), chunk.size());
  if (count < 0 && (errno == EINTR || errno == EAGAIN)) {
    return false;
  }
  bytes_.append(chunk.data(), std::max<ssize_t>(count, 0));
  has_ended_ = count <= 0;
  return true;
}

}  // namespace nocvp
