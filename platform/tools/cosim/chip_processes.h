#pragma once

#include <set>

#include "platform/tools/cosim/chip_group.h"
#include "platform/tools/mpi/ranks.h"

namespace nocvp {

// Lets the first process drive the chips of all processes. `ranks` is null if there are no other
// processes.
class ChipProcesses {
 public:
  ChipProcesses(ChipGroup& own, Ranks* ranks, const std::atomic<bool>& interrupt)
      : own_(own), ranks_(ranks), interrupt_(interrupt) {}

  // Delivers the frames, which are for the present time, and then advances all chips. Returns what
  // they sent, by time and node. On an interrupt it may return before all have answered.
  std::vector<AirFrame> advance(const std::vector<AirFrame>& frames, std::uint64_t nanoseconds);
  Json finish(bool is_early);

  // Returns the processes that have not answered.
  [[nodiscard]] const std::set<unsigned>& silent() const { return silent_; }
  [[nodiscard]] std::uint64_t messages() const { return messages_; }
  [[nodiscard]] double waiting_seconds() const { return waiting_seconds_; }

 private:
  void tell_all(const Json& letter);
  std::vector<Json> hear_all();

  ChipGroup& own_;
  Ranks* ranks_;
  const std::atomic<bool>& interrupt_;
  std::set<unsigned> silent_;
  std::uint64_t messages_ = 0;
  double waiting_seconds_ = 0;
};

// Runs the chips of any process but the first, as the first one commands. Returns false if it was
// interrupted.
bool serve_first_process(ChipGroup& own, Ranks& ranks, const std::atomic<bool>& interrupt);

}  // namespace nocvp
