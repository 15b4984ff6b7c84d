#include "platform/observe/logs/console_log.h"

#include <algorithm>

#include "platform/io/plain_text.h"

namespace nocvp {
namespace {

// The most text that is held back: the unwritten end of a log, or a line that never ends.
constexpr std::size_t kMostHeldBytes = 8192;

std::string log_name(NodeId node) { return fmt::format("pe-{}.log", raw(node)); }

}  // namespace

ConsoleLog::ConsoleLog(Fabric& fabric, const OutputFolder& folder, Terminal terminal)
    : Clocked(fabric.clock, Phase::kObserver), folder_(folder), terminal_(std::move(terminal)) {
  fabric.probes.console.subscribe(*this);
}

void ConsoleLog::on(const ConsoleEvent& event) {
  Console& console = consoles_[event.node];
  console.unwritten += event.character;
  if (console.unwritten.size() >= kMostHeldBytes) {
    write_file(event.node, console);
  }
  if (event.character != '\n' && event.character != '\r') {
    console.line += event.character;
  }
  if (event.character == '\n') {
    ended_lines_.emplace_back(event.node, std::exchange(console.line, {}));
  } else if (console.line.size() >= kMostHeldBytes) {
    const std::string_view whole = without_open_character(console.line);
    ended_lines_.emplace_back(event.node, whole);
    console.line.erase(0, whole.size());
  }
}

bool ConsoleLog::step(Cycle /*now*/) {
  if (!ended_lines_.empty()) {
    print_lines();
  }
  return false;
}

void ConsoleLog::finish(Cycle /*end*/) {
  for (auto& [node, console] : consoles_) {
    const bool was_begun = console.has_file;
    write_file(node, console);
    if (was_begun) {
      folder_.finish(log_name(node)).close();
    }
  }
  show_open_lines();
}

void ConsoleLog::show_open_lines() {
  for (auto& [node, console] : consoles_) {
    if (!console.line.empty()) {
      ended_lines_.emplace_back(node, std::exchange(console.line, {}));
    }
  }
  if (!ended_lines_.empty()) {
    print_lines();
  }
}

void ConsoleLog::write_file(NodeId node, Console& console) const {
  const std::string name = log_name(node);
  OutputFile file = std::exchange(console.has_file, true)
                        ? OutputFile(folder_.path() / name, OutputFile::Mode::kAppend)
                        : folder_.create(name);
  file << std::exchange(console.unwritten, {});
  file.close();
}

void ConsoleLog::print_lines() {
  std::stable_sort(ended_lines_.begin(), ended_lines_.end(),
                   [](const auto& left, const auto& right) { return left.first < right.first; });
  std::string text;
  for (const auto& [node, line] : ended_lines_) {
    text += fmt::format("[pe {}] {}\n", raw(node), line);
  }
  ended_lines_.clear();
  if (terminal_) {
    terminal_(text);
  }
}

}  // namespace nocvp
