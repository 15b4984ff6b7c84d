#include "platform/observe/waves/traced_changes.h"

namespace nocvp {

void TracedChanges::declare(TracedSignal& signal) {
  signal.watch(variables_.emplace_back(*this, signal,
                                       vcd_.declare(signal.signal().name, signal.signal().bits)));
}

// A change between two edges counts from the next one.
void TracedChanges::Variable::on(const std::uint64_t& value) {
  const std::uint64_t period = owner.clock_.period().value();
  const Cycle cycle{(sc_core::sc_time_stamp().value() + period - 1) / period};
  if (owner.has_first_values_ && owner.window_.contains(cycle)) {
    owner.changes_.push_back({cycle, this, value});
  }
}

void TracedChanges::write_first_values() {
  for (const Variable& variable : variables_) {
    write({window_.from, &variable, variable.signal.value()});
  }
  has_first_values_ = true;
}

void TracedChanges::write_changes(Cycle end) {
  for (; !changes_.empty() && changes_.front().cycle < end; changes_.pop_front()) {
    write(changes_.front());
  }
}

void TracedChanges::write(const Change& change) {
  const unsigned bits = change.variable->signal.signal().bits;
  const std::uint64_t value = bits == 64 ? change.value : change.value & low_bits(bits);
  vcd_.change(change.cycle, change.variable->code, bits, &value);
}

}  // namespace nocvp
