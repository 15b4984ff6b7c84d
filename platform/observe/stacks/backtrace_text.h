#pragma once

#include <string>
#include <vector>

#include "platform/observe/stacks/backtrace.h"

namespace nocvp {

// A backtrace in words.
class BacktraceText {
 public:
  BacktraceText(const ProgramView& program, const Backtrace& trace);

  // Leaves out what happens within a call of the runtime, if the innermost frames are the
  // runtime's.
  void hide_runtime();
  // Returns whether the program has called exit() from below `main`, or ended by other means there.
  [[nodiscard]] bool exits_early() const;

  [[nodiscard]] const std::string& function() const { return frames_.front().function; }
  // Returns the function and the line that made the innermost frame.
  [[nodiscard]] std::string owner_of_frame() const;
  // Returns a few indented lines, however deep the stack is.
  [[nodiscard]] std::vector<std::string> lines() const;
  // Returns what to do for more, or an empty string if each frame has its line.
  [[nodiscard]] const std::string& advice() const { return advice_; }

 private:
  struct Frame {
    std::string function;
    std::string text;
    bool is_runtime = false;
    bool is_inlined = false;
    std::string remark{};  // a line that follows it
  };

  void add_frames(const ProgramView& program, std::uint32_t place);

  std::vector<Frame> frames_;
  std::string ending_;
  std::string advice_;
};

}  // namespace nocvp
