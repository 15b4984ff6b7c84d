#pragma once

#include <chrono>
#include <optional>
#include <vector>

#include "hw/memory/memory_system.h"
#include "platform/chip/chip.h"
#include "platform/observe/history/course.h"

namespace nocvp {

// Follows a chip along a debugger's course, and stops it where that says.
//
// It stops the chip by not returning from a watcher's call, so no time passes and the run is the
// same as without it. At each stop the PEs are as they would be in lockstep, in the order of their
// nodes. The first stop is before the first instruction.
class Tracker final : public Clocked,
                      public ActionWatcher,
                      private AccessWatcher,
                      private Listener<ConsoleEvent> {
 public:
  class Driver {
   public:
    virtual ~Driver() = default;
    // The chip goes on when this returns. Call follow() or leave() first.
    virtual void on_stop(const Stop& stop) = 0;
    // This is called between two cycles, every few milliseconds while the chip runs.
    virtual void on_look() = 0;
  };

  Tracker(Chip& chip, Driver& driver);

  void set_driver(Driver& driver) { driver_ = &driver; }
  [[nodiscard]] const Moment& moment() const { return moment_; }
  // The PEs that run one ELF on one kind of core are a process. Processes are numbered from 1.
  [[nodiscard]] unsigned process_of(NodeId node) const { return processes_[raw(node)]; }

  // Takes back what the PEs have done ahead of moment(). Every stop has done so already.
  void hold();
  // Sets the course, and leaves the chip alone for good. Call either with the PEs held.
  void follow(Course course);
  void leave();
  // Call this from Driver::on_look(), to stop the chip there.
  void interrupt();
  // Calls Driver::on_look() if it is time. Call it in each step of the observers.
  void look(Cycle now);
  // Call this after the run. It stops the chip for as long as the driver has not left.
  void end_run();
  // Moves one core while the rest of the chip stands still, even if it has halted. That spoils the
  // run, so it is for a copy of the process. `gives_up` is asked now and then.
  Hit run_alone(NodeId node, const std::function<bool()>& gives_up);

  bool step(Cycle now) override;
  void before_action(const Processor& processor) override;
  void after_action(const Processor& processor) override;
  [[nodiscard]] bool needs_every_action(const Processor& processor) const override {
    return is_near_end_ || pace_of(processor.node()) == Course::Pace::kSteps;
  }

 private:
  // An access by another master than a core, to a PE's RAM or else to a memory beyond it.
  struct Transfer {
    NodeId node{};
    AddressRange range;
    bool writes = false;
    bool is_shared = false;
  };

  [[nodiscard]] Course::Pace pace_of(NodeId node) const {
    return course_.paces.empty() ? Course::Pace::kIgnored : course_.paces[raw(node)];
  }
  [[nodiscard]] bool has_arrived() const { return is_near_end_ && !(moment_ < course_.until); }
  [[nodiscard]] Hit hit_before_action(const Processor& processor) const;
  void stop(Hit hit);
  void stop_on_arrival();
  void let_later_pes_act(const Processor& processor);
  void on(const ConsoleEvent& event) override;

  // These are in tracker_dma.cpp.
  void before_dma(const Processor& processor, AddressRange range, bool writes) override;
  void after_dma(const Processor& processor, AddressRange range, bool writes) override;
  void before_access(const MemoryAccess& access) override;
  void after_access(const MemoryAccess& access) override;
  [[nodiscard]] std::optional<Transfer> outer_transfer(const MemoryAccess& access) const;
  void pass(const Transfer& transfer, bool is_done);
  [[nodiscard]] Hit hit_of(const Transfer& transfer) const;
  [[nodiscard]] std::optional<NodeId> watching_pe(const Transfer& transfer, unsigned process) const;
  [[nodiscard]] std::string master_name(NodeId node) const;

  Chip& chip_;
  Driver* driver_;
  std::vector<unsigned> processes_;  // by node
  Course course_;
  Moment moment_;
  Hit last_hit_;  // on a course that looks back
  const MemoryAccess* access_ = nullptr;
  std::optional<std::string> printed_alone_;  // set while a core runs alone
  bool has_begun_ = false;
  bool has_left_ = false;
  bool is_near_end_ = true;    // whether all PEs are in lockstep, so as not to pass Course::until
  bool owes_actions_ = false;  // whether hold() has taken actions of this cycle from later PEs
  unsigned steps_ = 0;
  Cycle next_look_cycle_{};
  std::chrono::steady_clock::time_point next_look_;
};

}  // namespace nocvp
