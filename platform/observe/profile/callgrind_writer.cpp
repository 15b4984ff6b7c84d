#include "platform/observe/profile/callgrind_writer.h"

#include <algorithm>

#include "platform/io/plain_text.h"

namespace nocvp {
namespace {

std::string callgrind_events(const ProfileCost& cost) {
  return fmt::format("{} {} {} {} {}", cost.cycles, cost.computing, cost.stalled(), cost.asleep,
                     cost.waiting);
}

std::string callgrind_position(CodeCosts::Place place, const SourceLine& source) {
  return fmt::format("{:#x} {}", static_cast<std::uint32_t>(place), source.line);
}

}  // namespace

// In the callgrind format, a name that begins with a number in brackets is read as an abbreviation.
// Such a name gets a number of its own in front.
std::string CallgrindWriter::escaped(const std::string& name) {
  std::string line = name.empty() ? "???" : on_one_line(name);
  if (line.size() < 2 || line[0] != '(' || line[1] < '0' || line[1] > '9') {
    return line;
  }
  return fmt::format("({}) {}", numbers_.emplace(line, numbers_.size() + 1).first->second, line);
}

CallgrindWriter::Source& CallgrindWriter::source_at(NodeId node, CodeCosts::Place place) {
  const Firmware& program = names_.program(node, place);
  return sources_.try_emplace(&program, program.file).first->second;
}

const SourceLine& CallgrindWriter::line_at(NodeId node, CodeCosts::Place place) {
  Source& source = source_at(node, place);
  const auto [entry, is_new] = source.lines.try_emplace(place);
  if (is_new) {
    entry->second = source.info.line_at(place);
  }
  return entry->second;
}

// On MIPS a call's site is its delay slot, which may have been filled from another line.
const SourceLine& CallgrindWriter::line_of_call(NodeId node, CodeCosts::Place site) {
  const SourceLine& own = line_at(node, site);
  if (source_at(node, site).info.image().machine() != ElfImage::Machine::kMips) {
    return own;
  }
  const SourceLine& of_jump = line_at(node, site - 4);
  return of_jump.file == own.file ? of_jump : own;
}

// The instruction itself may come from a function that was inlined from another file.
const std::string& CallgrindWriter::file_of_function(NodeId node, CodeCosts::Place place,
                                                     const std::string& name) {
  Source& source = source_at(node, place);
  const auto [entry, is_new] = source.files_of_functions.try_emplace(name);
  if (is_new) {
    entry->second = source.info.frames_at(place).back().place.file;
  }
  return entry->second;
}

std::string CallgrindWriter::call_lines(PeProfile& profile, const CallGraph::Call& call) {
  const NodeId node = profile.node();
  const std::string& callee = profile.costs().name_of(call.callee);
  std::string text = "cob=" + escaped(names_.program(node, call.target).file.string());
  text += "\ncfi=" + escaped(file_of_function(node, call.target, callee));
  text += "\ncfn=" + escaped(callee);
  return fmt::format("{}\ncalls={} {}\n{} {}\n", text, call.count,
                     callgrind_position(call.target, line_at(node, call.target)),
                     callgrind_position(call.site, line_of_call(node, call.site)),
                     callgrind_events(call.cost));
}

void CallgrindWriter::write(PeProfile& profile, const std::vector<CodeCosts::Row>& rows) {
  const NodeId node = profile.node();
  numbers_.clear();
  OutputFile file = folder_.create(fmt::format("pe-{}.callgrind", raw(node)));
  file << fmt::format(
      "# callgrind format\nversion: 1\ncreator: nocvp\ncmd: PE {}\npositions: instr line\n"
      "events: Cycles Computing Stalled Asleep Waiting\n",
      raw(node));
  ProfileCost all;
  for (const CodeCosts::Row& row : rows) {
    all += row.cost;
  }
  file << fmt::format("summary: {}\n", callgrind_events(all));

  std::vector<CallGraph::Call> calls(profile.graph().calls().begin() + 1,
                                     profile.graph().calls().end());
  std::sort(calls.begin(), calls.end(), [](const auto& left, const auto& right) {
    return std::pair(left.site, left.target) < std::pair(right.site, right.target);
  });
  auto call = calls.begin();
  CodeCosts::FunctionId function = 0;
  std::string last_file;
  for (const CodeCosts::Row& row : rows) {
    if (std::exchange(function, row.function) != function) {
      const std::string& name = profile.costs().name_of(function);
      last_file = file_of_function(node, row.place, name);
      file << "\nob=" + escaped(names_.program(node, row.place).file.string());
      file << "\nfl=" + escaped(last_file);
      file << "\nfn=" + escaped(name) + "\n";
    }
    const SourceLine& source = line_at(node, row.place);
    if (source.file != last_file) {
      last_file = source.file;
      file << "fi=" + escaped(last_file) + "\n";
    }
    file << fmt::format("{} {}\n", callgrind_position(row.place, source),
                        callgrind_events(row.cost));
    for (; call != calls.end() && call->site <= row.place; ++call) {
      file << call_lines(profile, *call);
    }
  }
  file << fmt::format("\ntotals: {}\n", callgrind_events(all));
  file.close();
}

}  // namespace nocvp
