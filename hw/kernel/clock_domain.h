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
  kArrival,    // queues in which flits wait at their destination; they act like further arrivals
  kStimulus,   // sources, which hand packets to the interfaces, and changes of routing
  kInterface,  // network interfaces, before the routers so that a node's link can take no time
  kNetwork,    // routers
  kLink,       // links that can fail; they take what routers sent in this cycle
  kEjection,   // such links with no latency; their nodes see what the others have dropped
  kProcessor,  // PEs; they see this cycle's network, which sees their stores in the next
  kObserver,   // observers; they step whenever anything happens, and change nothing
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

  // Asks for a step when the module's phase next comes. Do not call it from within that phase, or
  // on an observer.
  void wake();

 protected:
  // Asks for a step in a later cycle, in place of any earlier such request. kNever cancels it.
  void set_alarm(Cycle cycle);
  // Lets another SystemC process ask for a step in ClockDomain::next_for_outside(), or sooner.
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

  // Returns the cycle under way, or the last one that was stepped.
  [[nodiscard]] Cycle now() const { return now_; }
  // Returns whether the cycle of now() has come as far as that phase, which must have a member.
  [[nodiscard]] bool has_reached(Phase phase) const { return latest_phase_ >= raw(phase); }
  [[nodiscard]] const sc_core::sc_time& period() const { return period_; }
  // Returns the last cycle that the kernel's time can express.
  [[nodiscard]] Cycle last_cycle() const;
  [[nodiscard]] std::uint64_t module_steps() const;
  [[nodiscard]] std::uint64_t module_steps(Phase phase) const { return module_steps_[raw(phase)]; }
  TimeWheel& wires() { return wires_; }

  // Returns whether anything but an observer will ever step again.
  [[nodiscard]] bool has_work() const { return next_work() != kNever; }

  // Returns the first cycle after the kernel's present time. What other processes do counts from
  // that cycle on.
  [[nodiscard]] Cycle next_for_outside() const {
    return Cycle{sc_core::sc_time_stamp().value() / period_.value() + 1};
  }
  // Returns the cycle after the next activity of another SystemC process, or kNever. Call it from
  // within a step.
  [[nodiscard]] Cycle outside_activity() const;

  // Delays the observers by this much of each cycle, so that SystemC signals can settle after the
  // chip's step. Call it during elaboration.
  void observe_after(const sc_core::sc_time& delay) { observer_delay_ = delay; }
  [[nodiscard]] bool is_within_a_cycle() const { return is_within_a_cycle_; }
  // Sets whether other SystemC processes can give the chip work. A clock alone cannot.
  void heed_outside(bool heeds) { heeds_outside_ = heeds; }

  // Steps the modules of each phase in a new random order in every cycle.
  void shuffle_steps(std::uint64_t seed) { shuffle_.emplace(seed, "step order"); }

  // Makes the cycle under way the last.
  void stop() { stopped_ = true; }
  [[nodiscard]] bool has_stopped() const { return stopped_; }
  // Throws what a module threw, for a program that starts the kernel without run().
  void rethrow_failure() const {
    if (failure_) {
      std::rethrow_exception(failure_);
    }
  }

  // Runs the kernel until the domain stops or nothing has work, and throws what a module threw.
  void run() const;

  // Continues after run(), without the kernel and the observers, until nothing has work, for at
  // most this many steps of the clock. Returns whether it got there.
  bool settle(std::uint64_t most_edges);

  // Checks for missed wake-ups in that cycle, by also stepping each interface, router and link that
  // is not due. That cycle throws a ModelError if one of them sends a flit or a credit, wakes a
  // module or asks for the next step.
  void check_sleepers_in(Cycle cycle) { checked_cycle_ = cycle; }

  // The model checker calls these two in place of the kernel. The first delivers a cycle's
  // arrivals, and the second steps the modules that are due, as in a run. Observers do not step.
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
  // These two step modules, and return the number of steps that they made.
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
  unsigned latest_phase_ = 0;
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
  std::vector<unsigned> working_phases_;  // the phases that have members, observers excepted
  std::optional<RandomStream> shuffle_;
  std::exception_ptr failure_;
  bool stopped_ = false;
  bool is_within_a_cycle_ = false;
  bool heeds_outside_ = true;
  sc_core::sc_time observer_delay_;
  sc_core::sc_event edge_;  // the clock edge of cycle next_
};

inline void Clocked::wake() { clock_.mark_due(slot_); }

}  // namespace nocvp
