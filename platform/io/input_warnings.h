#pragma once

#include <string>
#include <vector>

namespace nocvp {

// While this object lives, it collects the warnings of its thread's file readers. Topologies,
// routings and patterns read their files within a registry's factory, which has no other way to
// return a warning.
class InputWarnings {
 public:
  InputWarnings();
  InputWarnings(const InputWarnings&) = delete;
  InputWarnings& operator=(const InputWarnings&) = delete;
  ~InputWarnings();

  // Gives the warning to every living collector, once each. With none it is dropped, as when a run
  // reads a file again that its plan has checked.
  static void add(const std::string& where, const std::string& text);

  [[nodiscard]] const std::vector<std::string>& lines() const { return lines_; }

 private:
  InputWarnings* outer_;
  std::vector<std::string> lines_;
};

}  // namespace nocvp
