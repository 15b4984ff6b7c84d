#pragma once

#include <fmt/format.h>

#include <charconv>
#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <functional>
#include <memory>
#include <string_view>
#include <vector>

namespace nocvp {

// A buffered file that reports every failure as a HostError. Call close() at the end, since the
// destructor cannot report a failure.
class OutputFile {
 public:
  enum class Mode : std::uint8_t { kReplace, kAppend };

  explicit OutputFile(std::filesystem::path path, Mode mode = Mode::kReplace,
                      std::function<void()> on_closed = {});

  OutputFile& operator<<(std::string_view text) {
    if (text.size() > room()) {
      append_beyond(text);
    } else {
      end_ = std::copy(text.begin(), text.end(), end_);
    }
    return *this;
  }

  OutputFile& operator<<(char character) { return *this << std::string_view(&character, 1); }

  OutputFile& operator<<(std::uint64_t number) {
    constexpr std::size_t kMostDigits = 20;
    if (room() < kMostDigits) {
      make_room();
    }
    end_ = std::to_chars(end_, limit_, number).ptr;
    return *this;
  }

  OutputFile& operator<<(unsigned number) { return *this << std::uint64_t{number}; }

  void close();

  // Sends every file that this process opens from now on to /dev/null. A replay of a run does so.
  static void discard_all();
  [[nodiscard]] static bool discards_all();

 private:
  static constexpr std::size_t kFlushBytes = std::size_t{1} << 16;

  [[nodiscard]] std::size_t room() const { return limit_ - end_; }
  void append_beyond(std::string_view text);
  void make_room();
  void flush();
  [[noreturn]] void fail() const;

  std::filesystem::path path_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
  std::function<void()> on_closed_;
  char* end_ = nullptr;
  char* limit_ = nullptr;
  std::vector<char> buffer_;  // grows to kFlushBytes, since thousands of logs can be open
};

}  // namespace nocvp
