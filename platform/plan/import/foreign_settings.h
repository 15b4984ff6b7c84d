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

  // Adds a setting. Throws an InputError if there already is one of that name.
  void add(const std::string& name, const std::string& text, const std::string& where);
  // Adds the entries of a YAML map, except those named in `but`. A list becomes its items, joined
  // by commas.
  void add_all(const Setting& map, const Names& but = {});
  // Copies each setting of `earlier` that is not given here.
  void inherit(const ForeignSettings& earlier);

  [[nodiscard]] bool empty() const { return settings_.empty(); }
  [[nodiscard]] bool has(const std::string& name) const;
  // Returns a setting's place for a message, or just the file's name if the setting is absent.
  [[nodiscard]] std::string where(const std::string& name) const;

  // Each of these reads a setting, and returns `absent` if the file does not give it.
  std::string text(const std::string& name, const std::string& absent);
  std::string word(const std::string& name, const std::string& absent);  // in lower case
  std::uint64_t whole(const std::string& name, std::uint64_t absent, std::uint64_t least = 0,
                      std::uint64_t most = 0xffff'ffff);
  double real(const std::string& name, double absent, double most);
  bool flag(const std::string& name, bool absent);
  // Reads a setting that names a file, which must exist beside the configuration or else in the
  // current folder.
  std::string path(const std::string& name);
  // Returns nocvp's word for a setting's value, as `words` maps it.
  std::string translate(const std::string& name, const std::string& absent,
                        const std::map<std::string, std::string>& words);

  // Refuses the setting unless it is absent or equals `value`. `lacking` names the feature that
  // nocvp would need for any other value.
  void require(const std::string& name, const std::string& value, const std::string& lacking);
  [[noreturn]] void refuse(const std::string& name, const std::string& cause_and_remedy) const;
  // Ignores these settings, and adds a note with `reason` about those that the file gives.
  void pass_over(const Names& names, const std::string& reason, Conversion& conversion);
  // Returns the names of the settings that nothing has read.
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
