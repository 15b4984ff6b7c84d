#pragma once

#include <tlm_utils/simple_initiator_socket.h>
#include <tlm_utils/simple_target_socket.h>

#include <algorithm>
#include <array>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <systemc>
#include <tlm>

#include "hw/kernel/fabric.h"
#include "hw/kernel/signals.h"
#include "hw/pe/core.h"
#include "hw/pe/host_calls.h"
#include "hw/pe/program.h"

namespace nocvp {

class CorePort;
class MemoryNode;
class Processor;

// Sees the actions that a core does in step with the clock, each in its own cycle.
class ActionWatcher {
 public:
  virtual ~ActionWatcher() = default;
  virtual void before_action(const Processor& processor) = 0;
  virtual void after_action(const Processor& /*processor*/) {}
  // These two surround an access by which another bus master reads or writes the RAM.
  virtual void before_dma(const Processor& /*processor*/, AddressRange /*range*/, bool /*writes*/) {
  }
  virtual void after_dma(const Processor& /*processor*/, AddressRange /*range*/, bool /*writes*/) {}
  // While any watcher returns true, the core does not run ahead. It is asked after each action.
  [[nodiscard]] virtual bool needs_every_action(const Processor& /*processor*/) const {
    return true;
  }
};

// Is given all actions of a core, in batches, once they can no longer be taken back.
class ActionReader {
 public:
  virtual ~ActionReader() = default;
  virtual void read_actions(const Processor& processor, const ActionLog& actions) = 0;
};

// The TLM-2.0 wrapper around an instruction set simulator.
//
// After each action that it does in step with the clock, the core saves a checkpoint and runs ahead
// until it would touch a device. When an interrupt or DMA reaches it in a cycle that it has already
// passed, it goes back to the checkpoint and replays up to that cycle. It runs ahead only as far as
// it has been left alone, which bounds the work that is lost.
class Processor final : public sc_core::sc_module,
                        public Clocked,
                        public HostIo,
                        public SignalSource,
                        private CoreHost {
 public:
  tlm_utils::simple_initiator_socket<Processor> bus{"bus"};
  // Other bus masters reach the RAM through this socket, so that the processor keeps them in order
  // with its own accesses. Call it in a phase before Phase::kProcessor.
  tlm_utils::simple_target_socket<Processor> dma{"dma"};
  sc_core::sc_port<LevelWire, 1, sc_core::SC_ZERO_OR_MORE_BOUND> halted{"halted"};

  // The program must outlive the elaboration.
  Processor(const sc_core::sc_module_name& name, Fabric& fabric, NodeId node,
            PeParameters parameters, const Program& program);

  ~Processor() override;

  // Gives the core its way to the memories beyond its RAM. Call it during elaboration.
  void attach(MemoryNode& memory_node);
  // Lets the other masters of the tile reach the RAM, if the core has no such way.
  void lend_ram(MemoryNode& memory_node);
  // Returns null unless attach() was called.
  [[nodiscard]] CorePort* port() const;
  // Gives semihosting the host's console, files and arguments. Call it during elaboration.
  void connect(HostSystem& host) { host_ = &host; }

  // The core counts the cycles of its tile, and so do the software and the timer interrupt. Every
  // other cycle here is the network's, unless a comment says otherwise.
  LevelWire& interrupt_input(Interrupt line) { return inputs_[raw(line)]; }
  // Drives the external interrupt from within the tile's clock domain, in a cycle of the tile.
  void set_external_interrupt(Cycle pending_from);

  bool step(Cycle now) override;
  using sc_module::print;
  void print(char character) override;
  void exit(std::int32_t code) override;

  // Takes back all actions from `cycle` on, which is not before the cycle under way.
  void rewind_to(Cycle cycle);
  // Returns the number of instructions that began before `end`. An observer calls this, with the
  // next cycle as `end`.
  std::uint64_t instructions_before(Cycle end);
  // Announces the `end` of the next instructions_before(), so that it has nothing to take back.
  void expect_reading(Cycle end) { next_reading_ = end; }

  // Add watchers only before the simulation starts. A watcher that is muted is told of nothing
  // more.
  void add_watcher(ActionWatcher& watcher) {
    watchers_.erase(std::remove(watchers_.begin(), watchers_.end(), nullptr), watchers_.end());
    watchers_.push_back(&watcher);
  }
  void mute_watcher(ActionWatcher& watcher) {
    std::replace<decltype(watchers_.begin()), ActionWatcher*>(watchers_.begin(), watchers_.end(),
                                                              &watcher, nullptr);
  }
  // Takes back what the core has done ahead of the clock, so that it can be looked at or changed.
  // It may be called in any phase, and changes no result.
  void hold();
  // Gives the core its turn in the processors' phase, after a rewind_to() the cycle under way.
  void catch_up() {
    if (step(clock().now())) {
      set_alarm(clock().now() + 1);
    }
  }
  // Returns whether the core has an action left to do in that cycle.
  [[nodiscard]] bool is_due(Cycle now) const {
    return can_act() && core_->next_action() < own_cycle(now + 1);
  }
  // Does the next action while the clock stands still, even after a halt. That spoils the run.
  void act_alone() {
    halt_.reset();
    act_in_step(clock().now());
  }
  // Makes the core do those instructions in step with the clock, where watchers see them. Call it
  // from a watcher of this processor, or after hold().
  void set_stops(DebugStops stops);
  // Call this before the simulation starts. The reader has had all earlier actions by the time of
  // one that touches a device. flush_actions() gives it the rest, after the run.
  void send_actions_to(ActionReader& reader) { reader_ = &reader; }
  void flush_actions();
  // Sets the mark of Core::watch_stack(), which on_stack_passed() names the listener for. Call it
  // before the simulation starts, or within an action of this processor.
  void watch_stack(std::uint32_t mark);
  // Keeps that mark from lying below the address that this word of the RAM holds, which is the end
  // of a heap. A word outside the RAM asks for nothing.
  void keep_mark_above(std::uint32_t word, bool is_big_endian);
  void on_stack_passed(std::function<void(std::uint32_t)> on_passed) {
    on_stack_passed_ = std::move(on_passed);
  }

  // Watchers call these two. debug_access() takes no time, and returns the number of bytes that it
  // could reach.
  unsigned debug_access(tlm::tlm_command command, std::uint32_t address, unsigned char* data,
                        unsigned bytes);
  void write_register(unsigned number, std::uint64_t value);

  [[nodiscard]] NodeId node() const { return node_; }
  [[nodiscard]] bool is_waiting_on_bus() const { return is_waiting_on_bus_; }
  // Returns the tile's cycle at which the core's time ends in a run that ends at `end`: earlier if
  // the core has halted.
  [[nodiscard]] Cycle last_cycle_before(Cycle end) const {
    return std::min(halt_ ? core_->busy_until() : kNever, own_cycle(end));
  }
  // Returns the tile's cycle of the latest action that was done in step with the clock.
  [[nodiscard]] const Cycle& action_cycle() const { return action_cycle_; }
  // Returns the address of that action, until the core runs ahead.
  [[nodiscard]] std::uint32_t action_pc() const { return shown_pc_; }
  [[nodiscard]] Cycle busy_until() const {
    return parameters_.clock.ratio.network_cycle_from(core_->busy_until());
  }
  [[nodiscard]] const PeParameters& parameters() const { return parameters_; }
  [[nodiscard]] bool is_waiting_on_memory() const { return is_waiting_on_memory_; }
  // Returns whether the core has stopped for good in a read of console input that has ended.
  [[nodiscard]] bool is_starved_of_input() const { return is_starved_of_input_; }
  [[nodiscard]] const Core& core() const { return *core_; }
  [[nodiscard]] const std::optional<HaltEvent>& halt() const { return halt_; }
  // Returns whether the core sleeps, and only the network can wake it.
  [[nodiscard]] bool waits_for_network() const;

  [[nodiscard]] std::vector<Signal> signals() const override;
  void sample(Cycle now, std::uint64_t* values) const override;
  [[nodiscard]] Cycle next_unannounced_change(Cycle now) const override;
  void watch(Listener<Cycle>& watcher, CycleRange window) override;

 private:
  struct InterruptInput final : LevelWire {
    void set_high_from(Cycle cycle) override { owner->set_interrupt(line, cycle); }

    Processor* owner = nullptr;
    Interrupt line{};
  };

  // This is in outer_memory.h, and the functions that use it are in processor_memory.cpp.
  class OuterMemory;

  [[nodiscard]] Cycle own_cycle(Cycle network) const {
    return parameters_.clock.ratio.own_cycle_from(network);
  }
  [[nodiscard]] bool can_act() const {
    return !halt_ && !is_waiting_on_memory_ && !is_starved_of_input_;
  }
  void start_of_simulation() override;
  void load_program();
  void make_core();
  void run_ahead(Cycle now);
  void act_in_step(Cycle now);
  void tell_watchers(void (ActionWatcher::*tell)(const Processor&)) const;
  [[nodiscard]] bool may_run_ahead() const;
  [[nodiscard]] std::uint32_t heap_end() const;
  void save_checkpoint();
  void restore_checkpoint();
  void admit_outside_event();
  void set_interrupt(Interrupt line, Cycle pending_from);
  void dma_transport(tlm::tlm_generic_payload& transaction, sc_core::sc_time& delay);
  void stop(HaltEvent event);

  DeviceReply access_device(bool writes, std::uint32_t address, std::uint64_t& value,
                            unsigned bytes);
  DeviceReply access_doubleword(bool writes, std::uint32_t address, std::uint64_t& value) override {
    return access_device(writes, address, value, sizeof value);
  }
  DeviceReply load_device(std::uint32_t address, unsigned bytes) override;
  DeviceReply store_device(std::uint32_t address, std::uint32_t value, unsigned bytes) override;
  std::uint32_t semihost(std::uint32_t operation, std::uint32_t argument) override;
  void tohost_written() override;
  void stop_on(const UnhandledTrap& trap) override;
  void stack_passed(std::uint32_t stack_pointer) override { on_stack_passed_(stack_pointer); }

  [[nodiscard]] bool is_outer(std::uint32_t address) const;
  DeviceReply access_outer(bool writes, std::uint32_t address, std::uint64_t& value,
                           unsigned bytes);
  DeviceReply fetch_code(std::uint32_t address) override;
  std::optional<std::uint16_t> peek_code(std::uint32_t address) override;
  DeviceReply operate_on(std::uint32_t address, AtomicOperation operation,
                         std::uint32_t operand) override;
  DeviceReply operate_on_doubleword(std::uint32_t address, AtomicOperation operation,
                                    std::uint64_t& value) override {
    return operate(address, operation, value, sizeof value);
  }
  DeviceReply operate(std::uint32_t address, AtomicOperation operation, std::uint64_t& value,
                      unsigned bytes);

  Fabric& fabric_;
  NodeId node_;
  PeParameters parameters_;
  const Program& program_;
  std::optional<std::uint32_t> tohost_;
  std::optional<std::uint32_t> fromhost_;
  std::optional<CoreMemory> memory_;
  std::optional<HostCalls> host_calls_;
  HostSystem* host_ = nullptr;
  bool is_starved_of_input_ = false;
  std::unique_ptr<Core> core_;
  std::array<InterruptInput, kInterruptLines> inputs_;
  tlm::tlm_generic_payload transaction_;
  std::optional<HaltEvent> halt_;
  std::vector<ActionWatcher*> watchers_;
  DebugStops stops_;
  bool core_ignores_stops_ = false;
  ActionReader* reader_ = nullptr;
  std::optional<ActionLog> log_;
  bool core_keeps_log_ = false;
  std::size_t logged_at_checkpoint_ = 0;
  std::uint32_t stack_mark_ = 0;
  std::optional<std::uint32_t> heap_end_at_;
  bool heap_end_is_big_endian_ = false;
  std::function<void(std::uint32_t)> on_stack_passed_;
  bool is_waiting_on_bus_ = false;
  std::unique_ptr<OuterMemory> outer_;
  bool is_waiting_on_memory_ = false;
  bool is_big_endian_ = false;
  Cycle action_cycle_{};
  bool stepping_ = false;
  Cycle next_reading_{};
  Cycle ahead_limit_{};  // the last run-ahead began no instruction from this cycle of the tile on
  bool ahead_ = false;
  Cycle disturbed_{};
  // The waveform covers these cycles, and needs each instruction in its own cycle.
  CycleRange shown_{kNever, kNever};
  std::uint32_t shown_pc_ = 0;
};

}  // namespace nocvp
