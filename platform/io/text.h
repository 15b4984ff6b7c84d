#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace nocvp {

// Returns the text without blanks at either end. A no-break space counts as a blank.
std::string_view trimmed(std::string_view text);
std::string lower_case(std::string_view text);

// Splits the text at each of the `separators`, and keeps empty parts.
std::vector<std::string> split_at(std::string_view text, std::string_view separators);

// Splits the line at each of the `separators`, and drops empty parts. A no-break space counts as a
// space.
std::vector<std::string> words_of(std::string_view line, std::string_view separators = " \t");

// Quotes the text for a message: cut short if it is long, and with no control characters.
std::string in_quotes(std::string_view text);

// Parses a whole number such as 1000, 1e3, 1000.0, 1000,0, 0x3e8, 1_000 or 1,000,000. Refuses 1,000
// and 1.000, which mean a thousand in one country and one in another.
std::optional<std::uint64_t> parse_whole(std::string_view text);
// Parses a real number with a decimal point or a decimal comma, or a percentage.
std::optional<double> parse_real(std::string_view text);
// Parses true, yes, on and 1, and their opposites.
std::optional<bool> parse_flag(std::string_view text);
// Returns advice to append to the message about a refused number, or an empty string.
std::string number_advice(std::string_view text);

// Formats a number with up to nine significant digits.
std::string number_text(double number);
// Formats the text as a CSV cell: in quotes if it needs them, and after an apostrophe if a
// spreadsheet would take it for a formula.
std::string csv_cell(std::string_view text);

std::size_t edit_distance(std::string_view from, std::string_view to);

}  // namespace nocvp
