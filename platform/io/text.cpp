#include "platform/io/text.h"

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>
#include <boost/algorithm/string/split.hpp>
#include <charconv>
#include <cmath>
#include <numeric>
#include <vector>

#include "platform/io/plain_text.h"

namespace nocvp {
namespace {

constexpr std::string_view kNoBreakSpace = "\xc2\xa0";

template <class Number, class... Base>
std::optional<Number> parse_all(std::string_view text, Base... base) {
  Number number{};
  const char* const end = text.data() + text.size();
  const std::from_chars_result result = std::from_chars(text.data(), end, number, base...);
  return result.ec == std::errc{} && result.ptr == end ? std::optional(number) : std::nullopt;
}

// Tells whether the text is digits in groups of three, with `separator` between the groups.
bool is_grouped(std::string_view text, char separator) {
  if (text.size() < 5 || text.size() % 4 == 0 || text.front() == '0') {
    return false;
  }
  for (std::size_t index = 0; index < text.size(); ++index) {
    const bool digit = text[index] >= '0' && text[index] <= '9';
    if ((text.size() - index) % 4 == 0 ? text[index] != separator : !digit) {
      return false;
    }
  }
  return true;
}

bool has_one_group(std::string_view text, char separator) {
  return text.size() < 8 && is_grouped(text, separator);
}

std::string plain_number(std::string_view text) {
  std::string number(trimmed(text));
  for (const std::string_view space : {kNoBreakSpace, std::string_view("\xe2\x80\xaf")}) {
    for (auto at = number.find(space); at != std::string::npos; at = number.find(space)) {
      number.replace(at, space.size(), " ");
    }
  }
  if (!number.empty() && number.front() == '+') {
    number.erase(0, 1);
  }
  for (const char separator : {' ', '_', '\'', ',', '.'}) {
    const bool could_be_decimal = (separator == ',' || separator == '.') && number.size() < 8;
    if (is_grouped(number, separator) && !could_be_decimal) {
      number.erase(std::remove(number.begin(), number.end(), separator), number.end());
    }
  }
  return number;
}

}  // namespace

std::string_view trimmed(std::string_view text) {
  while (!text.empty()) {
    if (text.front() == ' ' || text.front() == '\t') {
      text.remove_prefix(1);
    } else if (text.back() == ' ' || text.back() == '\t') {
      text.remove_suffix(1);
    } else if (text.substr(0, 2) == kNoBreakSpace) {
      text.remove_prefix(2);
    } else if (text.size() > 1 && text.substr(text.size() - 2) == kNoBreakSpace) {
      text.remove_suffix(2);
    } else {
      break;
    }
  }
  return text;
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower) {
    letter = letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
  }
  return lower;
}

std::vector<std::string> split_at(std::string_view text, std::string_view separators) {
  std::vector<std::string> parts;
  boost::split(parts, text,
               [&](char letter) { return separators.find(letter) != std::string_view::npos; });
  return parts;
}

std::vector<std::string> words_of(std::string_view line, std::string_view separators) {
  std::vector<std::string> words =
      split_at(boost::replace_all_copy(std::string(line), "\u00a0", " "), separators);
  words.erase(std::remove(words.begin(), words.end(), ""), words.end());
  return words;
}

std::string in_quotes(std::string_view text) {
  constexpr std::size_t kLongest = 60;
  return "'" + on_one_line(whole_characters(text, kLongest)) +
         (text.size() > kLongest ? "...'" : "'");
}

std::optional<std::uint64_t> parse_whole(std::string_view text) {
  if (const auto whole = parse_all<std::uint64_t>(text)) {
    return whole;
  }
  const std::string number = plain_number(text);
  if (const auto whole = parse_all<std::uint64_t>(number)) {
    return whole;
  }
  if (lower_case(number.substr(0, 2)) == "0x") {
    return parse_all<std::uint64_t>(std::string_view(number).substr(2), 16);
  }
  const std::optional<double> real = parse_real(number);
  if (!real || has_one_group(number, '.') || number.back() == '%' || *real < 0 || *real >= 0x1p64 ||
      *real != std::floor(*real)) {
    return std::nullopt;
  }
  return static_cast<std::uint64_t>(*real);
}

std::optional<double> parse_real(std::string_view text) {
  std::string number = plain_number(text);
  if (has_one_group(number, ',')) {
    return std::nullopt;
  }
  const bool percentage = !number.empty() && number.back() == '%';
  number.resize(number.size() - (percentage ? 1 : 0));
  std::replace(number.begin(), number.end(), ',', '.');
  const std::optional<double> real = parse_all<double>(trimmed(number));
  if (!real || !std::isfinite(*real)) {
    return std::nullopt;
  }
  return percentage ? *real / 100 : *real;
}

std::optional<bool> parse_flag(std::string_view text) {
  const std::string word = lower_case(trimmed(text));
  if (word == "true" || word == "yes" || word == "on" || parse_whole(word) == 1) {
    return true;
  }
  if (word == "false" || word == "no" || word == "off" || parse_whole(word) == 0) {
    return false;
  }
  return std::nullopt;
}

std::string number_advice(std::string_view text) {
  const std::string number = plain_number(text);
  return has_one_group(number, ',') || has_one_group(number, '.')
             ? ", written with no separator, since this one could mark thousands or decimals"
             : "";
}

std::string number_text(double number) { return fmt::format("{:.9g}", number); }

std::string csv_cell(std::string_view text) {
  const std::string_view start = trimmed(text).substr(0, 1);
  const bool is_number =
      text.find_first_not_of("+-.e0123456789") == std::string_view::npos && parse_real(text);
  const bool is_formula = !start.empty() &&
                          std::string_view("=+-@").find(start) != std::string_view::npos &&
                          !is_number;
  std::string cell = is_formula ? "'" : "";
  for (const char letter : text) {
    cell.append(letter == '"' ? 2 : 1, letter);
  }
  // A cell with # is quoted too, since CsvReader takes a row that begins with # for a comment.
  return cell.find_first_of(",;\"\n\r\t#") == std::string::npos ? cell : '"' + cell + '"';
}

std::size_t edit_distance(std::string_view from, std::string_view to) {
  std::vector<std::size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : from.substr(0, 200)) {
    std::size_t diagonal = row[0]++;
    for (std::size_t index = 1; index < row.size(); ++index) {
      const std::size_t replaced = diagonal + (letter == to[index - 1] ? 0 : 1);
      diagonal = row[index];
      row[index] = std::min({replaced, row[index] + 1, row[index - 1] + 1});
    }
  }
  return row.back();
}

}  // namespace nocvp
