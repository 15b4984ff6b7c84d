#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "platform/plan/keys/keys.h"

namespace nocvp {

// The points of a sweep: each case, with each combination of the values of its varied keys. The
// last key changes fastest.
class SweepPlan {
 public:
  // The flags are the arguments of --vary and of --case.
  SweepPlan(Config base, const std::vector<std::string>& vary_flags,
            const std::vector<std::string>& case_flags);

  [[nodiscard]] const SweepConfig& settings() const { return base_.sweep; }
  [[nodiscard]] const Config& base() const { return base_; }
  [[nodiscard]] std::size_t points() const { return points_; }
  // Returns the names of the table's key columns: "case" if there are cases, the keys that those
  // set, and then the varied keys.
  [[nodiscard]] const std::vector<std::string>& columns() const { return columns_; }
  // Returns the columns that tell the points apart: "case" and the varied keys.
  [[nodiscard]] std::vector<std::string> axes() const;
  // Picks the cells of the axes out of `cells`, which has one for each column.
  [[nodiscard]] std::vector<std::string> axis_cells(const std::vector<std::string>& cells) const;

  // Returns a point's configuration, without the `sweep` section. Throws an InputError for a bad
  // value.
  [[nodiscard]] Config config_of(std::size_t point) const;
  // Returns a point's value in each column, as text.
  [[nodiscard]] std::vector<std::string> cells_of(std::size_t point) const;

 private:
  struct Axis {
    std::string key;
    std::vector<Setting::Pointer> values;
  };
  struct Case {
    std::string name;
    std::vector<Setting::Entry> keys;
  };

  void add_axis(const std::string& key, const Setting& values, const std::string& where);
  void add_case(const Setting& map);
  void find_columns();
  void pin_keys_of_cases();
  [[nodiscard]] const Case& case_of(std::size_t point) const {
    return cases_[point / (points_ / cases_.size())];
  }

  Config base_;
  std::vector<Axis> axes_;
  std::vector<Case> cases_;
  std::vector<Setting::Entry> pinned_;
  std::vector<std::string> columns_;
  std::size_t points_ = 1;
};

// Passes each absolute path in a configuration through `change`.
Json with_paths(Json json, const std::function<std::string(const std::string&)>& change);

}  // namespace nocvp
