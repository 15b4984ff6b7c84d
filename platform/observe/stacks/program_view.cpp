#include "platform/observe/stacks/program_view.h"

#include <algorithm>

#include "hw/memory/core_port.h"
#include "hw/tasks/task_registers.h"

namespace nocvp {

bool ProgramView::is_memory(std::uint32_t address) const {
  return processor.parameters().ram().contains(address + memory_shift) ||
         (processor.port() != nullptr && processor.port()->serves(address + memory_shift));
}

std::optional<std::uint32_t> ProgramView::word(std::uint32_t address) const {
  std::array<unsigned char, 4> bytes{};
  if (address % 4 != 0 || !is_memory(address) ||
      processor.debug_access(tlm::TLM_READ_COMMAND, address + memory_shift, bytes.data(), 4) != 4) {
    return std::nullopt;
  }
  if (info.image().machine() != ElfImage::Machine::kMips) {
    std::reverse(bytes.begin(), bytes.end());
  }
  std::uint32_t value = 0;
  for (const unsigned char byte : bytes) {
    value = value << 8 | byte;
  }
  return value;
}

std::optional<FrameRegisters> ProgramView::live_registers() const {
  const Core& core = processor.core();
  const RegisterMap map = core.register_map();
  const auto count = std::count_if(map.registers.begin(), map.registers.end(), [](const auto& one) {
    return one.is_general && one.number < kGeneralRegisters;
  });
  if (count != kGeneralRegisters || info.image().machine() == ElfImage::Machine::kOther) {
    return std::nullopt;
  }
  FrameRegisters registers{core.pc() - memory_shift};
  for (unsigned number = 0; number < kGeneralRegisters; ++number) {
    registers.general[number] = core.read_wide_register(number);
  }
  return registers;
}

std::uint32_t ProgramView::named_register(std::string_view name) const {
  for (const RegisterMap::Register& each : processor.core().register_map().registers) {
    if (each.name == name) {
      return processor.core().read_wide_register(each.number);
    }
  }
  return 0;
}

DebugInfo& ProgramViews::info_of(const Firmware& firmware) {
  return infos_.try_emplace(&firmware, firmware.file).first->second;
}

AddressRange ProgramViews::page_of(unsigned task) const {
  const std::uint32_t bytes = chip_.plan().config.kernel.page_kib * 1024;
  return {kRamBase + KERNEL_PAGE_BYTES + chip_.tasks()->record(task, kNever).page * bytes, bytes};
}

ProgramView ProgramViews::of_pe(NodeId node) {
  const Firmware& firmware = *chip_.plan().firmware[raw(node)];
  return {chip_.processor(node), firmware, info_of(firmware)};
}

ProgramView ProgramViews::of_task(NodeId node, unsigned task) {
  const Firmware& firmware = *chip_.plan().kernel->graph_task(task).program;
  ProgramView view{chip_.processor(node), firmware, info_of(firmware), task};
  const bool is_mapped = view.info.image().machine() == ElfImage::Machine::kMips;
  (is_mapped ? view.memory_shift : view.code_shift) = page_of(task).base - kRamBase;
  return view;
}

bool ProgramViews::is_in_task(NodeId node, unsigned task) const {
  return page_of(task).contains(chip_.processor(node).core().pc());
}

// sw/kernel/slave/kernel.h declares `pages` and `task`. A context begins with the general
// registers, and has the pc in the place of register 0.
std::optional<FrameRegisters> ProgramViews::task_registers(NodeId node, unsigned task) {
  if (is_in_task(node, task)) {
    return of_task(node, task).live_registers();
  }
  const ProgramView kernel = of_pe(node);
  const unsigned bytes = kernel.info.image().pointer_bytes();
  const std::optional<std::uint32_t> pages = kernel.info.image().address_of("pages");
  const std::optional<std::uint32_t> context = kernel.info.member_offset("task", "context");
  if (!pages || !context) {
    return std::nullopt;
  }
  const std::uint32_t record =
      kernel.word(*pages + chip_.tasks()->record(task, kNever).page * bytes).value_or(0);
  if (record == 0) {
    return std::nullopt;
  }
  FrameRegisters registers;
  for (unsigned number = 0; number < kGeneralRegisters; ++number) {
    (number == 0 ? registers.pc : registers.general[number]) =
        kernel.word(record + *context + number * bytes).value_or(0);
  }
  return registers;
}

}  // namespace nocvp
