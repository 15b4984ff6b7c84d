#pragma once

#include <chrono>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "platform/observe/history/chip_copy.h"

namespace nocvp {

// The past of a run, as snapshots from which copies of the process replay it.
//
// The original process never goes back. It waits at the present, the furthest moment that the run
// has reached, and it alone writes results. The functions that move can throw a CopyLost; call
// forget() then.
class History {
 public:
  // The tracker and the client must outlive the history.
  History(Tracker& tracker, const CopyClient& client) : tracker_(tracker), client_(client) {}

  // Takes a snapshot of the present, if one is due. It returns true in a copy that is to run,
  // whose caller must then return to the tracker at once.
  [[nodiscard]] bool keep_snapshot();
  // Notes a request that has changed a PE in the present, so that replays repeat it.
  void note_change(NodeId node, std::string request);
  // Drops all snapshots, so that the history begins with the next.
  void forget();

  // Returns the copy that stands in the past, or null in the present.
  [[nodiscard]] ChipCopy* past() const { return levels_.empty() ? nullptr : stack_; }
  // Goes back to the course's latest hit, or to where the history begins.
  Hit go_back(Course course);
  // Goes on from the past. It returns no hit if it reaches the present without one.
  Hit go_forward(const Course& course);

 private:
  using HostTime = std::chrono::steady_clock;

  struct Change {
    Moment moment;
    NodeId node{};
    std::string request;
  };
  // Where a copy stands, and how many of the changes it has had.
  struct Level {
    Moment moment;
    std::size_t changes = 0;
  };
  struct Snapshot {
    std::unique_ptr<ChipCopy> copy;
    Level level;
    std::uint64_t number = 0;  // they are taken at even steps of the host's time
  };

  void thin_out();
  void return_to_present();
  void fall_back_before(const Moment& moment);
  void push();
  void pop();
  void repeat_changes();
  Hit advance(Course course, const Moment& until);
  [[nodiscard]] bool approach(const Moment& moment, std::uint64_t cycles);
  Hit search(const Course& course, Moment end);
  Hit go_to(Hit hit);

  Tracker& tracker_;
  const CopyClient& client_;
  std::vector<Snapshot> snapshots_;
  std::vector<Change> changes_;
  HostTime::time_point next_snapshot_;
  std::optional<Moment> skipped_end_;  // where the last step back began, if it ignored other PEs
  ChipCopy* stack_ = nullptr;
  std::vector<Level> levels_;  // of stack_; the first is a snapshot, and never moves
};

}  // namespace nocvp
