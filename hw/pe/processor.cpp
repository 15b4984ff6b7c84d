#include "hw/pe/processor.h"

#include <algorithm>
#include <cmath>

#include "hw/tlm/register_target.h"

namespace nocvp {
namespace {

// A shorter run-ahead would not pay for its checkpoint.
constexpr std::uint64_t kMinRunAheadCycles = 8;

}  // namespace

Processor::Processor(const sc_core::sc_module_name& name, Fabric& fabric, NodeId node,
                     PeParameters parameters, const Program& program)
    : sc_module(name),
      Clocked(fabric.clock, Phase::kProcessor),
      fabric_(fabric),
      node_(node),
      parameters_(std::move(parameters)),
      program_(program),
      tohost_(program.tohost),
      fromhost_(program.fromhost),
      shown_pc_(program.entry) {
  dma.register_b_transport(this, &Processor::dma_transport);
  for (std::uint8_t line = 0; line < kInterruptLines; ++line) {
    inputs_[line].owner = this;
    inputs_[line].line = Interrupt{line};
  }
}

void Processor::start_of_simulation() {
  tlm::tlm_dmi dmi;
  prepare_transaction(transaction_, tlm::TLM_READ_COMMAND, kRamBase, nullptr, 0);
  if (!bus->get_direct_mem_ptr(transaction_, dmi) || !dmi.is_read_write_allowed()) {
    throw ModelError(*this, Cycle{0}, "the RAM must grant DMI for reading and writing");
  }
  const auto base = static_cast<std::uint32_t>(dmi.get_start_address());
  memory_.emplace(dmi.get_dmi_ptr(),
                  AddressRange{base, static_cast<std::uint32_t>(dmi.get_end_address() - base + 1)});
  host_calls_.emplace(*memory_, *this, std::llround(1 / clock().period().to_seconds()));
  load_program();
  core_ = CoreRegistry::make(parameters_.isa, {*this, *memory_, program_.entry, tohost_,
                                               parameters_.timing, fabric_.components});
}

void Processor::load_program() {
  for (Program::Segment segment : program_.segments) {
    prepare_transaction(transaction_, tlm::TLM_WRITE_COMMAND, segment.address, segment.bytes.data(),
                        segment.bytes.size());
    if (bus->transport_dbg(transaction_) != segment.bytes.size()) {
      throw ModelError(*this, Cycle{0},
                       fmt::format("the segment at {:#x} is outside the RAM", segment.address));
    }
  }
}

bool Processor::step(Cycle now) {
  if (!halt_ && core_->next_action() <= now) {
    stepping_ = true;
    ahead_ = false;
    // Waking up takes no time of its own, so two actions can fall in one cycle.
    bool is_watched = false;
    while (!halt_ && core_->next_action() <= now) {
      tell_watchers(&ActionWatcher::before_action);
      shown_pc_ = core_->pc();
      memory_->keep_stores();
      core_->step();
      is_watched = tell_watchers(&ActionWatcher::after_action);
    }
    stepping_ = false;
    if (!halt_ && !is_watched && parameters_.sync == CoreSync::kExact) {
      run_ahead(now);
    }
  }
  signals_changed(now);
  const Cycle next = halt_ ? kNever : core_->next_action();
  set_alarm(next == now + 1 ? kNever : next);
  return next == now + 1;
}

bool Processor::tell_watchers(void (ActionWatcher::*tell)(const Processor&)) const {
  bool is_watched = false;
  for (ActionWatcher* const watcher : watchers_) {
    if (watcher != nullptr) {
      (watcher->*tell)(*this);
      is_watched = true;
    }
  }
  return is_watched;
}

unsigned Processor::debug_access(tlm::tlm_command command, std::uint32_t address,
                                 unsigned char* data, unsigned bytes) {
  tlm::tlm_generic_payload access;
  prepare_transaction(access, command, address, data, bytes);
  const unsigned reached = bus->transport_dbg(access);
  if (access.is_write() && memory_->range().contains(address, reached)) {
    memory_->note_write(address, reached);
  }
  return reached;
}

// A new pc or interrupt mask can end a sleep.
void Processor::write_register(unsigned number, std::uint32_t value) {
  const bool was_asleep = core_->asleep();
  core_->write_register(number, value);
  if (was_asleep) {
    core_->idle_until(clock().now() + 1);
    set_alarm(clock().now() + 1);
  }
}

void Processor::run_ahead(Cycle now) {
  const std::uint64_t cycles = std::min(now - disturbed_, kMaxRunAheadCycles);
  // The waveform opens on the instruction under way, which may have started a little earlier.
  constexpr std::uint64_t kLongestInstructionCycles = 64;
  const Cycle opening = now < shown_.to
                            ? shown_.from - std::min(raw(shown_.from), kLongestInstructionCycles)
                            : kNever;
  const Cycle limit = std::min(opening, now < next_reading_ ? next_reading_ : kNever);
  const Cycle start = core_->next_action();
  if (cycles < kMinRunAheadCycles || start >= std::min(now + cycles, limit)) {
    return;
  }
  memory_->keep_stores();
  core_->save_checkpoint();
  core_->run_ahead(now + cycles, limit);
  ahead_ = true;
  ahead_limit_ = limit;
  if (core_->asleep()) {
    shown_pc_ = core_->pc() - 4;
  }
}

void Processor::rewind_to(Cycle cycle) {
  if (ahead_ && core_->busy_until() >= cycle) {
    memory_->undo_stores();
    core_->restore_checkpoint();
    core_->run_ahead(cycle, cycle);
  }
  ahead_ = false;
}

std::uint64_t Processor::instructions_before(Cycle end) {
  if (ahead_ && end < ahead_limit_ && core_->busy_until() >= end) {
    rewind_to(end);
    wake();
  }
  return core_->instructions();
}

void Processor::admit_outside_event() {
  const Cycle now = clock().now();
  rewind_to(now);
  disturbed_ = now;
  wake();
}

void Processor::set_interrupt(Interrupt line, Cycle pending_from) {
  if (!stepping_) {
    admit_outside_event();
  }
  core_->set_interrupt(line, pending_from);
}

void Processor::dma_transport(tlm::tlm_generic_payload& transaction, sc_core::sc_time& delay) {
  const std::uint64_t address = transaction.get_address();
  if (!memory_->range().contains(address, transaction.get_data_length())) {
    transaction.set_response_status(tlm::TLM_ADDRESS_ERROR_RESPONSE);
    return;
  }
  // A read needs the rewind too: the core may already have overwritten what it should find.
  if (ahead_) {
    admit_outside_event();
  }
  disturbed_ = clock().now();
  if (transaction.is_write()) {
    const AddressRange written{static_cast<std::uint32_t>(address), transaction.get_data_length()};
    memory_->note_write(written.base, written.bytes);
    core_->snoop_write(written);
  }
  bus->b_transport(transaction, delay);
  transaction.set_dmi_allowed(false);
}

bool Processor::waits_for_network() const {
  return !halt_ && core_->next_action() == kNever && core_->busy_until() <= clock().now();
}

CoreHost::DeviceReply Processor::access_device(tlm::tlm_command command, std::uint32_t address,
                                               std::uint32_t value, unsigned bytes) {
  sc_core::sc_time delay = sc_core::SC_ZERO_TIME;
  prepare_transaction(transaction_, command, address, &value, bytes);
  bus->b_transport(transaction_, delay);
  const auto period = clock().period().value();
  is_waiting_on_bus_ = transaction_.get_response_status() == tlm::TLM_INCOMPLETE_RESPONSE;
  return {transaction_.is_response_ok(), value, (delay.value() + period - 1) / period,
          is_waiting_on_bus_};
}

CoreHost::DeviceReply Processor::load_device(std::uint32_t address, unsigned bytes) {
  return access_device(tlm::TLM_READ_COMMAND, address, 0, bytes);
}

CoreHost::DeviceReply Processor::store_device(std::uint32_t address, std::uint32_t value,
                                              unsigned bytes) {
  return access_device(tlm::TLM_WRITE_COMMAND, address, value, bytes);
}

std::uint32_t Processor::semihost(std::uint32_t operation, std::uint32_t argument) {
  return host_calls_->semihost(operation, argument, raw(clock().now()));
}

void Processor::tohost_written() { host_calls_->serve_tohost(tohost_.value_or(0), fromhost_); }

void Processor::print(char character) { fabric_.probes.console.emit({node_, character}); }

void Processor::exit(std::int32_t code) { stop({node_, code, std::nullopt}); }

void Processor::stop_on(const UnhandledTrap& trap) { stop({node_, std::nullopt, trap}); }

void Processor::stop(HaltEvent event) {
  halt_ = std::move(event);
  fabric_.probes.halt.emit(*halt_);
  if (halted.size() != 0) {
    halted->set_high_from(clock().now() + 1);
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
    const Cycle rise = core_->interrupt_pending_from(input.line);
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
    *values++ = core_->interrupt_pending_from(input.line) <= now ? 1 : 0;
  }
}

}  // namespace nocvp
