#pragma once

#include <atomic>
#include <functional>
#include <optional>

#include "platform/chip/chip.h"
#include "platform/chip/run_status.h"
#include "platform/run/overload.h"

namespace nocvp {

// Decides when a run ends, and how.
//
// A run is open until all PEs have halted, the trace has been read and the window of synthetic
// traffic has passed. Once closed, it ends when the last measured packet has arrived.
class RunControl final : public Clocked, Listener<HaltEvent>, Listener<Packet> {
 public:
  // `interrupt` may be null. Setting it ends the run.
  RunControl(Chip& chip, const std::atomic<bool>* interrupt);

  bool step(Cycle now) override;
  // Makes the run also end as interrupted once `wish_to_end` becomes true.
  void heed(const bool& wish_to_end) { wish_to_end_ = &wish_to_end; }

  // Makes the run last until `end`, which then counts as a normal end. This is for a chip whose
  // frames come from another simulator, so that waiting for them is no deadlock.
  void last_until(Cycle end) {
    limit_ = end;
    next_stuck_check_ = kNever;
    awaits_frames_ = true;
  }

  // Makes it no deadlock that the PEs sleep, as long as the function returns true.
  void bear_with_sleep_while(std::function<bool()> awaits_user) {
    awaits_user_ = std::move(awaits_user);
  }
  // Keeps so many cycles from counting towards run.max_cycles.
  void extend_limit(std::uint64_t cycles) {
    limit_ = std::min(after(limit_, cycles), clock().last_cycle());
  }

  // Records a violation that a block's own check has found. Call it after the SystemC kernel has
  // returned.
  void violate(const std::string& what) {
    outcome_ = {RunStatus::kViolated, clock().now() + 1, {what}};
  }

  // Returns how the run ended. It is valid once the SystemC kernel has returned, which a user's
  // module can also cause.
  [[nodiscard]] RunOutcome outcome() const {
    return outcome_.value_or(RunOutcome{RunStatus::kOk, clock().now() + 1, {}});
  }

 private:
  void on(const HaltEvent& halt) override;
  void on(const Packet& packet) override;

  // Returns the run's status if it ends here. In all these functions, `end` is the cycle after the
  // current one.
  [[nodiscard]] std::optional<RunStatus> judge(Cycle end);
  [[nodiscard]] RunStatus judge_drained();
  [[nodiscard]] RunStatus status_at_end() const;
  // judge_properties() and judge_deadlock() return whether they found a fault.
  [[nodiscard]] bool judge_properties();
  [[nodiscard]] bool is_awaited(const Packet& packet) const;
  [[nodiscard]] bool ends_by_overload() const;
  void note_overload(Cycle end);
  void judge_overload_early(Cycle end);
  [[nodiscard]] bool judge_deadlock(Cycle end);
  [[nodiscard]] bool awaits_user() const { return awaits_user_ && awaits_user_(); }
  void close(Cycle end);
  [[nodiscard]] std::uint64_t network_steps() const;

  // Whether no module of the user will do anything more, where nothing else ends the run.
  [[nodiscard]] bool own_modules_are_done() const;
  [[nodiscard]] Cycle quiet_from(Cycle end) const;
  [[nodiscard]] std::vector<std::string> reasons(RunStatus status) const;

  Chip& chip_;
  const RunPlan& plan_;
  const std::atomic<bool>* interrupt_;
  const bool* wish_to_end_ = nullptr;
  std::function<bool()> awaits_user_;
  CycleRange window_;
  Cycle traffic_end_{};
  Cycle limit_;
  Cycle drain_end_ = kNever;
  Cycle deadlock_end_ = kNever;
  Cycle next_overload_check_ = kNever;
  QueueOverflows overflows_;
  Cycle next_stuck_check_ = kNever;
  std::size_t running_pes_;
  bool firmware_failed_ = false;
  bool closed_ = false;
  bool awaits_frames_ = false;
  std::uint64_t awaited_packets_ = 0;
  std::uint64_t damaged_messages_ = 0;
  std::optional<NodeId> overloaded_;
  std::uint32_t overloaded_classes_ = 0;  // a bit for each; their packets are not awaited
  std::uint64_t steps_at_search_ = 0;
  std::vector<std::string> network_deadlock_;
  std::string violation_;
  std::uint64_t worst_latency_ = 0;
  bool is_synthetic_;
  bool waits_for_workload_;
  bool has_properties_;
  std::optional<RunOutcome> outcome_;
};

}  // namespace nocvp
