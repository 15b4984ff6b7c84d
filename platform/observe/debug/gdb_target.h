#pragma once

#include <string>
#include <string_view>

#include "platform/chip/chip.h"

namespace nocvp {

struct DebugPoint;

// One PE as GDB sees it. Each function gives the reply to a packet, or throws a BadPacket.
class GdbTarget {
 public:
  GdbTarget(const Chip& chip, NodeId node)
      : chip_(chip), node_(node), processor_(chip.processor(node)) {}

  // Answers any packet about this PE alone, with E01 in place of a BadPacket. The stub has three
  // of its own: qState for state(), qHalted for 0 or 1, and qPlace for the pc and the stack
  // pointer.
  std::string answer(std::string_view packet);
  // Reads ADDRESS,LENGTH, which must begin within the 4 GiB that a PE has.
  [[nodiscard]] AddressRange range_of(std::string_view place) const;
  [[nodiscard]] std::string stop_reason(const DebugPoint& point) const;

  [[nodiscard]] std::string description() const;
  [[nodiscard]] std::string state() const;
  [[nodiscard]] std::string monitor(std::string_view command) const;

  [[nodiscard]] std::string read_registers() const;
  [[nodiscard]] std::string read_register(std::uint64_t number) const;
  std::string write_register(std::uint64_t number, std::string_view digits);
  std::string write_registers(std::string_view digits);

  // `place` is ADDRESS,LENGTH.
  [[nodiscard]] std::string read_memory(std::string_view place) const;
  std::string write_memory(std::string_view place, std::string bytes);

 private:
  void turn_registers(std::uint32_t address, std::string& bytes) const;
  [[nodiscard]] std::string answer_query(std::string_view packet) const;
  [[nodiscard]] std::string task_symbols() const;

  const Chip& chip_;
  NodeId node_;
  Processor& processor_;
};

}  // namespace nocvp
