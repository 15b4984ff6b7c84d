#pragma once

#include <optional>
#include <string>
#include <vector>

#include "hw/kernel/clock_domain.h"
#include "hw/kernel/probes.h"
#include "platform/model/tasks/kernel_plan.h"

namespace nocvp {

// The history of one task. A time that has not come yet is kNever.
struct TaskRecord {
  std::optional<TaskEvent> state;  // the last event that changed the task's state
  std::optional<TaskEvent> stop;   // the task's exit or trap
  Cycle since{};
  unsigned page = 0;
  Cycle allocated = kNever;
  Cycle started = kNever;
  Cycle ended = kNever;
  std::uint64_t running_cycles = 0;
  std::uint64_t ready_cycles = 0;
  std::uint64_t blocked_cycles = 0;
  std::uint64_t preemptions = 0;
  std::uint64_t messages_sent = 0;
  std::uint64_t messages_received = 0;

  // Adds the cycles from `since` up to `now` to the counter of the task's state.
  void account_until(Cycle now);
  [[nodiscard]] bool has_trapped() const;
  [[nodiscard]] bool has_failed() const { return stop && (has_trapped() || stop->value != 0); }
  [[nodiscard]] const char* status() const;
};

// Keeps a record for each task, from the events that the kernels report.
class TaskLedger final : public Listener<TaskEvent> {
 public:
  // The clock and the plan must outlive the ledger.
  TaskLedger(const ClockDomain& clock, const KernelPlan& plan, unsigned page_bytes)
      : clock_(clock), plan_(plan), page_bytes_(page_bytes), records_(plan.tasks.size()) {}

  void on(const TaskEvent& event) override;

  // Returns all records by task id, with the cycles before `end` counted.
  [[nodiscard]] std::vector<TaskRecord> records(Cycle end) const;
  [[nodiscard]] TaskRecord record(unsigned id, Cycle end) const {
    TaskRecord copy = records_[id];
    copy.account_until(end);
    return copy;
  }

  // Returns the distance of a task's page from the start of the RAM.
  [[nodiscard]] std::uint32_t page_offset(unsigned id) const;

  // Returns a line for each task that has trapped, or has exited with a code other than 0.
  [[nodiscard]] std::vector<std::string> failures() const;
  // Returns a line for each waiting task, which says what it waits for.
  [[nodiscard]] std::vector<std::string> waits() const;

 private:
  [[nodiscard]] std::string describe_failure(unsigned id, const TaskEvent& stop) const;

  const ClockDomain& clock_;
  const KernelPlan& plan_;
  unsigned page_bytes_;
  std::vector<TaskRecord> records_;
};

}  // namespace nocvp
