#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

namespace nocvp {

// What a TGFF file says, in its own units and with all words in lower case.
struct TgffFile {
  struct Arc {
    unsigned to = 0;  // an index into `tasks`
    std::uint64_t type = 0;
  };

  struct Task {
    std::string name;
    std::string where;
    std::uint64_t type = 0;
    double period = 0;  // the period of the task's graph, or 0 if that has none
    std::vector<Arc> arcs{};
  };

  struct Row {
    std::uint64_t type = 0;
    std::vector<std::string> cells;  // the first cell is the type
    std::string where;
  };

  struct Table {
    std::string name;  // such as "@proc 0"
    std::string where;
    std::vector<std::string> columns{};     // empty if it has no header
    std::vector<std::string> attributes{};  // the names of the values above its header
    std::vector<Row> rows{};
  };

  std::vector<Task> tasks;  // the tasks of all graphs, with unique names
  std::vector<Table> tables;
  double hyperperiod = 0;  // 0 if the file gives none
};

// Parses a TGFF file. Throws an InputError for a line that it cannot read, and warns of deadlines
// and attributes, which have no effect.
TgffFile read_tgff_file(const std::filesystem::path& file);

// Throws an InputError at `where` unless the word is a number from 0 up.
double tgff_number(const std::string& word, const std::string& where);

}  // namespace nocvp
