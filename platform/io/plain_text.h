#pragma once

#include <string>
#include <string_view>

// The functions in this file keep a user's text from changing the structure of the file or the
// command that holds it.
namespace nocvp {

// Returns the longest prefix of at most `most_bytes` that does not end inside a UTF-8 character.
std::string_view whole_characters(std::string_view text, std::size_t most_bytes);

// Returns the text without its last UTF-8 character, if that is incomplete.
std::string_view without_open_character(std::string_view text);

// The text with `stand_in` for each control character.
std::string on_one_line(std::string_view text, char stand_in = '?');

// The text with '?' for each byte that is no part of a UTF-8 character.
std::string as_utf8(std::string_view text);

// The name of a scope or a signal, with '_' for all that would end it in a VCD or a GTKWave file.
std::string wave_name(std::string_view name);

// The text as one argument of a shell's command, in quotes if it needs them.
std::string shell_word(std::string_view text);

}  // namespace nocvp
