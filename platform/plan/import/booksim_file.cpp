#include "platform/plan/import/booksim_file.h"

#include <algorithm>
#include <map>

#include "platform/io/errors.h"
#include "platform/io/text.h"

namespace nocvp {
namespace {

constexpr std::string_view kBookSimSection = "[config]";

std::string_view without_booksim_comment(std::string_view line) {
  line = trimmed(line.substr(0, line.find("//")));
  return trimmed(line.substr(0, line.find('#')));
}

bool is_booksim_name(std::string_view name) {
  return !name.empty() && lower_case(name).find_first_not_of(
                              "abcdefghijklmnopqrstuvwxyz_0123456789") == std::string::npos;
}

class BookSimParser {
 public:
  BookSimParser(const TextSource& file, Conversion& conversion)
      : reader_(file), conversion_(conversion), settings_(file.path) {}

  ForeignSettings read() {
    for (std::string_view line; reader_.next_line(line);) {
      read_line(without_booksim_comment(line));
    }
    end_statement();
    for (const auto& [name, statement] : statements_) {
      settings_.add(statement.name, statement.value, statement.where);
    }
    return std::move(settings_);
  }

 private:
  struct Statement {
    std::string name;
    std::string value;
    std::string where;
  };

  void read_line(std::string_view line) {
    if (lower_case(line) == kBookSimSection) {
      is_line_a_statement_ = true;
      return;
    }
    // In an INI file, a line that begins with a semicolon is a comment.
    if (is_line_a_statement_ && line.substr(0, 1) == ";") {
      return;
    }
    const std::vector<std::string> parts = split_at(line, ";");
    for (const std::string& part : parts) {
      if (!trimmed(part).empty()) {
        start_ = text_.empty() ? reader_.where() : start_;
        text_.append(" ").append(part);
      }
      if (&part != &parts.back() || is_line_a_statement_) {
        end_statement();
      }
    }
  }

  void end_statement() {
    if (text_.empty()) {
      return;
    }
    const std::size_t equals = text_.find('=');
    const std::string name(trimmed(std::string_view(text_).substr(0, equals)));
    if (equals == std::string::npos || equals != text_.rfind('=') || !is_booksim_name(name)) {
      throw InputError(start_, "{} is not one setting; write {}", in_quotes(trimmed(text_)),
                       is_line_a_statement_ ? "'name = value' on a line of its own"
                                            : "'name = value;', with the semicolon");
    }
    add({name, std::string(trimmed(std::string_view(text_).substr(equals + 1))), start_});
    text_.clear();
  }

  // BookSim keeps a setting's last number and its last text apart, and prefers the text.
  void add(const Statement& statement) {
    Statement& kept = statements_.emplace(lower_case(statement.name), statement).first->second;
    if (kept.value == statement.value) {
      return;
    }
    const bool is_text = kept.value.rfind('{', 0) == 0 || kept.value == "time";
    if (is_text && parse_real(statement.value)) {
      conversion_.note(statement.where,
                       fmt::format("{} stays {}, since BookSim prefers that to a later number",
                                   kept.name, in_quotes(kept.value)));
      return;
    }
    conversion_.note(statement.where,
                     fmt::format("{} is given again; as in BookSim, {} replaces {}", kept.name,
                                 in_quotes(statement.value), in_quotes(kept.value)));
    kept = statement;
  }

  TextReader reader_;
  Conversion& conversion_;
  ForeignSettings settings_;
  std::map<std::string, Statement> statements_;  // by name in lower case
  bool is_line_a_statement_ = false;
  std::string text_;   // the text of the statement that is being read
  std::string start_;  // where that statement began
};

}  // namespace

bool is_booksim_file(const TextSource& file) {
  const std::string text = file.text.value_or("");
  bool has_section = false;
  TextReader reader(file);
  for (std::string_view line; reader.next_line(line);) {
    line = without_booksim_comment(line);
    if (lower_case(line) == kBookSimSection) {
      has_section = true;
    } else if (!line.empty() && line[0] != ';') {
      return line.find('=') != std::string_view::npos &&
             is_booksim_name(trimmed(line.substr(0, line.find('=')))) &&
             (has_section || text.find(';') != std::string::npos ||
              text.find("routing_function") != std::string::npos);
    }
  }
  return false;
}

ForeignSettings read_booksim_file(const TextSource& file, Conversion& conversion) {
  return BookSimParser(file, conversion).read();
}

// A value that is no complete list stays as it is, and so is refused where it is used.
std::vector<std::string> booksim_items(const std::string& value) {
  if (value.size() < 2 || value.front() != '{' || value.back() != '}') {
    return {value};
  }
  std::vector<std::string> items(1);
  int depth = 0;
  for (const char letter : value.substr(1, value.size() - 2)) {
    depth += static_cast<int>(letter == '{') - static_cast<int>(letter == '}');
    if (depth < 0) {
      return {value};
    }
    if (letter == ',' && depth == 0) {
      items.emplace_back();
    } else {
      items.back() += letter;
    }
  }
  for (std::string& item : items) {
    item = std::string(trimmed(item));
  }
  return depth == 0 ? items : std::vector{value};
}

BookSimCall::BookSimCall(const std::string& value) {
  const std::size_t open = value.find('(');
  name = lower_case(trimmed(std::string_view(value).substr(0, open)));
  if (open != std::string::npos) {
    const std::size_t length = std::max(value.rfind(')'), open + 1) - open - 1;
    if (const std::string inner(trimmed(std::string_view(value).substr(open + 1, length)));
        !inner.empty()) {
      arguments = booksim_items(inner);
    }
  }
}

void note_unless_usual(ForeignSettings& given, const std::string& name, const std::string& usual,
                       Conversion& conversion) {
  if (const std::string value = given.word(name, usual); value != usual) {
    conversion.note(
        given.where(name),
        fmt::format("{} is {}, and nocvp models only {}; expect a difference under load", name,
                    in_quotes(value), usual));
  }
}

}  // namespace nocvp
