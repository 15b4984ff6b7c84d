#include "platform/observe/stacks/stop_groups.h"

#include <fmt/format.h>

#include <algorithm>

#include "platform/observe/stacks/awaited_messages.h"
#include "platform/observe/stacks/id_ranges.h"

namespace nocvp {
namespace {

constexpr std::size_t kMostBacktraces = 16;
constexpr std::size_t kMostTasksInAHeading = 8;

}  // namespace

void StopGroups::add(const ProgramView& program, const BacktraceText& calls, State state) {
  Group added{state, program.task.has_value(), calls.function(), calls.lines(), {}};
  auto group = std::find_if(groups_.begin(), groups_.end(), [&](const Group& known) {
    return known.state == state && known.has_tasks == added.has_tasks &&
           known.frames == added.frames;
  });
  if (group == groups_.end()) {
    group = groups_.insert(group, std::move(added));
  }
  const unsigned id = program.task.value_or(raw(program.processor.node()));
  group->ids.insert(std::upper_bound(group->ids.begin(), group->ids.end(), id), id);
  if (!calls.advice().empty()) {
    advice_.insert(calls.advice());
  }
}

std::string StopGroups::heading(const Group& group, const KernelPlan* kernel) {
  const std::size_t count = group.ids.size();
  std::string names = ranges_of_ids(group.ids);
  if (group.has_tasks) {
    names = kernel->label(group.ids[0]);
    for (std::size_t index = 1; index < std::min(count, kMostTasksInAHeading); ++index) {
      names += ", " + kernel->label(group.ids[index]);
    }
    names += count > kMostTasksInAHeading ? ", ..." : "";
  }
  const char* const kind = group.has_tasks ? "task" : "PE";
  const char* const present = count == 1 ? "is" : "are";
  return fmt::format("{} {} in {}:",
                     count == 1 ? fmt::format("{} {}", kind, names)
                                : fmt::format("{} {}s ({})", count, kind, names),
                     group.state == State::kStopped ? "stopped" : present, group.function);
}

std::vector<std::string> StopGroups::lines(ProgramViews& views, const KernelPlan* kernel) const {
  std::vector<std::string> lines;
  for (std::size_t index = 0; index < std::min(groups_.size(), kMostBacktraces); ++index) {
    const Group& group = groups_[index];
    lines.push_back(heading(group, kernel));
    lines.insert(lines.end(), group.frames.begin(), group.frames.end());
    if (group.state == State::kUnfinished && !group.has_tasks) {
      std::vector<NodeId> nodes(group.ids.size());
      std::transform(group.ids.begin(), group.ids.end(), nodes.begin(),
                     [](unsigned id) { return static_cast<NodeId>(id); });
      const std::vector<std::string> waits =
          describe_awaited_messages(views, nodes, group.function == "noc_receive");
      lines.insert(lines.end(), waits.begin(), waits.end());
    }
  }
  if (groups_.size() > kMostBacktraces) {
    lines.push_back(fmt::format("and {} more backtraces; --gdb shows them all",
                                groups_.size() - kMostBacktraces));
  }
  lines.insert(lines.end(), advice_.begin(), advice_.end());
  return lines;
}

}  // namespace nocvp
