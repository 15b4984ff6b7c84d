#pragma once

#include <algorithm>
#include <vector>

#include "platform/model/workload/workload_plan.h"

namespace nocvp {

// Gholami's task distributor and its PEs. A task enters the network in the first row, below the PE
// that the policy chose, and passes `stages` PEs in the order of their ids.
class DistributorLogic {
 public:
  struct Task {
    NodeId pe{};
    unsigned work = 0;
    unsigned stage = 0;
  };

  DistributorLogic(const WorkloadConfig& config, const Grid& grid,
                   const std::vector<double>& speeds)
      : policy_(config.policy),
        stages_(config.stages),
        row_nodes_(grid.width),
        speeds_(&speeds),
        free_(grid.nodes()),
        estimates_(policy_ == Policy::kAdaptive ? grid.nodes() : 0) {}

  [[nodiscard]] NodeId entry_for(NodeId pe) const { return NodeId{raw(pe) % row_nodes_}; }
  [[nodiscard]] NodeId after(NodeId pe, unsigned steps = 1) const {
    return static_cast<NodeId>((raw(pe) + steps) % free_.size());
  }
  [[nodiscard]] std::uint64_t cycles_on(NodeId pe, unsigned work) const {
    return cycles_at((*speeds_)[raw(pe)], work);
  }

  // Chooses the first PE for a new task. The adaptive policy knows only the work that it has handed
  // out. It takes the PE with which the task is estimated to end soonest, and of several such the
  // next in turn.
  Task assign(unsigned work, Cycle now) {
    NodeId best = next_;
    for (unsigned steps = 1; steps < estimates_.size(); ++steps) {
      best = estimated_end(after(next_, steps), work, now) < estimated_end(best, work, now)
                 ? after(next_, steps)
                 : best;
    }
    for (unsigned stage = 0; !estimates_.empty() && stage < stages_; ++stage) {
      Cycle& estimate = estimates_[raw(after(best, stage))];
      estimate = std::max(estimate, now) + cycles_on(after(best, stage), work);
    }
    next_ = after(best);
    return {best, work};
  }

  // Queues a task that has arrived at its PE. Returns the cycle in which that PE has done its part.
  Cycle process(const Task& task, Cycle now) {
    return free_[raw(task.pe)] = std::max(free_[raw(task.pe)], now) + cycles_on(task.pe, task.work);
  }
  // Moves a processed task on to its next PE. Returns false if the task has passed its last one.
  bool pass_on(Task& task) const {
    task.pe = after(task.pe);
    return ++task.stage < stages_;
  }

  void visit_state(StateCodec& state) {
    state(next_);
    for (std::vector<Cycle>* const times : {&free_, &estimates_}) {
      for (Cycle& cycle : *times) {
        state.time(cycle);
      }
    }
  }
  [[nodiscard]] Cycle free_from(NodeId pe) const { return free_[raw(pe)]; }

 private:
  [[nodiscard]] Cycle estimated_end(NodeId first, unsigned work, Cycle now) const {
    for (unsigned stage = 0; stage < stages_; ++stage) {
      now = std::max(now, estimates_[raw(after(first, stage))]) +
            cycles_on(after(first, stage), work);
    }
    return now;
  }

  Policy policy_;
  unsigned stages_;
  unsigned row_nodes_;
  const std::vector<double>* speeds_;
  NodeId next_{};
  std::vector<Cycle> free_;
  std::vector<Cycle> estimates_;
};

}  // namespace nocvp
