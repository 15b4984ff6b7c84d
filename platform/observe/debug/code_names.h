#pragma once

#include <map>
#include <string>

#include "hw/tasks/task_registers.h"
#include "platform/chip/chip.h"

namespace nocvp {

// The names of the functions that PEs run, those of their tasks included.
class CodeNames final : Listener<TaskEvent> {
 public:
  // Identifies an instruction. The high 32 bits hold its task's id plus one, or 0 outside a task;
  // the low 32 bits hold its address in that program's ELF.
  using Place = std::uint64_t;

  explicit CodeNames(Chip& chip) : plan_(chip.plan()), running_(plan_.nodes()) {
    chip.fabric().probes.task.subscribe(*this);
  }

  [[nodiscard]] Place place_of(NodeId node, std::uint32_t pc) const {
    const std::uint32_t pages = kRamBase + KERNEL_PAGE_BYTES;
    const Place task = running_[raw(node)];
    return task == 0 || pc < pages
               ? pc
               : task << 32 | (kRamBase + (pc - pages) % (plan_.config.kernel.page_kib * 1024));
  }

  [[nodiscard]] const Firmware& program(NodeId node, Place place) const {
    return place >> 32 == 0 ? *plan_.firmware[raw(node)]
                            : *plan_.kernel->graph_task((place >> 32) - 1).program;
  }

  // Returns the name of the function that holds `place`. A task's function has the task's label in
  // front.
  const std::string& function(NodeId node, Place place) {
    const Firmware& firmware = program(node, place);
    std::string& name = names_[{&firmware, place}];
    if (name.empty()) {
      name = firmware.function_at(static_cast<std::uint32_t>(place));
      std::replace_if(
          name.begin(), name.end(), [](unsigned char letter) { return letter < ' '; }, '_');
      name = (place >> 32 == 0 ? "" : plan_.kernel->label((place >> 32) - 1) + ":") +
             (name.empty() ? "unknown" : name);
    }
    return name;
  }

 private:
  void on(const TaskEvent& event) override {
    if (event.kind == EVENT_RUNNING) {
      running_[raw(event.node)] = event.task + 1;
    }
  }

  const RunPlan& plan_;
  std::vector<std::uint32_t> running_;
  std::map<std::pair<const Firmware*, Place>, std::string> names_;
};

}  // namespace nocvp
