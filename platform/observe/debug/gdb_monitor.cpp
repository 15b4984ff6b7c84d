// How a GdbTarget answers GDB's `monitor` command.

#include "hw/ni/ni_registers.h"
#include "platform/io/plain_text.h"
#include "platform/observe/debug/gdb_target.h"

namespace nocvp {
namespace {

// Returns a path as one argument of a GDB command.
std::string gdb_word(const std::filesystem::path& path) {
  std::string word = "\"";
  for (const char character : on_one_line(path.string())) {
    word += character == '"' || character == '\\' ? "\\" : "";
    word += character;
  }
  return word + "\"";
}

}  // namespace

std::string GdbTarget::monitor(std::string_view command) const {
  const std::string cycle = fmt::format("cycle {}\n", raw(chip_.fabric().clock.now()));
  const auto read = [&](std::uint32_t offset) {
    std::uint32_t value = 0;
    processor_.debug_access(tlm::TLM_READ_COMMAND, kNiRange.base + offset, bytes_of(value),
                            sizeof value);
    return value;
  };
  const DmaNi& ni = *chip_.tile(node_).dma_ni();
  const std::optional<MessageHeader> sent = ni.message_being_sent();
  const std::optional<MessageHeader> waiting = ni.waiting_message();
  std::string interface = fmt::format(
      "NI of PE {}: status {:#x}, interrupt enable {:#x}\n  sending: {}\n  waiting: {}\n  unread "
      "messages: {}\n",
      raw(node_), read(NI_STATUS), read(NI_IRQ_ENABLE),
      sent ? fmt::format("{} bytes to node {}", sent->bytes, sent->destination) : "nothing",
      waiting ? fmt::format("{} bytes from node {}", waiting->bytes, waiting->source) : "nothing",
      ni.unread_messages());
  if (command.empty()) {
    return cycle + interface;
  }
  if (command == "cycle" || command == "ni") {
    return command == "ni" ? interface : cycle;
  }
  if (command == "tasks") {
    return task_symbols();
  }
  return "monitor cycle   the chip's cycle\n"
         "monitor ni      the network interface of this thread's PE\n"
         "monitor tasks   the commands that load the symbols of this PE's tasks\n";
}

// A task is linked for the start of the RAM, and runs in its page.
std::string GdbTarget::task_symbols() const {
  std::string lines;
  const KernelPlan* const kernel = chip_.plan().kernel.get();
  for (unsigned id = 0; kernel != nullptr && id < kernel->tasks.size(); ++id) {
    const TaskRecord task = chip_.tasks()->record(id, chip_.clock().now());
    if (task.state && task.state->node == node_ && task.allocated != kNever && !task.stop) {
      lines += fmt::format("# {}\nadd-symbol-file {} -o {:#x}\n", on_one_line(kernel->label(id)),
                           gdb_word(kernel->graph_task(id).program->file),
                           chip_.tasks()->page_offset(id));
    }
  }
  return lines.empty() ? fmt::format("# PE {} has no task now\n", raw(node_)) : lines;
}

}  // namespace nocvp
