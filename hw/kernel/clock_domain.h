#pragma once

#include <array>
#include <cstdint>
#include <exception>
#include <optional>
#include <systemc>
#include <vector>

#include "hw/kernel/alarm_tree.h"
#include "hw/kernel/time_wheel.h"
#include "hw/util/bits.h"
#include "hw/util/random.h"

namespace nocvp {

class ClockDomain;

// The parts of a cycle, after its arrivals. Within a phase the order of modules never matters.
enum class Phase : std::uint8_t {
  kStimulus,   // hands packets to the network interfaces, and changes the routing
  kInterface,  // network interfaces; before the routers, so a node's own link can take no time
  kNetwork,    // routers
  kLink,       // links that can fail; they take what routers sent in this cycle
  kProcessor,  // sees what the network did in this cycle; the network sees its stores in the next
  kObserver,   // steps in every cycle in which anything happens, and changes nothing in the chip
};

// Something that a ClockDomain steps in cycle 0, and from then on only when it asks to be.
class Clocked {
 public:
  Clocked(ClockDomain& clock, Phase phase);
  Clocked(const Clocked&) = delete;
  Clocked& operator=(const Clocked&) = delete;
  virtual ~Clocked() = default;

  // Returns whether there is work for the next cycle. A step with nothing to do must be harmless.
  virtual bool step(Cycle now) = 0;

  // Asks for a step when the module's phase next comes. Not for use from within that phase, and
  // not for observers.
  void wake();

 protected:
  // Asks for a step in a later cycle, in place of any earlier such request. kNever cancels it.
  void set_alarm(Cycle cycle);
  // From another SystemC process: asks for a step in ClockDomain::next_for_outside(), or sooner.
  void wake_from_outside();
  [[nodiscard]] ClockDomain& clock() const { return clock_; }

 private:
  friend class ClockDomain;

  ClockDomain& clock_;
  std::uint32_t slot_ = 0;
  Phase phase_;
};

// The one SystemC process of a chip. It steps the modules that have work, and lets the kernel's
// time pass over the cycles in which none has.
class ClockDomain final : public sc_core::sc_module {
 public:
  ClockDomain(const sc_core::sc_module_name& name, const sc_core::sc_time& period);

  // The cycle under way, or the last one that was stepped.
  [[nodiscard]] Cycle now() const { return now_; }
  [[nodiscard]] const sc_core::sc_time& period() const { return period_; }
  // The last cycle that the kernel's time can express.
  [[nodiscard]] Cycle last_cycle() const;
  [[nodiscard]] std::uint64_t module_steps() const;
  [[nodiscard]] std::uint64_t module_steps(Phase phase) const { return module_steps_[raw(phase)]; }
  TimeWheel& wires() { return wires_; }

  // Whether anything but an observer will ever step again.
  [[nodiscard]] bool has_work() const { return next_work() != kNever; }

  // The first cycle after the kernel's present time. What other processes do counts from there on.
  [[nodiscard]] Cycle next_for_outside() const {
    return Cycle{sc_core::sc_time_stamp().value() / period_.value() + 1};
  }
  // From a step: the cycle after the next thing that another process has to do, or kNever.
  [[nodiscard]] Cycle outside_activity() const;

  // During elaboration: leaves this much of each cycle to signals, between the chip and its
  // observers.
  void observe_after(const sc_core::sc_time& delay) { observer_delay_ = delay; }
  [[nodiscard]] bool is_within_a_cycle() const { return is_within_a_cycle_; }
  // Whether processes outside can give the chip work. A clock alone cannot.
  void heed_outside(bool heeds) { heeds_outside_ = heeds; }

  // Steps the modules of each phase in a new random order in every cycle.
  void shuffle_steps(std::uint64_t seed) { shuffle_.emplace(seed, "step order"); }

  // Makes the cycle under way the last.
  void stop() { stopped_ = true; }
  [[nodiscard]] bool has_stopped() const { return stopped_; }
  // For whoever runs the kernel without run().
  void rethrow_failure() const {
    if (failure_) {
      std::rethrow_exception(failure_);
    }
  }

  // Runs the kernel until the domain stops or nothing has work, and throws what a module threw.
  void run() const;

  // After run(): goes on without the kernel and the observers until nothing has work, for at most
  // this many steps of the clock. Returns whether it got there.
  bool settle(std::uint64_t most_edges);

  // In that cycle it also steps each interface, router and link that is not due. It throws a
  // ModelError if one of them sends a flit or a credit, wakes a module or asks for the next step.
  void check_sleepers_in(Cycle cycle) { checked_cycle_ = cycle; }

  // For the model checker, in place of the kernel: the arrivals of a cycle, and then the steps of
  // the modules that are due, as in a run. The observers do not step.
  void begin_checked_cycle(Cycle now) {
    now_ = now;
    wires_.deliver(now);
  }
  void step_due();
  // The state is the wires, which modules are due, and their alarms.
  void visit_state_and_schedule(StateCodec& state);

  // These two step every module and keep only the wires, so they cannot see a missed wake-up.
  void step_all();
  void visit_state(StateCodec& state);

 private:
  friend class Clocked;

  static constexpr unsigned kObservers = raw(Phase::kObserver);
  static constexpr unsigned kPhases = kObservers + 1;

  void end_of_elaboration() override;
  void on_edge();
  void step_chip();
  void step_phase(unsigned phase);
  void ring_alarms(unsigned phase);
  [[gnu::noinline, gnu::cold]] void step_with_sleepers();
  void check_sleepers(unsigned phase);
  // Both return the number of steps.
  std::uint64_t step_due_modules(std::size_t group);
  [[gnu::noinline]] std::uint64_t step_shuffled(std::size_t first_group, std::size_t end_group);
  bool step_observers();
  [[nodiscard]] Cycle next_work() const;

  [[nodiscard]] bool is_due(std::uint32_t slot) const {
    return (due_[slot / 64] & bit(slot % 64)) != 0;
  }
  void mark_due(std::uint32_t slot) {
    due_[slot / 64] |= bit(slot % 64);
    due_groups_[slot / kGroupSlots] |= bit(slot / 64 % 64);
  }

  // A bit of due_groups_ stands for a word of due_. Each phase starts a group of its own.
  static constexpr std::uint32_t kGroupSlots = 64 * 64;

  Cycle now_{};
  TimeWheel wires_;
  std::vector<std::uint64_t> due_;
  std::vector<std::uint64_t> due_groups_;
  std::vector<Clocked*> by_slot_;
  std::array<AlarmTree, kPhases> alarms_;
  std::array<std::vector<Clocked*>, kPhases> members_;
  std::array<std::size_t, kPhases> first_group_{};
  sc_core::sc_time period_;
  Cycle next_{};
  Cycle checked_cycle_ = kNever;
  std::array<std::uint64_t, kPhases> module_steps_{};
  std::vector<unsigned> working_phases_;  // those before the observers that have members
  std::optional<RandomStream> shuffle_;
  std::exception_ptr failure_;
  bool stopped_ = false;
  bool is_within_a_cycle_ = false;
  bool heeds_outside_ = true;
  sc_core::sc_time observer_delay_;
  sc_core::sc_event edge_;  // of cycle next_
};

inline void Clocked::wake() { clock_.mark_due(slot_); }

}  // namespace nocvp
