#include "platform/observe/debug/instruction_trace.h"

#include "platform/io/text.h"

namespace nocvp {

InstructionTrace::InstructionTrace(Chip& chip, const OutputFolder& folder)
    : Clocked(chip.clock(), Phase::kObserver),
      window_(chip.plan().wave_window),
      names_(chip),
      file_(folder.create("instructions.csv")) {
  file_ << "cycle,pe,pc,bits,function,instruction\n";
  for (const NodeId node : chip.plan().wave_nodes) {
    if (chip.tile(node).pe() != nullptr) {
      chip.processor(node).add_watcher(*this);
    }
  }
}

void InstructionTrace::before_action(const Processor& processor) {
  const Core& core = processor.core();
  const NodeId node = processor.node();
  const std::optional<NextInstruction> next =
      window_.contains(clock().now()) ? core.next_instruction() : std::nullopt;
  if (next) {
    rows_[node] +=
        fmt::format("{},{},{:#010x},{:#010x},{},\"{}\"\n", raw(clock().now()), raw(node), core.pc(),
                    next->bits, csv_cell(names_.function(node, names_.place_of(node, core.pc()))),
                    core.disassemble(next->bits, core.pc()));
  }
}

// Before the window, a PE may run ahead as long as that cannot take it there.
bool InstructionTrace::needs_every_action(const Processor& processor) const {
  const Cycle opening = processor.parameters().clock.ratio.own_cycle_from(window_.from);
  return clock().now() < window_.to && processor.action_cycle() + 4 * kMaxRunAheadCycles >= opening;
}

bool InstructionTrace::step(Cycle /*now*/) {
  for (const auto& entry : rows_) {
    file_ << entry.second;
  }
  rows_.clear();
  return false;
}

}  // namespace nocvp
