#pragma once

#include <array>
#include <cstdint>
#include <systemc>

#include "hw/pe/host_io.h"
#include "hw/tlm/register_target.h"

namespace nocvp {

// A 16550 that sends at once, and receives nothing. It has no interrupt.
class Uart final : public sc_core::sc_module, public RegisterTarget {
 public:
  sc_core::sc_port<HostIo> host{"host"};

  explicit Uart(const sc_core::sc_module_name& name) : sc_module(name), RegisterTarget(1) {}

 private:
  [[nodiscard]] std::optional<std::uint32_t> read_register(std::uint32_t offset) const override;
  bool write_register(std::uint32_t offset, std::uint32_t value) override;
  [[nodiscard]] bool is_divisor(std::uint32_t offset) const;

  std::array<std::uint8_t, 8> written_{};
  std::array<std::uint8_t, 2> divisor_{};
};

}  // namespace nocvp
