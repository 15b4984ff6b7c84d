#include "platform/model/graphs/tgff_amounts.h"

#include <fmt/ranges.h>

#include <algorithm>
#include <boost/algorithm/string/predicate.hpp>
#include <optional>
#include <utility>

#include "platform/io/column_names.h"
#include "platform/io/errors.h"
#include "platform/io/input_warnings.h"
#include "platform/io/text.h"

namespace nocvp {
namespace {

// Finds the column whose name ends in one of the words of `endings`, trying them in order. A word
// that begins with '=' must be the whole name.
std::optional<std::size_t> tgff_column(const TgffFile::Table& table, const char* endings) {
  for (const std::string& ending : words_of(endings)) {
    for (std::size_t column = 1; column < table.columns.size(); ++column) {
      if (boost::ends_with("=" + table.columns[column], ending)) {
        return column;
      }
    }
  }
  return std::nullopt;
}

bool is_communication_table(const TgffFile::Table& table) {
  return boost::starts_with(table.name, "@commun");
}

// E3S marks the tasks that a processor cannot run, and gives them the time 0.
bool is_valid_row(const TgffFile::Row& row, std::optional<std::size_t> valid_column) {
  return !valid_column || *valid_column >= row.cells.size() ||
         tgff_number(row.cells[*valid_column], row.where) != 0;
}

}  // namespace

TgffAmounts TgffAmounts::times(const TgffFile& file) {
  TgffAmounts times("time");
  const TgffFile::Table* skipped = nullptr;
  for (const TgffFile::Table& table : file.tables) {
    const std::optional<std::size_t> column = tgff_column(
        table, "=exec_time =task_time =execution_time =time =cycles =exec_cycles wcet time cycles");
    if (is_communication_table(table) || boost::contains(table.name, "link")) {
      continue;
    }
    if (column) {
      times.sources_.push_back({&table, *column});
    } else if (!times.has_table() && !table.rows.empty()) {
      skipped = &table;
    }
  }
  if (times.has_table() && skipped != nullptr) {
    InputWarnings::add(
        skipped->where,
        fmt::format("{} has no header such as '# type exec_time', so the times come from {}",
                    in_quotes(skipped->name), in_quotes(times.sources_[0].table->name)));
  }
  if (!times.has_table()) {
    InputWarnings::add(file.tasks[0].where,
                       "there is no table of times, so each task's TYPE is taken as its time; add "
                       "one such as @PE, with the header '# type exec_time'");
  }
  times.index_rows();
  return times;
}

TgffAmounts TgffAmounts::volumes(const TgffFile& file, double bytes_per_unit) {
  TgffAmounts volumes("volume");
  std::vector<Source> guesses;
  bool is_e3s = false;
  for (const TgffFile::Table& table : file.tables) {
    is_e3s = is_e3s || tgff_column(table, "=code_bits").has_value();
    if (!is_communication_table(table) || table.rows.empty()) {
      continue;
    }
    if (const auto column = tgff_column(table, "volume quantity quant bytes bits size data")) {
      volumes.sources_.push_back({&table, *column});
    } else if (!table.columns.empty()) {
      guesses.push_back({&table, table.columns.size() - 1});
    } else if (table.rows.back().cells.size() == 2) {
      volumes.sources_.push_back({&table, 1});  // E3S gives its table no header.
    }
  }
  const auto sender = std::find_if(file.tasks.begin(), file.tasks.end(),
                                   [](const TgffFile::Task& task) { return !task.arcs.empty(); });
  if (sender == file.tasks.end()) {
    return volumes;
  }
  if (volumes.has_table()) {
    const auto [table, column] = volumes.sources_[0];
    const bool is_in_bits =
        table->columns.empty() ? is_e3s : boost::ends_with(table->columns[column], "bits");
    if (is_in_bits && bytes_per_unit == 1) {
      InputWarnings::add(table->where,
                         "these volumes seem to be bits, and are taken as bytes; set "
                         "workload.tgff_bytes to 0.125");
    }
  } else if (!guesses.empty()) {
    volumes.sources_ = guesses;
    InputWarnings::add(guesses[0].table->where,
                       fmt::format("no column is named volume, so {} is taken as each arc's "
                                   "volume; workload.tgff_bytes scales it",
                                   in_quotes(guesses[0].table->columns.back())));
  } else {
    InputWarnings::add(sender->where,
                       "there is no table of volumes, so each arc's TYPE is taken as its volume; "
                       "add a table @COMMUN, with the header '# type volume'");
  }
  volumes.index_rows();
  return volumes;
}

void TgffAmounts::index_rows() {
  bool has_warned = false;
  for (const Source& source : sources_) {
    const std::optional<std::size_t> valid_column = tgff_column(*source.table, "=valid");
    for (const TgffFile::Row& row : source.table->rows) {
      if (!is_valid_row(row, valid_column)) {
        continue;
      }
      const auto [first, is_new] = rows_.emplace(row.type, std::pair(source, &row));
      if (!is_new && first->second.first.table == source.table &&
          !std::exchange(has_warned, true)) {
        InputWarnings::add(row.where, fmt::format("type {} has several rows, and only the first "
                                                  "valid one has an effect",
                                                  row.type));
      }
    }
  }
  if (has_table()) {
    warn_of_unread_parts();
  }
}

void TgffAmounts::warn_of_unread_parts() const {
  const auto [table, column] = sources_[0];
  if (sources_.size() > 1) {
    InputWarnings::add(table->where,
                       fmt::format("of {} tables of {}s, {} is taken for the whole chip; to use "
                                   "another, move it above this one",
                                   sources_.size(), noun_, in_quotes(table->name)));
  }
  if (table->columns.empty()) {
    return;
  }
  std::vector<std::string> unread;
  for (const std::vector<std::string>* names : {&table->columns, &table->attributes}) {
    for (const std::string& name : *names) {
      if (name != table->columns[column] && name != "type" && name != "version" &&
          name != "valid" && name != "price" && !is_note_column(name)) {
        unread.push_back(in_quotes(name));
      }
    }
  }
  if (!unread.empty()) {
    InputWarnings::add(table->where,
                       fmt::format("the {} is {}, and these columns have no effect: {}", noun_,
                                   in_quotes(table->columns[column]), fmt::join(unread, ", ")));
  }
}

double TgffAmounts::of(std::uint64_t type, const TgffFile::Task& task) {
  if (!has_table()) {
    return static_cast<double>(type);
  }
  const auto found = rows_.find(type);
  if (found == rows_.end()) {
    throw InputError(task.where,
                     "the task {} needs the {} of type {}, and no table has a valid row for it; "
                     "add that row",
                     task.name, noun_, type);
  }
  const auto& [source, row] = found->second;
  const std::size_t columns = std::max<std::size_t>(source.table->columns.size(), 2);
  if (row->cells.size() <= source.column) {
    throw InputError(row->where, "the row has {} cells and the header {}; add the {}",
                     row->cells.size(), columns, noun_);
  }
  if (row->cells.size() != columns && !std::exchange(has_warned_of_row_, true)) {
    InputWarnings::add(row->where,
                       fmt::format("the row has {} cells and the header {}; cell {} is taken as "
                                   "the {}",
                                   row->cells.size(), columns, source.column + 1, noun_));
  }
  if (source.table != sources_[0].table && !std::exchange(has_warned_of_other_table_, true)) {
    InputWarnings::add(
        task.where,
        fmt::format("{} has no valid row for the task {}, which takes its {} from {}; any other "
                    "such task likewise takes the first valid row",
                    in_quotes(sources_[0].table->name), task.name, noun_,
                    in_quotes(source.table->name)));
  }
  return tgff_number(row->cells[source.column], row->where);
}

}  // namespace nocvp
