#include "platform/model/graphs/tgff_file.h"

#include <algorithm>
#include <map>
#include <set>

#include "platform/io/errors.h"
#include "platform/io/input_warnings.h"
#include "platform/io/text.h"
#include "platform/io/text_reader.h"

namespace nocvp {
namespace {

class TgffParser {
 public:
  explicit TgffParser(const std::filesystem::path& file) : reader_(file) {}

  TgffFile read() {
    for (std::string_view line; reader_.next_line(line);) {
      const std::string text = lower_case(line);
      const std::size_t comment = text.find('#');
      if (const Words words = words_of(text.substr(0, comment), " \t{}"); !words.empty()) {
        read_line(words);
        comments_.clear();
      } else if (comment != std::string::npos) {
        comments_.push_back(words_of(text.substr(comment), " \t#"));
      }
    }
    if (file_.tasks.empty()) {
      throw InputError(reader_.name(), "there is no TASK here; name a file that TGFF wrote");
    }
    return std::move(file_);
  }

 private:
  using Words = std::vector<std::string>;

  void read_line(const Words& words) {
    if (words[0][0] == '@') {
      begin_block(words);
    } else if (words[0] == "period") {
      period_ = tgff_number(words.size() > 1 ? words[1] : "", reader_.where());
      for (const auto& [name, index] : graph_tasks_) {
        file_.tasks[index].period = period_;
      }
    } else if (words[0] == "task") {
      read_task(words);
    } else if (words[0] == "arc") {
      read_arc(words);
    } else if (words[0] == "hard_deadline" || words[0] == "soft_deadline") {
      warn_once("deadlines have no effect; the summary has each task's last_end");
    } else if (words[0] == "aperiodic") {
      warn_once("APERIODIC has no effect; the graph runs like the others, at its PERIOD");
    } else if (is_graph_ || !graph_tasks_.empty()) {
      throw InputError(reader_.where(),
                       "{} begins no line of a task graph; write TASK, ARC, PERIOD or a DEADLINE",
                       in_quotes(words[0]));
    } else if (!file_.tables.empty()) {
      read_row(words, file_.tables.back());
    }
  }

  void begin_block(const Words& words) {
    const std::string value = words.size() > 1 ? words[1] : "";
    if (words[0] == "@hyperperiod") {
      file_.hyperperiod = tgff_number(value, reader_.where());
      return;
    }
    is_graph_ = words[0] == "@task_graph";
    graph_tasks_.clear();
    period_ = 0;
    file_.tables.push_back({std::string(trimmed(words[0] + " " + value)), reader_.where()});
  }

  // The header of the rows is a comment that begins with "type", as a remark can too. The usual
  // names of columns tell them apart, and else the number of words.
  [[nodiscard]] const Words* header_above(const Words& row) const {
    const auto is_usual = [](const std::string& word) {
      return word == "version" || word == "cycles" || word == "volume" ||
             word.find("_time") != std::string::npos;
    };
    const Words* header = nullptr;
    unsigned best = 0;
    for (const Words& comment : comments_) {
      const unsigned likeness = (std::any_of(comment.begin(), comment.end(), is_usual) ? 3 : 1) +
                                (comment.size() == row.size() ? 1 : 0);
      if (comment.size() > 1 && comment[0] == "type" && likeness > best) {
        header = &comment;
        best = likeness;
      }
    }
    return header;
  }

  void read_row(const Words& words, TgffFile::Table& table) {
    const Words* const header = header_above(words);
    if (table.columns.empty() && header != nullptr) {
      table.columns = *header;
      table.rows.clear();
    } else if (table.columns.empty() && !comments_.empty() &&
               comments_.back().size() == words.size()) {
      table.attributes = comments_.back();
    }
    if (const std::optional<std::uint64_t> type = parse_whole(words[0]); type && words.size() > 1) {
      table.rows.push_back({*type, words, reader_.where()});
    }
  }

  void read_task(const Words& words) {
    if (words.size() < 4 || words[2] != "type") {
      throw InputError(reader_.where(), "this is no task; write TASK name TYPE n");
    }
    if (!graph_tasks_.emplace(words[1], file_.tasks.size()).second) {
      throw InputError(reader_.where(), "this graph already has a task {}; rename one",
                       in_quotes(words[1]));
    }
    // Tasks of different graphs may share a name, so a repeated name gets a suffix.
    std::string name = words[1];
    while (!names_.insert(name).second) {
      name += fmt::format("_{}", file_.tasks.size());
    }
    file_.tasks.push_back({name, reader_.where(), type_in(words[3]), period_});
    if (words.size() > 4) {
      warn_once(fmt::format("a task's {} has no effect; workload.mapping places tasks",
                            in_quotes(words[4])));
    }
  }

  void read_arc(const Words& words) {
    if (words.size() < 8 || words[2] != "from" || words[4] != "to" || words[6] != "type") {
      throw InputError(reader_.where(), "this is no arc; write ARC name FROM task TO task TYPE n");
    }
    file_.tasks[task_named(words[3])].arcs.push_back({task_named(words[5]), type_in(words[7])});
    if (words.size() > 8) {
      warn_once(fmt::format("an arc's {} has no effect", in_quotes(words[8])));
    }
  }

  [[nodiscard]] unsigned task_named(const std::string& name) const {
    const auto task = graph_tasks_.find(name);
    if (task == graph_tasks_.end()) {
      throw InputError(reader_.where(),
                       "this graph has no task {}; correct the name, or add its TASK line above",
                       in_quotes(name));
    }
    return task->second;
  }

  [[nodiscard]] std::uint64_t type_in(const std::string& word) const {
    const std::optional<std::uint64_t> type = parse_whole(word);
    if (!type) {
      throw InputError(reader_.where(), "the TYPE is {}; give a whole number{}", in_quotes(word),
                       number_advice(word));
    }
    return *type;
  }

  void warn_once(const std::string& text) {
    constexpr std::size_t kMostWarnings = 8;
    if (warned_.size() < kMostWarnings && warned_.insert(text).second) {
      InputWarnings::add(reader_.where(), text);
    }
  }

  TextReader reader_;
  TgffFile file_;
  std::set<std::string> names_;
  std::set<std::string> warned_;
  std::vector<Words> comments_;  // the comment lines since the last other line

  // These describe the block that is being read.
  bool is_graph_ = false;
  std::map<std::string, unsigned> graph_tasks_;
  double period_ = 0;
};

}  // namespace

TgffFile read_tgff_file(const std::filesystem::path& file) { return TgffParser(file).read(); }

double tgff_number(const std::string& word, const std::string& where) {
  const std::optional<double> value = parse_real(word);
  if (!value || *value < 0) {
    throw InputError(where, "{} is no number from 0 up; correct it", in_quotes(word));
  }
  return *value;
}

}  // namespace nocvp
