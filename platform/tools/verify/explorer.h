#pragma once

#include <atomic>

#include "platform/tools/verify/state_graph.h"

namespace nocvp {

// The choices that are made in one step of a subject, in order.
using Move = std::vector<std::uint64_t>;

// Explores all reachable states breadth first, with a thread for each subject. The numbering of the
// states does not depend on the threads.
class Explorer {
 public:
  // Tells whether the exploration may go on. Its argument is the size in bytes of the successors
  // that are not yet in the graph. One thread at a time calls it.
  using GoesOn = std::function<bool(std::uint64_t)>;

  struct Failure {
    StateId from = 0;
    Move move;
    std::string property;
  };

  // The subjects must be alike, elaborated and in their first state.
  explicit Explorer(std::vector<std::unique_ptr<Subject>> subjects);

  // Explores the states, and asks `goes_on` after every few thousand. Returns false if that has
  // ended the exploration.
  bool explore(const GoesOn& goes_on);

  [[nodiscard]] const StateGraph& graph() const { return graph_; }
  void forget_index() { graph_.forget_index(); }
  [[nodiscard]] const std::optional<Failure>& failure() const { return failure_; }
  [[nodiscard]] Subject& subject() const { return *subjects_[0]; }

  // Returns the moves that lead along a path of states.
  std::vector<Move> moves_along(const std::vector<StateId>& path);
  // Makes the moves from the first state on, and records them in `story`. Returns what is wrong if
  // a move breaks a property.
  std::string tell(const std::vector<Move>& moves, ExecutionTrace& story);

 private:
  struct Batch;

  void expand(Subject& subject, Batch& batch, const GoesOn& goes_on) const;
  bool expand_all(std::vector<Batch>& batches, const GoesOn& goes_on);
  void take_in(const Batch& batch);

  std::vector<std::unique_ptr<Subject>> subjects_;
  StateGraph graph_;
  std::optional<Failure> failure_;
};

}  // namespace nocvp
