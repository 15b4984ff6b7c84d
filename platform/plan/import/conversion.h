#pragma once

#include <optional>
#include <string>
#include <vector>

#include "platform/config/values.h"
#include "platform/io/text_reader.h"

namespace nocvp {

// Another simulator's file, as our keys.
struct Conversion {
  // NOLINTNEXTLINE(bugprone-exception-escape): an empty Json allocates nothing
  struct Entry {
    std::string key;
    Json value;
    std::string where;  // of the setting that it stands for
  };

  // A later value for a key replaces the earlier.
  void set(const std::string& key, Json value, const std::string& where);
  // From packets or messages. A node sends at most a flit a cycle.
  void set_rate(double flits_a_cycle, const std::string& where);
  void note(const std::string& where, const std::string& text) {
    notes.push_back(where + ": " + text);
  }

  // Throws an InputError for a value beyond its key's range.
  void apply(Config& config) const;
  [[nodiscard]] std::string yaml() const;

  std::string simulator;
  std::vector<Entry> entries{};
  std::vector<std::string> notes{};           // on what could not be carried over
  std::optional<std::string> missing_file{};  // the note on the first that the user has yet to make
};

// Each returns nothing if the file is not in that format. It throws an InputError if a setting that
// nocvp lacks would change the meaning.
std::optional<Conversion> convert_booksim(const TextSource& file);
std::optional<Conversion> convert_gpnocsim(const TextSource& file);
std::optional<Conversion> convert_nocsim(const TextSource& file);
std::optional<Conversion> convert_noxim(const Setting& root);
std::optional<Conversion> convert_hemps(const Setting& root);

// Tries all. The file must hold its text. If it is YAML, that is left in `root`.
std::optional<Conversion> convert(const TextSource& file, Setting::Pointer& root);

}  // namespace nocvp
