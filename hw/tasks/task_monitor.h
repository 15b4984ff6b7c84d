#pragma once

#include <systemc>

#include "hw/kernel/fabric.h"
#include "hw/kernel/signals.h"
#include "hw/tlm/register_target.h"

namespace nocvp {

// The device to which a kernel reports what its tasks do, for the results and the waveform. It
// changes nothing in the chip.
class TaskMonitor final : public sc_core::sc_module, public RegisterTarget, public SignalSource {
 public:
  // `names` has a word for no task, and then one for each. It must outlive the monitor.
  TaskMonitor(const sc_core::sc_module_name& name, Fabric& fabric, NodeId node,
              const StateNames& names)
      : sc_module(name),
        RegisterTarget(sizeof(std::uint32_t)),
        fabric_(fabric),
        names_(names),
        event_{node} {}

  [[nodiscard]] std::vector<Signal> signals() const override {
    return {{"", "task", bits_for(names_.words.size() - 1), false, &names_}};
  }
  void sample(Cycle /*now*/, std::uint64_t* values) const override { values[0] = running_; }

 private:
  [[nodiscard]] std::optional<std::uint32_t> read_register(
      std::uint32_t /*offset*/) const override {
    return std::nullopt;
  }
  bool write_register(std::uint32_t offset, std::uint32_t value) override;
  bool report(std::uint32_t word);

  Fabric& fabric_;
  const StateNames& names_;
  TaskEvent event_;
  unsigned running_ = 0;  // the running task as an index into the names, or 0 for none
};

}  // namespace nocvp
