#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "platform/io/text_reader.h"

namespace nocvp {

// Gives the lines of another simulator's table that hold more than a comment, as words in lower
// case, and gathers the rows of our table that stand for them.
class ForeignLines {
 public:
  // Opens the file, and reads its first line into `words`.
  explicit ForeignLines(const std::filesystem::path& file);

  void next();
  [[nodiscard]] std::string where() const { return reader_ ? reader_->where() : ""; }
  [[nodiscard]] std::uint64_t line() const { return reader_ ? reader_->line_number() : 0; }
  // Returns words[index] as a node's id, or throws an InputError if it cannot be one.
  [[nodiscard]] unsigned id(std::size_t index) const;

  void add_row(const std::string& row, std::uint64_t from_line);
  TextSource table();

  std::vector<std::string> words;  // the words of the current line; empty at the end of the file

 private:
  std::optional<TextReader> reader_;
  TextSource table_;
  std::string text_;
};

// Throws an InputError at `where` unless the text is a whole number up to `most`.
std::uint64_t foreign_whole(const std::string& text, std::uint64_t most, const std::string& where);

}  // namespace nocvp
