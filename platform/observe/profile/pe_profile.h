#pragma once

#include "platform/observe/profile/call_graph.h"

namespace nocvp {

// Charges the time from each action of one PE to the next to that action's instruction, and to the
// calls under way.
class PeProfile final : public ActionReader {
 public:
  PeProfile(CodeNames& names, Processor& processor, std::uint32_t page_bytes);

  // `end` is a cycle of the network.
  void finish(Cycle end);

  [[nodiscard]] NodeId node() const { return processor_.node(); }
  CodeCosts& costs() { return costs_; }
  [[nodiscard]] const CallGraph& graph() const { return graph_; }

 private:
  void read_actions(const Processor& processor, const ActionLog& actions) override;
  void read(const Action* first, const Action* end);
  void begin(std::uint32_t pc, Cycle cycle);
  const Action* charge_plain_actions(const Action* first, const Action* last);
  CodeCosts::Instruction charge(const Action& action, Cycle end);
  void charge_and_follow(const Action& action, const Action& next);

  Processor& processor_;
  CodeCosts costs_;
  CallGraph graph_;
  std::optional<Action> open_;  // the latest action, whose length is not known yet
  ProfileCost total_;
  Cycle end_ = kNever;  // in the tile's clock
};

}  // namespace nocvp
