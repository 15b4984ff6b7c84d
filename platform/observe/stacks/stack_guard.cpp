#include "platform/observe/stacks/stack_guard.h"

#include <fmt/format.h>

#include "hw/tasks/task_registers.h"
#include "platform/input/dwarf/stack_code.h"
#include "platform/io/plain_text.h"
#include "platform/model/tasks/repository_image.h"

namespace nocvp {
namespace {

// A stack interrupts its core's run-ahead once for each such step that it grows by.
constexpr std::uint32_t kStackStepBytes = 256;

std::uint32_t mark_below(const ProgramView& program, std::uint32_t stack_pointer,
                         std::uint32_t limit) {
  const std::uint32_t lower = stack_pointer - std::min(stack_pointer - limit, kStackStepBytes);
  return program.is_memory(lower) ? lower : stack_pointer;
}

std::uint32_t end_of_data_below(const ElfImage& image, std::uint32_t top) {
  std::uint32_t end = 0;
  for (const ElfImage::Section& section : image.sections()) {
    // Such a section only makes sure at link time that there is room.
    const bool is_room = section.name.find("stack") != std::string_view::npos ||
                         section.name.find("heap") != std::string_view::npos;
    if (!is_room && std::uint64_t{section.range.base} + section.range.bytes <= top) {
      end = std::max(end, section.range.base + section.range.bytes);
    }
  }
  return end;
}

std::string what_a_stack_met(const ProgramView& program, std::uint32_t data_end,
                             std::uint32_t heap_end) {
  if (heap_end > data_end) {
    return fmt::format("ran into the heap, which ends at {:#010x}", heap_end);
  }
  const ElfImage::Symbol* const last =
      program.info.image().last_variable_before(data_end - program.code_shift);
  return fmt::format("ran into the program's data, which end at {:#010x}{}", data_end,
                     last == nullptr ? "" : " with '" + as_utf8(on_one_line(last->name)) + "'");
}

const char* remedy_for_a_stack(const ProgramView& program) {
  if (program.task) {
    return "raise kernel.page_kib";
  }
  return program.info.image().address_of("__stack") ? "link with a larger __ram_size"
                                                    : "raise pe.memory_kib";
}

}  // namespace

StackGuard::StackGuard(Chip& chip, ProgramViews& views)
    : chip_(chip), views_(views), of_pes_(chip.plan().nodes()), running_(chip.plan().nodes()) {
  const KernelPlan* const kernel = chip.plan().kernel.get();
  chip.fabric().probes.task.subscribe(*this);
  for (const NodeId node : chip.plan().pe_nodes) {
    Processor& processor = chip.processor(node);
    processor.on_stack_passed([this, node](std::uint32_t pointer) { on_passed(node, pointer); });
    if (kernel == nullptr || !kernel->slave_index(node)) {
      const ProgramView program = views.of_pe(node);
      const AddressRange ram = processor.parameters().ram();
      // picolibc's linker script names the top, and the runtime takes that of the RAM.
      of_pes_[raw(node)] = stack_below(
          program, program.info.image().address_of("__stack").value_or(ram.base + ram.bytes));
      watch(program, of_pes_[raw(node)]);
    }
  }
}

StackGuard::Stack StackGuard::stack_below(const ProgramView& program, std::uint32_t top) {
  const ElfImage& image = program.info.image();
  // A RAM that ends with the address space has the top 0.
  top -= top == 0 ? 1 : 0;
  Stack stack{top};
  const std::optional<std::uint32_t> heap_start = image.address_of("__heap_start");
  // picolibc's script leaves the heap out of a program that needs none.
  if (!(heap_start || image.address_of("__stack")) ||
      image.machine() == ElfImage::Machine::kOther) {
    return stack;
  }
  stack.data_end = end_of_data_below(image, top - program.code_shift) + program.code_shift;
  for (const auto& [name, source] : {std::pair{"heap_end", "libc_support.c"},
                                     {"heap_end", "task_libc.c"},
                                     {"brk", "picosbrk.c"}}) {
    // A heap above the stack is not in its way.
    if (const std::optional<std::uint32_t> address = image.address_of(name, source);
        address && heap_start && *heap_start + program.code_shift < top) {
      stack.break_at = *address + program.code_shift;
    }
  }
  stack.mark = stack.data_end < top ? mark_below(program, top, stack.data_end) : 0;
  return stack;
}

void StackGuard::watch(const ProgramView& program, const Stack& stack) {
  const bool has_heap = stack.break_at != 0;
  program.processor.keep_mark_above(has_heap ? stack.break_at + program.memory_shift : ~0U,
                                    program.info.image().machine() == ElfImage::Machine::kMips);
  program.processor.watch_stack(stack.mark);
}

void StackGuard::on(const TaskEvent& event) {
  if (event.kind != EVENT_RUNNING) {
    return;
  }
  const ProgramView program = views_.of_task(event.node, event.task);
  const auto [entry, is_new] = of_tasks_.try_emplace(event.task);
  if (is_new) {
    // The task's description lies above its stack, at the end of its page.
    const RunPlan& plan = chip_.plan();
    const std::size_t bytes = std::size_t{plan.config.kernel.page_kib} * 1024 -
                              4 * describe_task(*plan.kernel, event.task).size();
    entry->second = stack_below(program, kRamBase + program.code_shift + bytes / 16 * 16);
  }
  running_[raw(event.node)] = event.task;
  watch(program, entry->second);
}

void StackGuard::on_passed(NodeId node, std::uint32_t stack_pointer) {
  const std::optional<unsigned> task = running_[raw(node)];
  if (!task) {
    follow(views_.of_pe(node), of_pes_[raw(node)], stack_pointer);
  } else if (views_.is_in_task(node, *task)) {
    // On Plasma the kernel's own stack can have the addresses of a task's.
    follow(views_.of_task(node, *task), of_tasks_[*task], stack_pointer);
  }
}

void StackGuard::follow(const ProgramView& program, Stack& stack, std::uint32_t stack_pointer) {
  const std::uint32_t pc = program.processor.action_pc() - program.memory_shift;
  if (!moves_along_stack(program.info.image(), pc - program.code_shift)) {
    return;
  }
  const std::uint32_t heap_end = stack.break_at == 0 ? 0 : program.word(stack.break_at).value_or(0);
  const std::uint32_t limit = std::max(stack.data_end, heap_end <= stack.top ? heap_end : 0);
  const bool has_met = stack_pointer < limit;
  if (!has_met && program.is_memory(stack_pointer)) {
    stack.mark = mark_below(program, stack_pointer, limit);
    program.processor.watch_stack(stack.mark);
    return;
  }
  const std::optional<FrameRegisters> registers = program.live_registers();
  const Backtrace trace = registers ? unwind(program, *registers) : Backtrace{{pc}, 0, {}};
  // Another stack may lie in the heap, and have its top at the limit or below.
  if (has_met && trace.stack_top <= limit) {
    stack.mark = limit;
    program.processor.watch_stack(limit);
    return;
  }
  BacktraceText calls(program, trace);
  const bool has_left = !program.is_memory(std::max(stack_pointer, limit));
  std::string what = fmt::format(
      "overflowed in {}: it was {} bytes and {} calls deep, and {}; {}, or put less on the stack",
      calls.owner_of_frame(), stack.top - stack_pointer, trace.places.size(),
      has_left ? "ran out of its memory" : what_a_stack_met(program, stack.data_end, limit),
      remedy_for_a_stack(program));
  overflows_.push_back({program.processor.node(), program.task, std::move(what), std::move(calls)});
  stack.mark = 0;
  program.processor.watch_stack(0);
}

}  // namespace nocvp
