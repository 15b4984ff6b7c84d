#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "platform/input/foreign/foreign_lines.h"
#include "platform/plan/import/conversion.h"

namespace nocvp {

// The settings of another simulator's file. It knows which have been looked at, so that none is
// lost in silence. Names are found in any letter case.
class ForeignSettings {
 public:
  using Names = std::vector<std::string>;

  explicit ForeignSettings(std::filesystem::path file) : file_(std::move(file)) {}

  // Throws an InputError for a name that it already has.
  void add(const std::string& name, const std::string& text, const std::string& where);
  // The entries of a YAML map. A list becomes its items, between commas.
  void add_all(const Setting& map, const Names& but = {});
  // Takes the settings of `earlier` that it lacks.
  void inherit(const ForeignSettings& earlier);

  [[nodiscard]] bool empty() const { return settings_.empty(); }
  [[nodiscard]] bool has(const std::string& name) const;
  // The file alone for one that is absent.
  [[nodiscard]] std::string where(const std::string& name) const;

  // Each gives `absent` for a setting that is.
  std::string text(const std::string& name, const std::string& absent);
  std::string word(const std::string& name, const std::string& absent);  // in lower case
  std::uint64_t whole(const std::string& name, std::uint64_t absent, std::uint64_t least = 0,
                      std::uint64_t most = 0xffff'ffff);
  double real(const std::string& name, double absent, double most);
  bool flag(const std::string& name, bool absent);
  // Of a file that must exist: beside this one, or else in the current folder.
  std::string path(const std::string& name);
  // Our word for its value.
  std::string translate(const std::string& name, const std::string& absent,
                        const std::map<std::string, std::string>& words);

  // Refuses any other value than this, which is also its default.
  void require(const std::string& name, const std::string& value, const std::string& lacking);
  [[noreturn]] void refuse(const std::string& name, const std::string& cause_and_remedy) const;
  // Notes those of these that are given.
  void pass_over(const Names& names, const std::string& reason, Conversion& conversion);
  // The names that nothing has looked at.
  [[nodiscard]] Names untouched() const;

 private:
  struct Given {
    std::string name;
    std::string text;
    std::string where;
    bool is_touched = false;
  };

  std::filesystem::path file_;
  std::map<std::string, Given> settings_;  // by name in lower case
};

double foreign_share(const std::string& text, const std::string& where);

}  // namespace nocvp
