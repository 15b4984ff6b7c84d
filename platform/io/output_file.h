#pragma once

#include <fmt/format.h>

#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <string_view>

namespace nocvp {

// A buffered file that reports every failure as a HostError. Call close(): the destructor cannot.
class OutputFile {
 public:
  enum class Mode : std::uint8_t { kReplace, kAppend };

  explicit OutputFile(std::filesystem::path path, Mode mode = Mode::kReplace);

  OutputFile& operator<<(std::string_view text) {
    buffer_.append(text);
    if (buffer_.size() >= kFlushBytes) {
      flush();
    }
    return *this;
  }

  OutputFile& operator<<(char character) {
    buffer_.push_back(character);
    return *this;
  }

  OutputFile& operator<<(std::uint64_t number) {
    const fmt::format_int digits(number);
    return *this << std::string_view(digits.data(), digits.size());
  }

  OutputFile& operator<<(unsigned number) { return *this << std::uint64_t{number}; }

  void close();

 private:
  static constexpr std::size_t kFlushBytes = std::size_t{1} << 16;

  void flush();
  [[noreturn]] void fail() const;

  std::filesystem::path path_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
  fmt::memory_buffer buffer_;
};

}  // namespace nocvp
