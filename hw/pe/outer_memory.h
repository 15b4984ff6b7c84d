#pragma once

#include <optional>

#include "hw/memory/core_port.h"
#include "hw/pe/processor.h"

namespace nocvp {

// Joins a processor to its node of the memory system, in both directions.
class Processor::OuterMemory final : public TileRam, public CorePort::Client {
 public:
  explicit OuterMemory(Processor& processor) : processor_(processor) {}

  [[nodiscard]] AddressRange ram_range() const override { return processor_.parameters_.ram(); }
  void access_ram(bool writes, std::uint32_t address, unsigned char* data, unsigned bytes,
                  bool is_debug) override;
  void hold_core() override { processor_.hold(); }
  void resume_in(Cycle cycle) override;

  [[nodiscard]] CorePort::Caller caller() const {
    return {processor_.core_->pc(), processor_.action_cycle_};
  }
  // Makes the core's reply, and stalls the processor if it must wait.
  DeviceReply reply(CorePort::Outcome outcome, std::uint32_t value, unsigned delay_cycles = 0);

  std::optional<CorePort> port;
  // Each PE has a tohost and a fromhost of its own, wherever its program has them.
  std::uint64_t own_tohost = 0;
  std::uint64_t own_fromhost = 0;

 private:
  Processor& processor_;
};

}  // namespace nocvp
