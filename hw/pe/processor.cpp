#include "hw/pe/processor.h"

#include <algorithm>
#include <cmath>

#include "hw/memory/memory_system.h"
#include "hw/pe/outer_memory.h"
#include "hw/tlm/register_target.h"

namespace nocvp {
namespace {

// A shorter run-ahead would not pay for its checkpoint.
constexpr std::uint64_t kMinRunAheadCycles = 8;

constexpr AddressRange kNetworkDomainRange{kNiRange.base,
                                           kDmaRange.base + kDmaRange.bytes - kNiRange.base};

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

Processor::~Processor() = default;

void Processor::start_of_simulation() {
  tlm::tlm_dmi dmi;
  prepare_transaction(transaction_, tlm::TLM_READ_COMMAND, parameters_.ram_base, nullptr, 0);
  if (!bus->get_direct_mem_ptr(transaction_, dmi) || !dmi.is_read_write_allowed()) {
    throw ModelError(*this, Cycle{0}, "the RAM must grant DMI for reading and writing");
  }
  const auto base = static_cast<std::uint32_t>(dmi.get_start_address());
  memory_.emplace(dmi.get_dmi_ptr(),
                  AddressRange{base, static_cast<std::uint32_t>(dmi.get_end_address() - base + 1)});
  host_calls_.emplace(
      *memory_, *this,
      std::llround(1 / (clock().period().to_seconds() * parameters_.clock.ratio.period())));
  host_calls_->reach_through(port());
  host_calls_->connect(host_, program_.word_bytes);
  load_program();
  make_core();
  is_big_endian_ = port() != nullptr && core_->register_map().is_big_endian;
  core_->watch_stack(stack_mark_);
  if (reader_ != nullptr) {
    // A sleep, an interrupt and an instruction can share a cycle.
    core_keeps_log_ = core_->log_actions(log_.emplace(4 * kMaxRunAheadCycles));
  }
}

void Processor::make_core() {
  const std::vector<std::string> names = CoreRegistry::names();
  const bool is_registered = std::find(names.begin(), names.end(), parameters_.isa) != names.end();
  AheadPort* const ahead_port = port() != nullptr ? &port()->ahead() : nullptr;
  for (const std::optional<std::uint32_t>& word : {tohost_, fromhost_}) {
    if (word && ahead_port != nullptr) {
      ahead_port->keep_closed({*word, 8});
    }
  }
  core_ = CoreRegistry::make(
      !is_registered && parameters_.isa.rfind("rv", 0) == 0 ? kAutomaticIsa : parameters_.isa,
      {*this, *memory_, program_.entry, tohost_, parameters_.timing, fabric_.components,
       parameters_.wait_cycles, port() != nullptr, parameters_.hart_id,
       is_registered ? "" : parameters_.isa, parameters_.latencies, ahead_port});
}

void Processor::load_program() {
  for (Program::Segment segment : program_.segments) {
    // The memory system has loaded what lies in a shared range.
    if (is_outer(segment.address)) {
      if (const MemoryNode::Region* const region = port()->node().region_at(segment.address)) {
        std::copy(segment.bytes.begin(), segment.bytes.end(), region->at(segment.address));
      }
      continue;
    }
    prepare_transaction(transaction_, tlm::TLM_WRITE_COMMAND, segment.address, segment.bytes.data(),
                        segment.bytes.size());
    if (bus->transport_dbg(transaction_) != segment.bytes.size()) {
      throw ModelError(*this, Cycle{0},
                       fmt::format("the segment at {:#x} is outside the RAM", segment.address));
    }
  }
}

bool Processor::step(Cycle now) {
  const Cycle end = own_cycle(now + 1);
  const auto has_action = [&] { return can_act() && core_->next_action() < end; };
  if (has_action()) {
    stepping_ = true;
    ahead_ = false;
    // Waking up takes no time of its own, so two actions can fall in one cycle.
    while (has_action()) {
      act_in_step(now);
    }
    stepping_ = false;
    if (may_run_ahead()) {
      run_ahead(now);
    }
  }
  signals_changed(now);
  const Cycle next =
      can_act() ? parameters_.clock.ratio.network_cycle_of(core_->next_action()) : kNever;
  set_alarm(next == now + 1 ? kNever : next);
  return next == now + 1;
}

void Processor::act_in_step(Cycle now) {
  action_cycle_ = std::max(core_->next_action(), own_cycle(now));
  tell_watchers(&ActionWatcher::before_action);
  shown_pc_ = core_->pc();
  memory_->keep_stores();
  flush_actions();
  if (!log_ || core_keeps_log_) {
    core_->step();
  } else {
    const std::uint64_t retired = core_->instructions();
    if (core_->asleep()) {
      log_->add(core_->busy_until(), shown_pc_, Action::kSleep);
    }
    core_->step();
    log_->add(action_cycle_, shown_pc_,
              core_->instructions() != retired ? Action::kPlain : Action::kStall);
  }
  if (heap_end() > stack_mark_) {
    watch_stack(heap_end());
  }
  tell_watchers(&ActionWatcher::after_action);
}

void Processor::tell_watchers(void (ActionWatcher::*tell)(const Processor&)) const {
  for (ActionWatcher* const watcher : watchers_) {
    if (watcher != nullptr) {
      (watcher->*tell)(*this);
    }
  }
}

bool Processor::may_run_ahead() const {
  return can_act() && parameters_.sync == CoreSync::kExact && !core_ignores_stops_ &&
         (!log_ || core_keeps_log_) &&
         std::none_of(watchers_.begin(), watchers_.end(), [&](const ActionWatcher* watcher) {
           return watcher != nullptr && watcher->needs_every_action(*this);
         });
}

void Processor::run_ahead(Cycle now) {
  const Cycle own_now = action_cycle_;
  const std::uint64_t cycles =
      std::min(own_now - std::min(own_now, own_cycle(disturbed_)), kMaxRunAheadCycles);
  // The waveform opens on the instruction under way, which may have started a little earlier.
  constexpr std::uint64_t kLongestInstructionCycles = CoreLatencies::kMostCycles;
  const Cycle shown = own_cycle(shown_.from);
  const Cycle opening = now < shown_.to && shown != kNever
                            ? shown - std::min(raw(shown), kLongestInstructionCycles)
                            : kNever;
  const Cycle limit = std::min(opening, now < next_reading_ ? own_cycle(next_reading_) : kNever);
  const Cycle start = core_->next_action();
  if (cycles < kMinRunAheadCycles || start >= std::min(own_now + cycles, limit)) {
    return;
  }
  save_checkpoint();
  core_->run_ahead(own_now + cycles, limit);
  // The mark must rise at the very store, which shorter and shorter runs will find.
  if (heap_end() > stack_mark_) {
    restore_checkpoint();
    disturbed_ = now;
    return;
  }
  ahead_ = true;
  ahead_limit_ = limit;
  if (core_->asleep()) {
    shown_pc_ = core_->pc() - 4;
  }
}

void Processor::save_checkpoint() {
  memory_->keep_stores();
  core_->save_checkpoint();
  if (CorePort* const outer = port()) {
    outer->ahead().keep();
  }
  logged_at_checkpoint_ = log_ ? log_->size() : 0;
}

void Processor::restore_checkpoint() {
  memory_->undo_stores();
  core_->restore_checkpoint();
  if (CorePort* const outer = port()) {
    outer->ahead().undo();
  }
  if (log_) {
    log_->shorten_to(logged_at_checkpoint_);
  }
}

// Once the processors' phase has begun, the core keeps its actions of this cycle. If it has some
// left to do, it is due already.
void Processor::hold() {
  if (!ahead_) {
    return;
  }
  if (!clock().has_reached(Phase::kProcessor)) {
    admit_outside_event();
    return;
  }
  const Cycle next = clock().now() + 1;
  if (core_->busy_until() >= own_cycle(next)) {
    set_alarm(next);
  }
  rewind_to(next);
  disturbed_ = clock().now();
}

void Processor::rewind_to(Cycle cycle) {
  const Cycle own = own_cycle(cycle);
  if (ahead_ && core_->busy_until() >= own) {
    restore_checkpoint();
    core_->run_ahead(own, own);
  }
  ahead_ = false;
}

std::uint64_t Processor::instructions_before(Cycle end) {
  if (ahead_ && own_cycle(end) < ahead_limit_ && core_->busy_until() >= own_cycle(end)) {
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
  core_->set_interrupt(line, line == Interrupt::kExternal
                                 ? parameters_.clock.seen_by_tile(pending_from)
                                 : pending_from);
}

void Processor::set_external_interrupt(Cycle pending_from) {
  if (!stepping_) {
    admit_outside_event();
  }
  core_->set_interrupt(Interrupt::kExternal, pending_from);
}

void Processor::dma_transport(tlm::tlm_generic_payload& transaction, sc_core::sc_time& delay) {
  const std::uint64_t address = transaction.get_address();
  if (!memory_->range().contains(address, transaction.get_data_length())) {
    transaction.set_response_status(tlm::TLM_ADDRESS_ERROR_RESPONSE);
    return;
  }
  const AddressRange range{static_cast<std::uint32_t>(address), transaction.get_data_length()};
  const auto tell = [&](auto event) {
    for (ActionWatcher* const watcher : watchers_) {
      if (watcher != nullptr) {
        (watcher->*event)(*this, range, transaction.is_write());
      }
    }
  };
  tell(&ActionWatcher::before_dma);
  // A read needs the rewind too: the core may already have overwritten what it should find.
  if (ahead_) {
    admit_outside_event();
  }
  disturbed_ = clock().now();
  if (transaction.is_write()) {
    memory_->note_write(range.base, range.bytes);
    core_->snoop_write(range);
  }
  bus->b_transport(transaction, delay);
  transaction.set_dmi_allowed(false);
  tell(&ActionWatcher::after_dma);
}

bool Processor::waits_for_network() const {
  return !halt_ && (core_->next_action() == kNever || is_starved_of_input_) &&
         busy_until() <= clock().now();
}

CoreHost::DeviceReply Processor::access_device(bool writes, std::uint32_t address,
                                               std::uint64_t& value, unsigned bytes) {
  if (outer_ && is_outer(address)) {
    return access_outer(writes, address, value, bytes);
  }
  sc_core::sc_time delay = sc_core::SC_ZERO_TIME;
  prepare_transaction(transaction_, writes ? tlm::TLM_WRITE_COMMAND : tlm::TLM_READ_COMMAND,
                      address, &value, bytes);
  bus->b_transport(transaction_, delay);
  const auto period = clock().period().value();
  is_waiting_on_bus_ = transaction_.get_response_status() == tlm::TLM_INCOMPLETE_RESPONSE;
  std::uint64_t delay_cycles = raw(own_cycle(Cycle{(delay.value() + period - 1) / period}));
  // The network interface and the devices beside it are in the network's clock domain.
  if (const TileClock& own = parameters_.clock;
      own.crossing_cycles != 0 && kNetworkDomainRange.contains(address)) {
    delay_cycles += own.seen_by_tile(own.seen_by_network(action_cycle_)) - action_cycle_;
  }
  return {transaction_.is_response_ok(), static_cast<std::uint32_t>(value), delay_cycles,
          is_waiting_on_bus_};
}

CoreHost::DeviceReply Processor::load_device(std::uint32_t address, unsigned bytes) {
  std::uint64_t value = 0;
  return access_device(false, address, value, bytes);
}

CoreHost::DeviceReply Processor::store_device(std::uint32_t address, std::uint32_t value,
                                              unsigned bytes) {
  std::uint64_t stored = value;
  return access_device(true, address, stored, bytes);
}

std::uint32_t Processor::semihost(std::uint32_t operation, std::uint32_t argument) {
  const std::uint32_t result = host_calls_->semihost(operation, argument, raw(action_cycle_));
  is_starved_of_input_ = host_calls_->is_starved_of_input();
  return result;
}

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

}  // namespace nocvp
