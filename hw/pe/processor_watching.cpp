// This file holds the part of Processor that serves debuggers, profilers and the waveform.

#include <algorithm>

#include "hw/pe/outer_memory.h"
#include "hw/tlm/register_target.h"

namespace nocvp {

void Processor::set_stops(DebugStops stops) {
  stops_ = std::move(stops);
  core_ignores_stops_ =
      !core_->stop_before(stops_) && (!stops_.breakpoints.empty() || stops_.watches_data());
}

void Processor::flush_actions() {
  if (log_ && log_->size() != 0) {
    reader_->read_actions(*this, *log_);
    log_->shorten_to(0);
  }
}

void Processor::watch_stack(std::uint32_t mark) {
  stack_mark_ = mark;
  if (core_) {
    core_->watch_stack(mark);
  }
}

void Processor::keep_mark_above(std::uint32_t word, bool is_big_endian) {
  heap_end_at_ = parameters_.ram().contains(word, 4) ? std::optional(word) : std::nullopt;
  heap_end_is_big_endian_ = is_big_endian;
}

std::uint32_t Processor::heap_end() const {
  if (!heap_end_at_ || stack_mark_ == 0 || !memory_) {
    return 0;
  }
  const auto value = memory_->load<std::uint32_t>(*heap_end_at_);
  return heap_end_is_big_endian_ ? __builtin_bswap32(value) : value;
}

unsigned Processor::debug_access(tlm::tlm_command command, std::uint32_t address,
                                 unsigned char* data, unsigned bytes) {
  if (port() != nullptr && port()->serves(address)) {
    return port()->debug_access(
        command == tlm::TLM_WRITE_COMMAND ? CorePort::Use::kStore : CorePort::Use::kLoad, address,
        data, bytes);
  }
  tlm::tlm_generic_payload access;
  prepare_transaction(access, command, address, data, bytes);
  const unsigned reached = bus->transport_dbg(access);
  if (access.is_write() && memory_->range().contains(address, reached)) {
    memory_->note_write(address, reached);
  }
  return reached;
}

// A new pc or interrupt mask can end a sleep.
void Processor::write_register(unsigned number, std::uint64_t value) {
  const bool was_asleep = core_->asleep();
  core_->write_wide_register(number, value);
  if (was_asleep) {
    core_->idle_until(own_cycle(clock().now() + 1));
    set_alarm(clock().now() + 1);
  }
}

void Processor::watch(Listener<Cycle>& watcher, CycleRange window) {
  SignalSource::watch(watcher, window);
  shown_ = window;
}

// The waveform shows an interrupt when it rises, even if the core does not heed it.
Cycle Processor::next_unannounced_change(Cycle now) const {
  Cycle next = kNever;
  for (const InterruptInput& input : inputs_) {
    const Cycle rise =
        parameters_.clock.ratio.network_cycle_of(core_->interrupt_pending_from(input.line));
    next = rise > now ? std::min(next, rise) : next;
  }
  return next;
}

std::vector<Signal> Processor::signals() const {
  static const StateNames states{"core", {"run", "sleep", "halted"}};
  return {{"", "state", 2, false, &states},
          {"", "pc", 32},
          {"", "irq_software"},
          {"", "irq_timer"},
          {"", "irq_external"}};
}

void Processor::sample(Cycle now, std::uint64_t* values) const {
  const unsigned running_or_asleep = core_->asleep() ? 1 : 0;
  *values++ = halt_ ? 2 : running_or_asleep;
  *values++ = shown_pc_;
  for (const InterruptInput& input : inputs_) {
    *values++ = core_->interrupt_pending_from(input.line) < own_cycle(now + 1) ? 1 : 0;
  }
}

}  // namespace nocvp
