#include "platform/io/input_warnings.h"

#include <algorithm>
#include <utility>

namespace nocvp {
namespace {

InputWarnings*& innermost_collector() {
  thread_local InputWarnings* collector = nullptr;
  return collector;
}

}  // namespace

InputWarnings::InputWarnings() : outer_(std::exchange(innermost_collector(), this)) {}

InputWarnings::~InputWarnings() { innermost_collector() = outer_; }

void InputWarnings::add(const std::string& where, const std::string& text) {
  const std::string line = where + ": " + text;
  for (InputWarnings* each = innermost_collector(); each != nullptr; each = each->outer_) {
    if (std::count(each->lines_.begin(), each->lines_.end(), line) == 0) {
      each->lines_.push_back(line);
    }
  }
}

}  // namespace nocvp
