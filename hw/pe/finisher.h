#pragma once

#include <cstdint>
#include <systemc>

#include "hw/pe/host_io.h"
#include "hw/tlm/register_target.h"

namespace nocvp {

// The test finisher of QEMU's `virt` board. Like that one, it also takes a 16-bit store.
class Finisher final : public sc_core::sc_module, public RegisterTarget {
 public:
  sc_core::sc_port<HostIo> host{"host"};

  explicit Finisher(const sc_core::sc_module_name& name) : sc_module(name), RegisterTarget(2) {}

 private:
  static constexpr std::uint32_t kPass = 0x5555;
  static constexpr std::uint32_t kFail = 0x3333;

  [[nodiscard]] std::optional<std::uint32_t> read_register(
      std::uint32_t /*offset*/) const override {
    return 0;
  }

  bool write_register(std::uint32_t offset, std::uint32_t value) override {
    if (offset == 0 && (value & 0xffff) == kPass) {
      host->exit(0);
    } else if (offset == 0 && (value & 0xffff) == kFail) {
      host->exit(static_cast<std::int32_t>(value >> 16));
    }
    return true;
  }
};

}  // namespace nocvp
