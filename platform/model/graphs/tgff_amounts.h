#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "platform/model/graphs/tgff_file.h"

namespace nocvp {

// The times of a TGFF file's task types, or the volumes of its arc types, in the file's units.
// TGFF leaves the names of tables and columns to its user, so each guess gets a warning.
class TgffAmounts {
 public:
  // Both functions refer to `file`, which must outlive the result.
  static TgffAmounts times(const TgffFile& file);
  static TgffAmounts volumes(const TgffFile& file, double bytes_per_unit);

  // Returns a type's amount, from its first valid row in any table. Without a table, the type's
  // number is the amount.
  double of(std::uint64_t type, const TgffFile::Task& task);
  [[nodiscard]] bool has_table() const { return !sources_.empty(); }

 private:
  struct Source {
    const TgffFile::Table* table;
    std::size_t column;
  };

  explicit TgffAmounts(std::string noun) : noun_(std::move(noun)) {}

  void index_rows();
  void warn_of_unread_parts() const;

  std::string noun_;
  std::vector<Source> sources_;
  std::map<std::uint64_t, std::pair<Source, const TgffFile::Row*>> rows_;  // by type
  bool has_warned_of_other_table_ = false;
  bool has_warned_of_row_ = false;
};

}  // namespace nocvp
