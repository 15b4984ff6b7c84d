#pragma once

#include <memory>
#include <string>
#include <vector>

#include "platform/chip/chip.h"
#include "platform/chip/run_status.h"

namespace nocvp {

// Says where the firmware of a run has stopped, and which stacks have overflowed.
class LastWords final : Listener<TaskEvent> {
 public:
  // Construct it before the simulation starts.
  explicit LastWords(Chip& chip);
  ~LastWords() override;

  // Puts overflows before the reasons of a failed run, and backtraces after them. In any other run
  // an overflow is a warning.
  void add_to(RunOutcome& outcome, std::vector<std::string>& warnings);

 private:
  struct Parts;

  void on(const TaskEvent& event) override;
  [[nodiscard]] std::vector<std::string> overflow_lines(bool with_calls) const;
  void add_crashed_pes();
  void add_unfinished_pes();
  void add_unfinished_tasks(Cycle end);

  Chip& chip_;
  std::unique_ptr<Parts> parts_;
};

}  // namespace nocvp
