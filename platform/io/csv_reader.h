#pragma once

#include <cstdint>
#include <filesystem>
#include <limits>
#include <string>
#include <vector>

#include "platform/io/text_reader.h"

namespace nocvp {

// Streams a table whose columns are found by name, in any order and letter case. Cells may be set
// apart by commas, semicolons, tabs, bars or spaces, and may be quoted. It passes over a title
// above the header, empty rows, and lines that begin with '#'. A further column that holds a value
// and is no note goes to the InputWarnings.
class CsvReader {
 public:
  // A `column` below is an index into `columns` followed by `optional_columns`. One of the latter
  // that the file lacks has empty cells.
  CsvReader(const TextSource& source, std::vector<std::string> columns,
            const std::vector<std::string>& optional_columns = {});

  // Appends the file's other columns to the known ones, with their names in lower case. Returns the
  // total number of columns.
  std::size_t add_other_columns();
  // Keeps a further column of this name out of the warnings. Returns whether the file has one.
  bool pass_over(std::string_view name);
  bool next_row();
  [[nodiscard]] bool has(std::size_t column) const { return positions_[column] < header_.size(); }

  [[nodiscard]] std::string_view text(std::size_t column) const;
  // Returns a cell as a name in lower case, made of letters, digits and underscores. It may be
  // empty.
  [[nodiscard]] std::string word(std::size_t column) const;
  [[nodiscard]] double real(std::size_t column) const;
  [[nodiscard]] bool flag(std::size_t column) const;
  [[nodiscard]] std::uint64_t whole(
      std::size_t column, std::uint64_t least = 0,
      std::uint64_t most = std::numeric_limits<std::uint64_t>::max()) const;

  [[nodiscard]] const std::string& name(std::size_t column) const { return columns_[column]; }
  [[nodiscard]] std::string where() const { return reader_.where(); }

 private:
  void find_header();
  bool next_line(std::string_view& line);
  void refuse_row_like_comment(std::string_view line);
  bool is_header(std::string_view line);
  void refuse_misspelt_columns(const std::vector<std::string>& names) const;
  // Splits a line into cells_. Returns false if the line ends within quotes.
  bool split(std::string_view line);
  void split_row(std::string_view line);
  void warn_of_unread_cells();

  TextReader reader_;
  std::vector<std::string> columns_;
  std::size_t required_columns_;
  std::vector<std::size_t> positions_;
  std::vector<std::string> missing_;  // the columns missing from the line most like a header
  std::vector<std::string> header_;
  std::vector<std::size_t> unread_;  // positions of ignored columns not yet warned of

  // set if the search for the header has read the first row
  std::optional<std::string_view> first_row_;
  char separator_ = ',';
  std::vector<std::string_view> cells_;
  std::string joined_lines_;
};

}  // namespace nocvp
