#include "platform/io/csv_reader.h"

#include <algorithm>
#include <utility>

#include "platform/io/column_names.h"
#include "platform/io/errors.h"
#include "platform/io/input_warnings.h"
#include "platform/io/text.h"

namespace nocvp {
namespace {

constexpr std::uint64_t kMaxLinesAboveHeader = 1000;
constexpr std::size_t kLongestRowBytes = std::size_t{1} << 20;

std::string_view unquoted(std::string_view cell) {
  cell = trimmed(cell);
  if (cell.size() >= 2 && cell.front() == cell.back() && (cell[0] == '"' || cell[0] == '\'')) {
    return trimmed(cell.substr(1, cell.size() - 2));
  }
  return cell;
}

// A first cell such as #REF!, #N/A or #### is a spreadsheet's error, in a row that must not be
// lost.
bool is_comment(std::string_view line, char separator) {
  line = trimmed(line);
  if (line.substr(0, 1) != "#") {
    return false;
  }
  const std::size_t end = line.find(separator);
  const std::string_view cell = line.substr(1, end - 1);
  const bool is_error = !cell.empty() && (cell[0] == '#' || (cell[0] >= 'A' && cell[0] <= 'Z')) &&
                        cell.find_first_of(" abcdefghijklmnopqrstuvwxyz") == std::string_view::npos;
  return !is_error || line.find_first_of("0123456789", end) == std::string_view::npos;
}

}  // namespace

CsvReader::CsvReader(const TextSource& source, std::vector<std::string> columns,
                     const std::vector<std::string>& optional_columns)
    : reader_(source),
      columns_(std::move(columns)),
      required_columns_(columns_.size()),
      missing_(columns_) {
  columns_.insert(columns_.end(), optional_columns.begin(), optional_columns.end());
  find_header();
  for (std::size_t cell = 0; cell < header_.size(); ++cell) {
    if (std::count(positions_.begin(), positions_.end(), cell) == 0 &&
        !is_note_column(header_[cell])) {
      unread_.push_back(cell);
    }
  }
}

// NumPy and others write the header as a comment. That counts if no other header follows it.
void CsvReader::find_header() {
  const auto names_columns = [&](std::string_view names) {
    const std::string_view separators = ",;\t| ";
    return std::any_of(separators.begin(), separators.end(), [&](char separator) {
      separator_ = separator;
      return is_header(names);
    });
  };
  std::vector<std::string> comments;
  for (bool has_line = true; has_line && reader_.line_number() < kMaxLinesAboveHeader;) {
    std::string_view line;
    has_line = reader_.next_line(line);
    if (has_line && (trimmed(line).empty() || (line[0] == '#' && is_comment(line, ',')))) {
      comments.emplace_back(line.substr(line.empty() ? 0 : 1));
    } else if (has_line && names_columns(line.substr(line[0] == '#' ? 1 : 0))) {
      return;
    } else if (std::any_of(comments.rbegin(), comments.rend(), names_columns)) {
      first_row_ = has_line ? std::optional(line) : std::nullopt;
      return;
    } else {
      comments.clear();
    }
  }
  throw InputError(reader_.name() + ":1", "no column is named {}; begin the table with the line {}",
                   fmt::join(missing_, " or "),
                   fmt::join(columns_.data(), columns_.data() + required_columns_, ","));
}

bool CsvReader::is_header(std::string_view line) {
  split(line);
  std::vector<std::string> names;
  std::transform(cells_.begin(), cells_.end(), std::back_inserter(names), bare_column_name);
  std::vector<std::string> missing;
  positions_.clear();
  for (const std::string& column : columns_) {
    positions_.push_back(std::find(names.begin(), names.end(), bare_column_name(column)) -
                         names.begin());
    if (positions_.back() == names.size() && positions_.size() <= required_columns_) {
      missing.push_back(column);
    }
  }
  missing_ = missing.size() < missing_.size() ? missing : missing_;
  for (const std::string& column : columns_) {
    if (missing.empty() && std::count(names.begin(), names.end(), bare_column_name(column)) > 1) {
      throw InputError(where(), "two columns are named {}; rename or remove one", column);
    }
  }
  header_.assign(cells_.begin(), cells_.end());
  if (missing.empty()) {
    refuse_misspelt_columns(names);
  }
  return missing.empty();
}

// Unknown columns are ignored, so one that looks like a misspelt optional column must be refused.
void CsvReader::refuse_misspelt_columns(const std::vector<std::string>& names) const {
  for (std::size_t cell = 0; cell < names.size(); ++cell) {
    const bool is_known = std::count(positions_.begin(), positions_.end(), cell) != 0;
    for (std::size_t column = required_columns_; !is_known && column < columns_.size(); ++column) {
      const std::string wanted = bare_column_name(columns_[column]);
      if (positions_[column] == names.size() &&
          edit_distance(names[cell], wanted) <= std::min<std::size_t>(wanted.size() / 2, 2)) {
        throw InputError(where(),
                         "the column {} would be ignored; name it {}, or something less alike",
                         in_quotes(cells_[cell]), columns_[column]);
      }
    }
  }
}

bool CsvReader::split(std::string_view line) {
  cells_.clear();
  bool quoted = false;
  std::size_t start = 0;
  for (std::size_t index = 0; index <= line.size(); ++index) {
    if (index == line.size() || (line[index] == separator_ && !quoted)) {
      if (separator_ != ' ' || index != start) {
        cells_.push_back(unquoted(line.substr(start, index - start)));
      }
      start = index + 1;
    } else if (line[index] == '"') {
      // Only a cell that begins with a quote is quoted: 5" is five inches.
      quoted = !quoted && trimmed(line.substr(start, index + 1 - start)).front() == '"';
    }
  }
  return !quoted;
}

void CsvReader::split_row(std::string_view line) {
  if (split(line)) {
    return;
  }
  const std::string start = where();
  joined_lines_ = line;
  do {
    if (joined_lines_.size() > kLongestRowBytes || !reader_.next_line(line)) {
      throw InputError(start, "a quote opens here and never closes; add the closing one");
    }
    joined_lines_.append(" ").append(line);
  } while (line.find('"') == std::string_view::npos || !split(joined_lines_));
}

std::size_t CsvReader::add_other_columns() {
  for (std::size_t cell = 0; cell < header_.size(); ++cell) {
    if (std::count(positions_.begin(), positions_.end(), cell) == 0) {
      positions_.push_back(cell);
      columns_.push_back(lower_case(header_[cell]));
    }
  }
  unread_.clear();
  return columns_.size();
}

bool CsvReader::pass_over(std::string_view name) {
  const auto is_named = [&](const std::string& cell) { return lower_case(cell) == name; };
  unread_.erase(std::remove_if(unread_.begin(), unread_.end(),
                               [&](std::size_t cell) { return is_named(header_[cell]); }),
                unread_.end());
  return std::any_of(header_.begin(), header_.end(), is_named);
}

void CsvReader::warn_of_unread_cells() {
  for (auto cell = unread_.begin(); cell != unread_.end();) {
    if (*cell >= cells_.size() || cells_[*cell].empty()) {
      ++cell;
      continue;
    }
    InputWarnings::add(where(), fmt::format("the column {} has no effect; only {} are read",
                                            in_quotes(header_[*cell]), fmt::join(columns_, ", ")));
    cell = unread_.erase(cell);
  }
}

bool CsvReader::next_line(std::string_view& line) {
  if (first_row_) {
    line = *std::exchange(first_row_, std::nullopt);
    return true;
  }
  return reader_.next_line(line);
}

// Where the first column is the user's own, '#' can begin a cell such as #12.
void CsvReader::refuse_row_like_comment(std::string_view line) {
  split(line);
  if (separator_ != ' ' && cells_.size() == header_.size() &&
      std::count(positions_.data(), positions_.data() + required_columns_, 0) == 0 &&
      std::any_of(cells_.begin(), cells_.end(),
                  [](std::string_view cell) { return parse_real(cell).has_value(); })) {
    throw InputError(where(),
                     "this can be a row or a comment; quote its first cell, or remove the line");
  }
}

bool CsvReader::next_row() {
  const auto filled = [](std::string_view cell) { return !cell.empty(); };
  for (std::string_view line; next_line(line);) {
    if (is_comment(line, separator_)) {
      refuse_row_like_comment(line);
      continue;
    }
    split_row(line);
    if (std::none_of(cells_.begin(), cells_.end(), filled)) {
      continue;
    }
    if (cells_.size() > header_.size() &&
        std::any_of(cells_.begin() + static_cast<std::ptrdiff_t>(header_.size()), cells_.end(),
                    filled)) {
      throw InputError(where(),
                       "the row has {} cells and the header {}; quote a cell that holds '{}'",
                       cells_.size(), header_.size(), separator_);
    }
    warn_of_unread_cells();
    return true;
  }
  return false;
}

std::string_view CsvReader::text(std::size_t column) const {
  return positions_[column] < cells_.size() ? cells_[positions_[column]] : std::string_view();
}

std::string CsvReader::word(std::size_t column) const {
  std::string name = lower_case(text(column));
  if (name.find_first_not_of("abcdefghijklmnopqrstuvwxyz_0123456789") != std::string::npos) {
    throw InputError(where(), "{} is {}; give a name of letters, digits and underscores",
                     columns_[column], in_quotes(text(column)));
  }
  return name;
}

double CsvReader::real(std::size_t column) const {
  const std::optional<double> number = parse_real(text(column));
  if (!number) {
    throw InputError(where(), "{} is {}; give a number", columns_[column],
                     text(column).empty() ? "missing" : in_quotes(text(column)));
  }
  return *number;
}

bool CsvReader::flag(std::size_t column) const {
  const std::optional<bool> value = parse_flag(text(column));
  if (!value) {
    throw InputError(where(), "{} is {}; give true or false", columns_[column],
                     in_quotes(text(column)));
  }
  return *value;
}

std::uint64_t CsvReader::whole(std::size_t column, std::uint64_t least, std::uint64_t most) const {
  const std::string_view cell = text(column);
  const std::optional<std::uint64_t> number = parse_whole(cell);
  if (!number || *number < least || *number > most) {
    throw InputError(where(), "{} is {}; give a whole number from {} to {}{}", columns_[column],
                     cell.empty() ? "missing" : in_quotes(cell), least, most, number_advice(cell));
  }
  return *number;
}

}  // namespace nocvp
