#pragma once

#include <deque>
#include <string>

#include "hw/kernel/clock_domain.h"
#include "hw/kernel/traced_signals.h"
#include "platform/observe/waves/vcd_writer.h"

namespace nocvp {

// Carries the signals that components declare into a VCD. A process outside the clock domain can
// set one in a cycle in which the chip does not step. Waking the chip for that would change the
// run, so changes wait here until the waveform next steps.
class TracedChanges {
 public:
  TracedChanges(const ClockDomain& clock, VcdWriter& vcd, CycleRange window)
      : clock_(clock), vcd_(vcd), window_(window) {}

  void declare(TracedSignal& signal);
  // Writes every value, in the first cycle of the window.
  void write_first_values();
  // Writes the changes that count from a cycle before `end`.
  void write_changes(Cycle end);

 private:
  struct Variable final : Listener<std::uint64_t> {
    Variable(TracedChanges& changes, const TracedSignal& traced, std::string given_code)
        : owner(changes), signal(traced), code(std::move(given_code)) {}
    void on(const std::uint64_t& value) override;

    TracedChanges& owner;
    const TracedSignal& signal;
    std::string code;
  };

  struct Change {
    Cycle cycle;
    const Variable* variable;
    std::uint64_t value;
  };

  void write(const Change& change);

  const ClockDomain& clock_;
  VcdWriter& vcd_;
  CycleRange window_;
  bool has_first_values_ = false;
  std::deque<Variable> variables_;
  std::deque<Change> changes_;
};

}  // namespace nocvp
