#pragma once

#include <string>
#include <string_view>

#include "platform/chip/chip.h"

namespace nocvp {

// One PE as GDB sees it. Each function gives the reply to a packet, or throws a BadPacket.
class GdbTarget {
 public:
  GdbTarget(const Chip& chip, NodeId node)
      : chip_(chip), node_(node), processor_(chip.processor(node)) {}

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
  void require_register(const RegisterMap& map, std::uint64_t number) const;

  const Chip& chip_;
  NodeId node_;
  Processor& processor_;
};

}  // namespace nocvp
