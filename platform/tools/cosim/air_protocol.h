#pragma once

#include <cstdint>
#include <string>
#include <vector>

// The types and encodings that both sides of the protocol in docs/cosim.md share. This file depends
// on nothing else in nocvp.
namespace nocvp {

struct AirFrame {
  std::uint64_t nanoseconds = 0;
  unsigned node = 0;
  std::vector<std::uint8_t> bytes;
};

inline std::string hex_of(const std::vector<std::uint8_t>& bytes) {
  std::string text;
  for (const std::uint8_t byte : bytes) {
    text.append({"0123456789abcdef"[byte >> 4], "0123456789abcdef"[byte & 15]});
  }
  return text;
}

inline std::vector<std::uint8_t> bytes_of_hex(const std::string& text) {
  std::vector<std::uint8_t> bytes;
  const auto digit = [](char letter) { return (letter & 15) + (letter > '9' ? 9 : 0); };
  for (std::size_t index = 0; index + 1 < text.size(); index += 2) {
    bytes.push_back(digit(text[index]) << 4 | digit(text[index + 1]));
  }
  return bytes;
}

inline std::string line_of(const char* word, const AirFrame& frame) {
  return std::string(word) + ' ' + std::to_string(frame.nanoseconds) + ' ' +
         std::to_string(frame.node) + ' ' + hex_of(frame.bytes) + '\n';
}

}  // namespace nocvp
