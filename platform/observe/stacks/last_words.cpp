#include "platform/observe/stacks/last_words.h"

#include <fmt/format.h>

#include "hw/tasks/task_registers.h"
#include "platform/observe/stacks/id_ranges.h"
#include "platform/observe/stacks/stack_guard.h"
#include "platform/observe/stacks/stop_groups.h"

namespace nocvp {
namespace {

constexpr std::size_t kMostOverflowsNamed = 8;

void add_stopped_program(StopGroups& groups, const ProgramView& program,
                         const std::optional<FrameRegisters>& registers, bool has_trapped) {
  if (registers) {
    const BacktraceText calls(program, unwind(program, *registers));
    if (has_trapped || calls.exits_early()) {
      groups.add(program, calls, StopGroups::State::kStopped);
    }
  }
}

}  // namespace

struct LastWords::Parts {
  explicit Parts(Chip& chip) : views(chip), guard(chip, views) {}

  ProgramViews views;
  StackGuard guard;
  StopGroups groups;
};

LastWords::LastWords(Chip& chip) : chip_(chip), parts_(std::make_unique<Parts>(chip)) {
  chip.fabric().probes.task.subscribe(*this);
}

LastWords::~LastWords() = default;

// A task's stack is read when it stops, since its page may then go to another task.
void LastWords::on(const TaskEvent& event) {
  if (event.kind == EVENT_TRAPPED || (event.kind == EVENT_EXITED && event.value != 0)) {
    add_stopped_program(parts_->groups, parts_->views.of_task(event.node, event.task),
                        parts_->views.task_registers(event.node, event.task),
                        event.kind == EVENT_TRAPPED);
  }
}

void LastWords::add_crashed_pes() {
  for (const NodeId node : chip_.plan().pe_nodes) {
    if (const std::optional<HaltEvent>& halt = chip_.processor(node).halt();
        halt && halt->failed()) {
      const ProgramView program = parts_->views.of_pe(node);
      std::optional<FrameRegisters> registers = program.live_registers();
      if (registers) {
        registers->pc = halt->trap ? halt->trap->pc : program.processor.action_pc();
      }
      add_stopped_program(parts_->groups, program, registers, halt->trap.has_value());
    }
  }
}

void LastWords::add_unfinished_pes() {
  const KernelPlan* const kernel = chip_.plan().kernel.get();
  for (const NodeId node : chip_.plan().pe_nodes) {
    const ProgramView program = parts_->views.of_pe(node);
    const Core& core = program.processor.core();
    // What the tasks do says more than the place of their kernels.
    const bool is_kernel =
        kernel != nullptr && (node == kernel->master || kernel->slave_index(node));
    std::optional<FrameRegisters> registers =
        program.processor.halt() || is_kernel ? std::nullopt : program.live_registers();
    if (registers) {
      registers->pc -= core.asleep() ? 4 : 0;
      BacktraceText calls(program, unwind(program, *registers));
      calls.hide_runtime();
      parts_->groups.add(program, calls, StopGroups::State::kUnfinished);
    }
  }
}

void LastWords::add_unfinished_tasks(Cycle end) {
  const std::vector<TaskRecord> tasks =
      chip_.tasks() == nullptr ? std::vector<TaskRecord>{} : chip_.tasks()->records(end);
  for (unsigned id = 0; id < tasks.size(); ++id) {
    const TaskRecord& task = tasks[id];
    if (!task.state || task.stop || task.started == kNever) {
      continue;
    }
    if (const auto registers = parts_->views.task_registers(task.state->node, id)) {
      const ProgramView program = parts_->views.of_task(task.state->node, id);
      BacktraceText calls(program, unwind(program, *registers));
      calls.hide_runtime();
      parts_->groups.add(program, calls, StopGroups::State::kUnfinished);
    }
  }
}

std::vector<std::string> LastWords::overflow_lines(bool with_calls) const {
  // PEs that overflow alike share a line. A task comes after them, with a line of its own.
  using Overflow = StackGuard::Overflow;
  std::vector<const Overflow*> sorted;
  for (const Overflow& overflow : parts_->guard.overflows()) {
    sorted.push_back(&overflow);
  }
  std::sort(sorted.begin(), sorted.end(), [](const Overflow* left, const Overflow* right) {
    return std::pair(left->task, left->node) < std::pair(right->task, right->node);
  });
  std::vector<std::string> lines;
  for (std::size_t named = 0; named < kMostOverflowsNamed && !sorted.empty(); ++named) {
    const Overflow& first = *sorted.front();
    const auto alike = std::stable_partition(sorted.begin(), sorted.end(), [&](const auto* other) {
      return other->task != first.task || other->what != first.what;
    });
    std::vector<unsigned> ids;
    std::for_each(alike, sorted.end(), [&](const auto* each) { ids.push_back(raw(each->node)); });
    sorted.erase(alike, sorted.end());
    lines.push_back(fmt::format(
        "the stack of {}{} {} {}",
        first.task ? fmt::format("task {} on ", chip_.plan().kernel->label(*first.task)) : "",
        ids.size() == 1 ? "PE" : "PEs", ranges_of_ids(ids), first.what));
    if (with_calls) {
      const std::vector<std::string> calls = first.calls.lines();
      lines.insert(lines.end(), calls.begin(), calls.end());
    }
  }
  if (!sorted.empty()) {
    lines.push_back(fmt::format("and {} more stacks overflowed", sorted.size()));
  }
  return lines;
}

void LastWords::add_to(RunOutcome& outcome, std::vector<std::string>& warnings) {
  const bool is_stuck =
      outcome.status == RunStatus::kDeadlock || outcome.status == RunStatus::kCycleLimit;
  const bool has_failed = is_stuck || outcome.status == RunStatus::kFirmwareFailed;
  const std::vector<std::string> overflows = overflow_lines(has_failed);
  std::vector<std::string>& told = has_failed ? outcome.reasons : warnings;
  told.insert(told.begin(), overflows.begin(), overflows.end());
  if (!has_failed) {
    return;
  }
  add_crashed_pes();
  if (is_stuck) {
    add_unfinished_pes();
    add_unfinished_tasks(outcome.end);
  }
  const std::vector<std::string> lines =
      parts_->groups.lines(parts_->views, chip_.plan().kernel.get());
  outcome.reasons.insert(outcome.reasons.end(), lines.begin(), lines.end());
}

}  // namespace nocvp
