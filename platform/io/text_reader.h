#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

struct gzFile_s;

namespace nocvp {

// A file to read, or text in memory that takes its place.
struct TextSource {
  template <class Path,
            class = std::enable_if_t<std::is_convertible_v<Path, std::filesystem::path>>>
  TextSource(Path file) : path(std::move(file)) {}

  std::filesystem::path path;
  std::optional<std::string> text;
  std::vector<std::uint64_t> line_numbers;  // the file's line for each line of a converted text
};

// Reads a whole file of up to 16 MiB, so that a pipe too can be read again. "-" is standard input.
TextSource hold_text(const std::filesystem::path& path);

// Reads a text file line by line, as UTF-8, in constant memory. It takes gzip, a byte-order mark,
// UTF-16 and UTF-32, Windows-1252 and all three kinds of line end. Every text input goes through
// it.
class TextReader {
 public:
  explicit TextReader(const TextSource& source);
  TextReader(const TextReader&) = delete;
  TextReader& operator=(const TextReader&) = delete;
  ~TextReader();

  // Reads the next line, or returns false at the end. The line has no line end, and is valid until
  // the next call.
  bool next_line(std::string_view& line);

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] std::uint64_t line_number() const { return line_number_; }
  // Returns the current place as "file:line".
  [[nodiscard]] std::string where() const;

 private:
  class Converter;

  bool read_more();
  void detect_encoding();
  std::string_view as_utf8(std::string_view line);

  std::string name_;
  std::unique_ptr<gzFile_s, int (*)(gzFile_s*)> file_;
  std::unique_ptr<Converter> wide_encoding_;
  std::vector<std::uint64_t> line_numbers_;
  std::string undecoded_;
  std::string text_;
  std::string converted_line_;
  std::size_t position_ = 0;
  std::uint64_t line_number_ = 0;
  bool started_ = false;
  bool after_carriage_return_ = false;
};

}  // namespace nocvp
