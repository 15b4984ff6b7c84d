#include "platform/io/standard_descriptors.h"

#include <fcntl.h>
#include <sys/socket.h>
#include <unistd.h>

namespace nocvp {

// A new descriptor has the lowest free number.
void reserve_standard_descriptors() {
  const auto is_closed = [](int descriptor) { return fcntl(descriptor, F_GETFD) < 0; };
  if (is_closed(STDIN_FILENO)) {
    // With /dev/null in its place, /dev/stdin would read as an empty file.
    static_cast<void>(socket(AF_UNIX, SOCK_STREAM, 0));
  }
  if (is_closed(STDOUT_FILENO)) {
    static_cast<void>(open("/dev/null", O_RDONLY));
  }
  if (is_closed(STDERR_FILENO)) {
    static_cast<void>(open("/dev/null", O_WRONLY));
  }
}

}  // namespace nocvp
