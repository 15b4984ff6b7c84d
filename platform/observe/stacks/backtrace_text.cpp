#include "platform/observe/stacks/backtrace_text.h"

#include <fmt/format.h>

#include <algorithm>

#include "platform/io/plain_text.h"

namespace nocvp {
namespace {

constexpr std::size_t kLongestRecursionCycle = 8;
constexpr std::size_t kInnerCallsShown = 20;
constexpr std::size_t kOuterCallsShown = 8;

// A call to show, and what stands for the calls that are left out after it.
struct ShownCall {
  std::uint32_t place = 0;
  std::size_t period = 0;  // if this is not 0, the last calls of that number repeat
  std::size_t left_out = 0;
};

std::vector<ShownCall> fold_recursion(const std::vector<std::uint32_t>& places) {
  std::vector<ShownCall> calls;
  for (std::size_t index = 0; index < places.size(); ++index) {
    ShownCall& call = calls.emplace_back(ShownCall{places[index]});
    for (std::size_t period = 1; period <= std::min(kLongestRecursionCycle, index + 1); ++period) {
      const auto next = places.begin() + index + 1;
      const std::size_t same = std::mismatch(next, places.end(), next - period).first - next;
      if (same >= 2 * period) {
        call = {call.place, period, same / period * period};
        index += call.left_out;
        break;
      }
    }
  }
  return calls;
}

std::vector<ShownCall> without_the_middle(std::vector<ShownCall> calls) {
  if (calls.size() > kInnerCallsShown + kOuterCallsShown + 1) {
    const auto first = calls.begin() + kInnerCallsShown;
    ShownCall& last_inner = first[-1];
    last_inner.period = 0;
    std::for_each(first, calls.end() - kOuterCallsShown,
                  [&](const ShownCall& call) { last_inner.left_out += 1 + call.left_out; });
    calls.erase(first, calls.end() - kOuterCallsShown);
  }
  return calls;
}

std::string remark_after(const ShownCall& call) {
  if (call.period == 0) {
    return call.left_out == 0 ? "" : fmt::format("... {} more calls", call.left_out);
  }
  return call.period == 1 ? fmt::format("... the same call {} more times", call.left_out)
                          : fmt::format("... the last {} calls {} more times", call.period,
                                        call.left_out / call.period);
}

bool is_runtime_source(const std::string& file) {
  return file.find("/sw/runtime/") != std::string::npos ||
         file.find("/sw/kernel/") != std::string::npos;
}

// These are in assembly code that has no source lines, however the program is built.
bool is_runtime_assembly(const std::string& function) {
  return function == "kernel_call" || function.rfind("_start", 0) == 0 ||
         function.rfind("__riscv_", 0) == 0;
}

std::string printable_name(std::string_view name) { return as_utf8(on_one_line(name)); }

}  // namespace

BacktraceText::BacktraceText(const ProgramView& program, const Backtrace& trace) {
  for (const ShownCall& call : without_the_middle(fold_recursion(trace.places))) {
    add_frames(program, call.place);
    frames_.back().remark = remark_after(call);
  }
  if (trace.false_return) {
    ending_ =
        fmt::format("the return address {:#010x} follows no call, so the stack was overwritten",
                    *trace.false_return);
  }
}

void BacktraceText::add_frames(const ProgramView& program, std::uint32_t place) {
  const std::uint32_t address = place - program.code_shift;
  const ElfImage& image = program.info.image();
  if (!image.sections().empty() && !image.code_at(address & ~1U, 2)) {
    const std::string name = fmt::format("{:#010x}", place);
    frames_.push_back({name, name + ", where the program has no code"});
    return;
  }
  for (const SourceFrame& source : program.info.frames_at(address)) {
    const std::string name = source.function.empty() ? "unknown" : printable_name(source.function);
    const std::filesystem::path file = source.place.file;
    const std::string where =
        file.empty()
            ? fmt::format("{:#010x}", place)
            : fmt::format("{}:{}", printable_name(file.filename().string()), source.place.line);
    frames_.push_back({name, fmt::format("{} at {}", name, where),
                       is_runtime_source(source.place.file) || name == "kernel_call", true});
    if (file.empty() && !is_runtime_assembly(name)) {
      advice_ = fmt::format("for files and lines, build {} with -g, and do not strip it",
                            printable_name(program.firmware.file.filename().string()));
    }
  }
  frames_.back().is_inlined = false;
}

void BacktraceText::hide_runtime() {
  const auto caller = std::find_if(frames_.begin(), frames_.end(),
                                   [](const Frame& frame) { return !frame.is_runtime; });
  const auto is_public = [](const std::string& name) {
    return name.rfind("noc_", 0) == 0 || name.rfind("task_", 0) == 0 || name == "kernel_call";
  };
  if (caller != frames_.begin() && caller != frames_.end() && is_public(caller[-1].function)) {
    frames_.erase(frames_.begin(), caller - 1);
    frames_.front().text = frames_.front().function;
  }
}

bool BacktraceText::exits_early() const {
  constexpr std::array<std::string_view, 8> kAroundMain{"_start_with_arguments",
                                                        "machine_run_with_arguments",
                                                        "_start",
                                                        "_cstart",
                                                        "task_start",
                                                        "exit",
                                                        "task_exit",
                                                        "_exit"};
  const auto is_around_main = [&](const Frame& frame) {
    return std::find(kAroundMain.begin(), kAroundMain.end(), frame.function) != kAroundMain.end();
  };
  const auto first = std::find_if(frames_.begin(), frames_.end(), is_around_main);
  return first == frames_.end() ? frames_.size() > 1
                                : !std::all_of(first, frames_.end(), is_around_main);
}

std::string BacktraceText::owner_of_frame() const {
  const bool is_shared = function().rfind("__riscv_save_", 0) == 0 && frames_.size() > 1;
  return frames_[is_shared ? 1 : 0].text;
}

std::vector<std::string> BacktraceText::lines() const {
  std::vector<std::string> lines;
  for (const Frame& frame : frames_) {
    lines.push_back(fmt::format("  {}{}", frame.text, frame.is_inlined ? " (inlined)" : ""));
    if (!frame.remark.empty()) {
      lines.push_back("  " + frame.remark);
    }
  }
  if (!ending_.empty()) {
    lines.push_back("  " + ending_);
  }
  return lines;
}

}  // namespace nocvp
