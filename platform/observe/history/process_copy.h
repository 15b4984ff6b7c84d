#pragma once

#include <sys/types.h>

#include <nlohmann/json.hpp>
#include <stdexcept>

namespace nocvp {

// A copy of the process could not be made, or has not done what the original did.
struct CopyLost : std::runtime_error {
  using runtime_error::runtime_error;
};

// A fork of this process, and either end of the socket that joins the two. The copy writes to no
// file or terminal, has positions of its own in the files that it reads, and dies with its parent.
class ProcessCopy {
 public:
  // Returns in both processes. Throws a CopyLost if the host has no room for another.
  ProcessCopy();
  ProcessCopy(const ProcessCopy&) = delete;
  ProcessCopy& operator=(const ProcessCopy&) = delete;
  ~ProcessCopy();

  [[nodiscard]] bool is_copy() const { return child_ == 0; }

  // In the copy, this forks again and returns true in the new process, which takes over the socket.
  // It returns false in the old one, once the new one has ended.
  [[nodiscard]] bool branch() const;

  // If the other end has gone, these throw a CopyLost in the original, and end the copy.
  void send(const nlohmann::json& message) const;
  [[nodiscard]] nlohmann::json receive() const;
  [[nodiscard]] bool has_message(int patience_ms) const;

 private:
  void read_bytes(void* bytes, std::size_t count) const;
  [[noreturn]] void lose() const;

  int socket_ = -1;
  pid_t original_;
  pid_t child_ = -1;
};

}  // namespace nocvp
