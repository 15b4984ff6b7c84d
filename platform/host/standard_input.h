#pragma once

#include <string>

namespace nocvp {

// All that has been read from standard input. Nothing is read before a PE asks for it.
class StandardInput {
 public:
  [[nodiscard]] const std::string& bytes() const { return bytes_; }
  [[nodiscard]] bool has_ended() const { return has_ended_; }

  // Reads all of it if it is a regular file, so that it gives the same run as that file does.
  void start();
  // Waits at most so long for more bytes or the end, and returns whether either came.
  bool read_more(int patience_ms);

 private:
  std::string bytes_;
  bool has_started_ = false;
  bool has_ended_ = false;
};

}  // namespace nocvp
