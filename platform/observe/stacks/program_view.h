#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <optional>

#include "platform/chip/chip.h"
#include "platform/input/dwarf/debug_info.h"

namespace nocvp {

// The registers that a backtrace starts from. A PE's addresses have 32 bits on each core.
struct FrameRegisters {
  std::uint32_t pc = 0;
  std::array<std::uint32_t, kGeneralRegisters> general{};
};

// A PE's firmware or one of its tasks, with the addresses that this program sees. Looking at it
// takes no simulated time, and reaches no device.
struct ProgramView {
  [[nodiscard]] bool is_memory(std::uint32_t address) const;
  // Reads 32 bits. Of a longer pointer, these are the low ones.
  [[nodiscard]] std::optional<std::uint32_t> word(std::uint32_t address) const;
  // Returns nothing for a core whose registers are not those of the ELF's machine.
  [[nodiscard]] std::optional<FrameRegisters> live_registers() const;
  // Reads a register that the core's map names, and gives 0 if there is none.
  [[nodiscard]] std::uint32_t named_register(std::string_view name) const;

  Processor& processor;
  const Firmware& firmware;
  DebugInfo& info;
  std::optional<unsigned> task{};
  // A task is moved to its page, or sees the page at the start of the RAM.
  std::uint32_t code_shift = 0;    // what it adds to an address in its ELF
  std::uint32_t memory_shift = 0;  // what the core adds to an address of the task
};

// Gives views of a chip's programs, and reads each ELF once.
class ProgramViews {
 public:
  explicit ProgramViews(Chip& chip) : chip_(chip) {}

  ProgramView of_pe(NodeId node);
  // The task must have had a page on that node.
  ProgramView of_task(NodeId node, unsigned task);
  // Returns whether the PE's next instruction is the task's.
  [[nodiscard]] bool is_in_task(NodeId node, unsigned task) const;
  // Returns the registers of a task that has its page, from the core or from its kernel's memory.
  std::optional<FrameRegisters> task_registers(NodeId node, unsigned task);

 private:
  DebugInfo& info_of(const Firmware& firmware);
  [[nodiscard]] AddressRange page_of(unsigned task) const;

  Chip& chip_;
  std::map<const Firmware*, DebugInfo> infos_;
};

}  // namespace nocvp
