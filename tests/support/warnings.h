#pragma once

#include <gmock/gmock.h>

#include <sstream>

#include "tests/support/workspace.h"

namespace nocvp::test {

// Expects a line of the command's standard error that has all these parts.
inline void expect_message(const ProcessResult& result, const Words& parts) {
  std::vector<testing::Matcher<std::string>> matchers;
  for (const std::string& part : parts) {
    matchers.push_back(testing::HasSubstr(part));
  }
  Words lines;
  std::istringstream text(result.err);
  for (std::string line; std::getline(text, line);) {
    lines.push_back(line);
  }
  EXPECT_THAT(lines, testing::Contains(testing::AllOfArray(matchers))) << result.err;
}

inline void expect_warning(const ProcessResult& result, const Words& parts) {
  EXPECT_EQ(result.status, 0) << result.err;
  expect_message(result, Words{"warning: "} + parts);
}

inline void expect_input_error(const ProcessResult& result, const Words& parts) {
  EXPECT_EQ(result.status, 2) << result.err;
  expect_message(result, parts);
}

}  // namespace nocvp::test
