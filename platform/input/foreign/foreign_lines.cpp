#include "platform/input/foreign/foreign_lines.h"

#include <boost/algorithm/string/replace.hpp>

#include "hw/noc/flit.h"
#include "platform/io/errors.h"
#include "platform/io/text.h"

namespace nocvp {

ForeignLines::ForeignLines(const std::filesystem::path& file) : table_{file} {
  // A pipe can be read only once, so it is left unread here and taken to hold nocvp's own format.
  if (std::error_code error; std::filesystem::is_regular_file(file, error)) {
    reader_.emplace(file);
    next();
  }
}

void ForeignLines::next() {
  words.clear();
  for (std::string_view line; words.empty() && reader_ && reader_->next_line(line);) {
    const std::string text = lower_case(trimmed(line.substr(0, line.find_first_of("%#"))));
    if (text.rfind("//", 0) != 0) {
      words = words_of(boost::replace_all_copy(text, "->", " -> "), " \t;");
    }
  }
}

unsigned ForeignLines::id(std::size_t index) const {
  return foreign_whole(index < words.size() ? words[index] : "", kMaxNodes - 1, where());
}

void ForeignLines::add_row(const std::string& row, std::uint64_t from_line) {
  text_.append(row).append("\n");
  table_.line_numbers.push_back(from_line);
}

TextSource ForeignLines::table() {
  table_.text = std::move(text_);
  return std::move(table_);
}

std::uint64_t foreign_whole(const std::string& text, std::uint64_t most, const std::string& where) {
  const std::optional<std::uint64_t> number = parse_whole(text);
  if (!number || *number > most) {
    throw InputError(where, "{} does not fit here; give a whole number from 0 to {}{}",
                     in_quotes(text), most, number_advice(text));
  }
  return *number;
}

}  // namespace nocvp
