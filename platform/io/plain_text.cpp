#include "platform/io/plain_text.h"

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>
#include <boost/locale/utf.hpp>

namespace nocvp {
namespace {

using Utf8 = boost::locale::utf::utf_traits<char>;

bool is_control_character(unsigned char letter) { return letter < ' ' || letter == 0x7f; }

}  // namespace

std::string_view whole_characters(std::string_view text, std::size_t most_bytes) {
  return text.size() <= most_bytes ? text : without_open_character(text.substr(0, most_bytes));
}

std::string_view without_open_character(std::string_view text) {
  for (int bytes = 1; bytes < Utf8::max_width && bytes <= static_cast<int>(text.size()); ++bytes) {
    if (const char first = text[text.size() - bytes]; Utf8::is_lead(first)) {
      return Utf8::trail_length(first) >= bytes ? text.substr(0, text.size() - bytes) : text;
    }
  }
  return text;
}

std::string on_one_line(std::string_view text, char stand_in) {
  std::string line(text);
  std::replace_if(line.begin(), line.end(), is_control_character, stand_in);
  return line;
}

std::string as_utf8(std::string_view text) {
  std::string valid;
  while (!text.empty()) {
    const char* end = text.data();
    const bool is_valid =
        boost::locale::utf::is_valid_codepoint(Utf8::decode(end, text.data() + text.size()));
    const std::size_t bytes = is_valid ? end - text.data() : 1;
    valid.append(is_valid ? text.substr(0, bytes) : "?");
    text.remove_prefix(bytes);
  }
  return valid;
}

std::string wave_name(std::string_view name) {
  std::string word = on_one_line(name, '_');
  std::replace(word.begin(), word.end(), ' ', '_');
  // In a VCD, a word that begins with a dollar sign is a keyword.
  return word.empty() || word.front() == '$' ? "_" + word : word;
}

std::string shell_word(std::string_view text) {
  constexpr std::string_view kPlain =
      "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+.,/:@%";
  if (!text.empty() && text.find_first_not_of(kPlain) == std::string_view::npos) {
    return std::string(text);
  }
  return "'" + boost::replace_all_copy(std::string(text), "'", "'\\''") + "'";
}

}  // namespace nocvp
