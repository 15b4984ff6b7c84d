#pragma once

#include <fmt/format.h>

#include <stdexcept>
#include <string>

namespace nocvp {

// Something that the user gave is wrong. The message says where, what, and how to mend it.
class InputError : public std::runtime_error {
 public:
  template <class... Arguments>
  InputError(const std::string& where, fmt::format_string<Arguments...> text,
             Arguments&&... arguments)
      : std::runtime_error(where + ": " +
                           fmt::format(text, std::forward<Arguments>(arguments)...)) {}
};

// A failure of the host machine, such as a full disk.
class HostError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace nocvp
