#pragma once

#include <deque>
#include <memory>
#include <systemc>

#include "platform/system/tile.h"

namespace nocvp {

// The modules of a plan, wired together. The plan must outlive the chip.
class Chip final : public sc_core::sc_module {
 public:
  Chip(const sc_core::sc_module_name& name, const RunPlan& plan);

  [[nodiscard]] const RunPlan& plan() const { return plan_; }
  ClockDomain& clock() { return clock_; }
  Fabric& fabric() { return fabric_; }
  [[nodiscard]] const Tile& tile(NodeId node) const { return tiles_[raw(node)]; }
  // In the order of the topology's connections.
  [[nodiscard]] const std::deque<Link>& links() const { return links_; }
  // Null if there is no traffic.
  [[nodiscard]] Workload* workload() const { return workload_.get(); }
  // The node must have a PE.
  [[nodiscard]] Processor& processor(NodeId node) const { return tile(node).pe()->processor; }

  // Visits each packet created before `end` that has not arrived.
  void visit_unfinished(Cycle end, const std::function<void(const Packet&)>& visit) const;

 private:
  const RunPlan& plan_;
  ClockDomain clock_;
  Fabric fabric_;
  std::unique_ptr<Workload> workload_;
  std::deque<Tile> tiles_;
  std::deque<Link> links_;
};

}  // namespace nocvp
