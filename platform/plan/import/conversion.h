#pragma once

#include <optional>
#include <string>
#include <vector>

#include "platform/config/values.h"
#include "platform/io/text_reader.h"

namespace nocvp {

// Another simulator's configuration, translated into nocvp's keys.
struct Conversion {
  // NOLINTNEXTLINE(bugprone-exception-escape): an empty Json allocates nothing
  struct Entry {
    std::string key;
    Json value;
    std::string where;  // the place of the original setting
  };

  // Sets a key. A later value for the same key replaces the earlier one.
  void set(const std::string& key, Json value, const std::string& where);
  // Sets traffic.rate. A rate above one flit per cycle, which no node can send, becomes 1 with a
  // note.
  void set_rate(double flits_a_cycle, const std::string& where);
  void note(const std::string& where, const std::string& text) {
    notes.push_back(where + ": " + text);
  }

  // Sets the converted keys in `config`. Throws an InputError for a value beyond its key's range.
  void apply(Config& config) const;
  [[nodiscard]] std::string yaml() const;

  std::string simulator;
  std::vector<Entry> entries{};
  std::vector<std::string> notes{};  // messages about what could not be carried over
  // the note on the first file that the user has yet to make
  std::optional<std::string> missing_file{};
};

// Each converter returns nothing if the file is not in its format. It throws an InputError if a
// setting that nocvp lacks would change the meaning.
std::optional<Conversion> convert_booksim(const TextSource& file);
std::optional<Conversion> convert_gpnocsim(const TextSource& file);
std::optional<Conversion> convert_nocsim(const TextSource& file);
std::optional<Conversion> convert_noxim(const Setting& root);
std::optional<Conversion> convert_hemps(const Setting& root);

// Tries every converter. `file` must hold its text. If that is YAML, the parsed tree is left in
// `root`.
std::optional<Conversion> convert(const TextSource& file, Setting::Pointer& root);

}  // namespace nocvp
