#pragma once

#include <string>
#include <vector>

#include "platform/plan/import/foreign_settings.h"

namespace nocvp {

// Recognises a configuration of BookSim 2 by its first statement. `file` must hold its text, as
// from hold_text().
bool is_booksim_file(const TextSource& file);

// Reads statements `name = value;`, or one on each line below a line `[config]`. A setting with a
// value for each class gets that of the first. What BookSim itself would drop is noted.
ForeignSettings read_booksim_file(const TextSource& file, Conversion& conversion);

// Returns the items between a value's outer braces, or else the value alone.
std::vector<std::string> booksim_items(const std::string& value);

}  // namespace nocvp
