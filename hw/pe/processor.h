#pragma once

#include <tlm_utils/simple_initiator_socket.h>
#include <tlm_utils/simple_target_socket.h>

#include <algorithm>
#include <array>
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

class Processor;

// Sees each action of a core in its own cycle, since a watched core does not run ahead.
class ActionWatcher {
 public:
  virtual ~ActionWatcher() = default;
  virtual void before_action(const Processor& processor) = 0;
  virtual void after_action(const Processor& /*processor*/) {}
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
  // For other bus masters. They reach the RAM through the processor, which keeps them in order with
  // its own accesses. Call it in a phase before Phase::kProcessor.
  tlm_utils::simple_target_socket<Processor> dma{"dma"};
  sc_core::sc_port<LevelWire, 1, sc_core::SC_ZERO_OR_MORE_BOUND> halted{"halted"};

  // The program must outlive the elaboration.
  Processor(const sc_core::sc_module_name& name, Fabric& fabric, NodeId node,
            PeParameters parameters, const Program& program);

  LevelWire& interrupt_input(Interrupt line) { return inputs_[raw(line)]; }

  bool step(Cycle now) override;
  using sc_module::print;
  void print(char character) override;
  void exit(std::int32_t code) override;

  // Takes back all actions from `cycle` on, which is not before the cycle under way.
  void rewind_to(Cycle cycle);
  // For an observer: those that began before the next cycle, `end`.
  std::uint64_t instructions_before(Cycle end);
  // Announces the `end` of the next such call, so that it has nothing to take back.
  void expect_reading(Cycle end) { next_reading_ = end; }

  // Only before the simulation. A watcher that is muted is told of nothing more.
  void add_watcher(ActionWatcher& watcher) {
    watchers_.erase(std::remove(watchers_.begin(), watchers_.end(), nullptr), watchers_.end());
    watchers_.push_back(&watcher);
  }
  void mute_watcher(ActionWatcher& watcher) {
    std::replace<decltype(watchers_.begin()), ActionWatcher*>(watchers_.begin(), watchers_.end(),
                                                              &watcher, nullptr);
  }
  // For a watcher. The first returns the bytes that it could reach, and takes no time.
  unsigned debug_access(tlm::tlm_command command, std::uint32_t address, unsigned char* data,
                        unsigned bytes);
  void write_register(unsigned number, std::uint32_t value);

  [[nodiscard]] NodeId node() const { return node_; }
  [[nodiscard]] bool is_waiting_on_bus() const { return is_waiting_on_bus_; }
  // The end of its time in a run that ends there.
  [[nodiscard]] Cycle last_cycle_before(Cycle end) const {
    return halt_ ? std::min(core_->busy_until(), end) : end;
  }
  [[nodiscard]] const Core& core() const { return *core_; }
  [[nodiscard]] const std::optional<HaltEvent>& halt() const { return halt_; }
  // Whether it sleeps, and only the network can wake it.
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

  void start_of_simulation() override;
  void load_program();
  void run_ahead(Cycle now);
  // Returns whether any watcher is left.
  bool tell_watchers(void (ActionWatcher::*tell)(const Processor&)) const;
  void admit_outside_event();
  void set_interrupt(Interrupt line, Cycle pending_from);
  void dma_transport(tlm::tlm_generic_payload& transaction, sc_core::sc_time& delay);
  void stop(HaltEvent event);

  DeviceReply access_device(tlm::tlm_command command, std::uint32_t address, std::uint32_t value,
                            unsigned bytes);
  DeviceReply load_device(std::uint32_t address, unsigned bytes) override;
  DeviceReply store_device(std::uint32_t address, std::uint32_t value, unsigned bytes) override;
  std::uint32_t semihost(std::uint32_t operation, std::uint32_t argument) override;
  void tohost_written() override;
  void stop_on(const UnhandledTrap& trap) override;

  Fabric& fabric_;
  NodeId node_;
  PeParameters parameters_;
  const Program& program_;
  std::optional<std::uint32_t> tohost_;
  std::optional<std::uint32_t> fromhost_;
  std::optional<CoreMemory> memory_;
  std::optional<HostCalls> host_calls_;
  std::unique_ptr<Core> core_;
  std::array<InterruptInput, kInterruptLines> inputs_;
  tlm::tlm_generic_payload transaction_;
  std::optional<HaltEvent> halt_;
  std::vector<ActionWatcher*> watchers_;
  bool is_waiting_on_bus_ = false;
  bool stepping_ = false;
  Cycle next_reading_{};
  Cycle ahead_limit_{};  // of the last run-ahead: no instruction has begun from here on
  bool ahead_ = false;
  Cycle disturbed_{};
  CycleRange shown_{kNever, kNever};  // in the waveform, which needs each instruction in its cycle
  std::uint32_t shown_pc_ = 0;
};

}  // namespace nocvp
