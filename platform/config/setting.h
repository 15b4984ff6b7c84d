#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "platform/io/text_reader.h"

namespace nocvp {

// A parsed YAML value that remembers its file and line, for error messages.
struct Setting {
  enum class Kind : std::uint8_t { kNull, kScalar, kList, kMap };
  using Pointer = std::shared_ptr<const Setting>;

  struct Entry {
    Pointer key;
    Pointer value;
  };

  struct Source {
    std::string name;              // a file, or a flag with its argument
    std::filesystem::path folder;  // the folder that relative paths start from
    bool has_lines = false;
  };

  Kind kind = Kind::kNull;
  std::string text;
  std::vector<Pointer> items;
  std::vector<Entry> entries;
  std::shared_ptr<const Source> source;
  int line = 0;

  // Returns the value's place for a message: "file:line", or the flag that gave it.
  [[nodiscard]] std::string where() const;
  // Describes the value for a message: its text in quotes, "a list", "a map" or "empty".
  [[nodiscard]] std::string shown() const;
};

// These parse YAML from a file and from a flag's argument. Both refuse input that is over 16 MiB or
// nested over 32 deep once its aliases are expanded.
Setting::Pointer read_yaml_file(const TextSource& file);
Setting::Pointer read_yaml_argument(const std::string& text, const std::string& flag);

}  // namespace nocvp
