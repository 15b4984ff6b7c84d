#pragma once

#include <atomic>

#include "platform/tools/verify/state_graph.h"

namespace nocvp {

// The choices of one step.
using Move = std::vector<std::uint64_t>;

// Breadth first, with a thread for each subject. The numbering does not depend on the threads.
class Explorer {
 public:
  // Gets the bytes of the successors that are not yet in the graph. One thread at a time calls it.
  using GoesOn = std::function<bool(std::uint64_t)>;

  struct Failure {
    StateId from = 0;
    Move move;
    std::string property;
  };

  // The subjects must be alike, elaborated and in their first state.
  explicit Explorer(std::vector<std::unique_ptr<Subject>> subjects);

  // Returns false if `goes_on` has ended it. That is asked after every few thousand states.
  bool explore(const GoesOn& goes_on);

  [[nodiscard]] const StateGraph& graph() const { return graph_; }
  void forget_index() { graph_.forget_index(); }
  [[nodiscard]] const std::optional<Failure>& failure() const { return failure_; }
  [[nodiscard]] Subject& subject() const { return *subjects_[0]; }

  // That lead along a path of states.
  std::vector<Move> moves_along(const std::vector<StateId>& path);
  // Makes them from the first state on. Returns what is wrong, if one breaks a property.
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
