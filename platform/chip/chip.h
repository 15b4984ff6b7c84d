#pragma once

#include <deque>
#include <map>
#include <memory>
#include <optional>
#include <systemc>

#include "hw/link/protected_link.h"
#include "hw/router/vc/vc_router_bank.h"
#include "hw/routing/locked_routing.h"
#include "hw/routing/rerouter.h"
#include "hw/rtl/pin_clock.h"
#include "platform/chip/tile.h"
#include "platform/model/tasks/task_ledger.h"

namespace nocvp {

// The modules of a plan, wired together. The plan must outlive the chip.
class Chip final : public sc_core::sc_module {
 public:
  class Network;

  // A given workload takes the place of the plan's, and must outlive the chip too.
  Chip(const sc_core::sc_module_name& name, const RunPlan& plan, Workload* given = nullptr);
  ~Chip() override;

  [[nodiscard]] const RunPlan& plan() const { return plan_; }
  ClockDomain& clock() { return clock_; }
  [[nodiscard]] const ClockDomain& clock() const { return clock_; }
  Fabric& fabric() { return fabric_; }
  [[nodiscard]] const Fabric& fabric() const { return fabric_; }
  [[nodiscard]] const Tile& tile(NodeId node) const { return tiles_[raw(node)]; }
  [[nodiscard]] const Network& network() const { return *network_; }
  // Null unless the level moves whole packets. Then there are no routers and no links.
  [[nodiscard]] const PacketNetwork* packet_network() const;
  [[nodiscard]] Router& router(NodeId id) const;
  // The node must have a PE.
  [[nodiscard]] Processor& processor(NodeId node) const { return tile(node).pe()->processor; }
  // Null if there is no traffic.
  [[nodiscard]] Workload* workload() const { return workload_; }
  // Null without applications.
  [[nodiscard]] const TaskLedger* tasks() const { return tasks_.get(); }
  // Null if no link can stop.
  [[nodiscard]] Rerouter* rerouter() const;

  // A link's index is that of its connection in the topology.

  [[nodiscard]] const LinkModule& link(std::size_t index) const;
  // Null if the link cannot fail.
  [[nodiscard]] FaultyLink* faulty_link(std::size_t index) const;
  [[nodiscard]] const std::map<std::size_t, ProtectedLink*>& protected_links() const;

  // These work at every level, and count from cycle 0. `link` is one of Topology::all_links().
  [[nodiscard]] std::uint64_t flits_carried(std::size_t link) const;
  [[nodiscard]] std::uint64_t buffered_flit_cycles(std::size_t link, Cycle end) const;
  [[nodiscard]] std::uint64_t flits_received(NodeId node) const;
  [[nodiscard]] std::uint64_t retransmissions() const;

  // Packet::routers of those under way can lag without this.
  void update_packet_records();
  // Visits each packet created before `end` that has neither arrived nor been dropped.
  void visit_unfinished(Cycle end, const std::function<void(const Packet&)>& visit) const;
  // Visits those of them that no interface has begun to send.
  void visit_waiting(Cycle end, const Workload::Visitor& visit) const;

 private:
  const RunPlan& plan_;
  ClockDomain clock_;
  Fabric fabric_;
  std::unique_ptr<Workload> own_workload_;
  Workload* workload_ = nullptr;
  std::unique_ptr<TaskLedger> tasks_;
  std::deque<Tile> tiles_;
  std::unique_ptr<Network> network_;
};

}  // namespace nocvp
