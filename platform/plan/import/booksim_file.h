#pragma once

#include <string>
#include <vector>

#include "platform/plan/import/foreign_settings.h"

namespace nocvp {

// Recognises a configuration of BookSim 2 by its first statement. `file` must hold its text, as
// from hold_text().
bool is_booksim_file(const TextSource& file);

// Reads statements `name = value;`, or one on each line below a line `[config]`. What BookSim
// itself would drop is noted.
ForeignSettings read_booksim_file(const TextSource& file, Conversion& conversion);

// Returns the items between a value's outer braces, or else the value alone.
std::vector<std::string> booksim_items(const std::string& value);

// A value such as `islip(3)` or `hotspot({{0,15},{3,1}})`, whose outer braces list the arguments.
struct BookSimCall {
  explicit BookSimCall(const std::string& value);

  std::string name;  // in lower case
  std::vector<std::string> arguments;
};

// Notes a setting that picks a variant of a rule, of which nocvp has only the `usual` one.
void note_unless_usual(ForeignSettings& given, const std::string& name, const std::string& usual,
                       Conversion& conversion);

}  // namespace nocvp
