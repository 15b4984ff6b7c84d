#include "platform/io/standard_descriptors.h"

#include <fcntl.h>
#include <sys/socket.h>
#include <unistd.h>

namespace nocvp {

// A new descriptor gets the lowest free number, so each call below fills the one that is closed.
void reserve_standard_descriptors() {
  const auto is_closed = [](int descriptor) { return fcntl(descriptor, F_GETFD) < 0; };
  if (is_closed(STDIN_FILENO)) {
    // An unconnected socket makes reads fail. With /dev/null, /dev/stdin would read as an empty
    // file.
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
