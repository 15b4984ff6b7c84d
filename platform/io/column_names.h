#pragma once

#include <string>
#include <string_view>

namespace nocvp {

// Gives the form in which names are compared: One Way, one-way and OneWay all name one_way.
std::string bare_column_name(std::string_view name);

// Tells whether a column of this name only labels, numbers or explains its rows, so that nobody
// expects it to change a run.
bool is_note_column(std::string_view name);

}  // namespace nocvp
