#pragma once

#include <fmt/format.h>

#include <charconv>
#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>

namespace nocvp {

// A packet that cannot be carried out. GDB gets an error, and the session goes on.
struct BadPacket : std::exception {};

inline std::uint64_t hex_number(std::string_view digits) {
  std::uint64_t number = 0;
  const auto [end, error] =
      std::from_chars(digits.data(), digits.data() + digits.size(), number, 16);
  if (error != std::errc() || end != digits.data() + digits.size()) {
    throw BadPacket();
  }
  return number;
}

inline std::string to_hex(std::string_view bytes) {
  std::string digits;
  for (const unsigned char byte : bytes) {
    digits += fmt::format("{:02x}", byte);
  }
  return digits;
}

inline std::string from_hex(std::string_view digits) {
  std::string bytes;
  for (std::size_t at = 0; at < digits.size(); at += 2) {
    bytes += static_cast<char>(hex_number(digits.substr(at, 2)));
  }
  return bytes;
}

// Returns the text before the first separator, and leaves what is after it.
inline std::string_view take_field(std::string_view& text, char separator) {
  const std::string_view field = text.substr(0, text.find(separator));
  text.remove_prefix(std::min(field.size() + 1, text.size()));
  return field;
}

// Removes `prefix` from the start of the text, and returns whether it was there.
inline bool take_prefix(std::string_view& text, std::string_view prefix) {
  const bool is_there = text.substr(0, prefix.size()) == prefix;
  text.remove_prefix(is_there ? prefix.size() : 0);
  return is_there;
}

}  // namespace nocvp
