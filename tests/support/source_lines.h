#pragma once

#include <algorithm>
#include <stdexcept>

#include "tests/support/workspace.h"

namespace nocvp::test {

// Returns "file.c:N" for the line of a file of the project that has that comment.
inline std::string line_with(const std::string& file, const std::string& comment) {
  const std::string text = read_file(source_file(file));
  const std::size_t place = text.find("/* " + comment + " */");
  if (place == std::string::npos) {
    throw std::runtime_error(file + " has no comment '" + comment + "'");
  }
  return std::filesystem::path(file).filename().string() + ":" +
         std::to_string(1 + std::count(text.begin(), text.begin() + place, '\n'));
}

}  // namespace nocvp::test
