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

// The simulated chip: the modules that a RunPlan describes, wired together. The plan must outlive
// the chip.
class Chip final : public sc_core::sc_module {
 public:
  class Network;

  // A `given` workload replaces the plan's own, and must also outlive the chip.
  Chip(const sc_core::sc_module_name& name, const RunPlan& plan, Workload* given = nullptr);
  ~Chip() override;

  [[nodiscard]] const RunPlan& plan() const { return plan_; }
  ClockDomain& clock() { return clock_; }
  [[nodiscard]] const ClockDomain& clock() const { return clock_; }
  Fabric& fabric() { return fabric_; }
  [[nodiscard]] const Fabric& fabric() const { return fabric_; }
  [[nodiscard]] const Tile& tile(NodeId node) const { return tiles_[raw(node)]; }
  [[nodiscard]] const Network& network() const { return *network_; }
  // Returns null unless the network level moves whole packets. Such a level has no modules for
  // routers and links.
  [[nodiscard]] const PacketNetwork* packet_network() const;
  [[nodiscard]] Router& router(NodeId id, unsigned plane = 0) const;
  // Returns the processor of a node, which must have a processing element (PE).
  [[nodiscard]] Processor& processor(NodeId node) const { return tile(node).pe()->processor; }
  // Returns the source of the chip's traffic, or null if there is no traffic.
  [[nodiscard]] Workload* workload() const { return workload_; }
  // Returns the record of the applications' tasks, or null if the run has no applications.
  [[nodiscard]] const TaskLedger* tasks() const { return tasks_.get(); }
  // Returns the module that routes around stopped links, or null if no link can stop.
  [[nodiscard]] Rerouter* rerouter() const;

  // A link's index is that of its connection in the topology.

  [[nodiscard]] const LinkModule& link(std::size_t index) const;
  // Returns the link with its fault model, or null if that link cannot fail.
  [[nodiscard]] FaultyLink* faulty_link(std::size_t index, unsigned plane = 0) const;
  // The links of each further plane are numbered on from those of the plane before.
  [[nodiscard]] const std::map<std::size_t, ProtectedLink*>& protected_links() const;

  // These counters work at every network level, and add up all planes from cycle 0. `link` is a
  // link's number in Topology::all_links().
  [[nodiscard]] std::uint64_t flits_carried(std::size_t link) const;
  [[nodiscard]] std::uint64_t buffered_flit_cycles(std::size_t link, Cycle end) const;
  [[nodiscard]] std::uint64_t flits_received(NodeId node) const;
  [[nodiscard]] std::uint64_t retransmissions() const;

  // Brings Packet::routers up to date for the packets under way, where it can lag behind.
  void update_packet_records();
  // Visits each packet created before `end` that has neither arrived nor been dropped.
  void visit_unfinished(Cycle end, const std::function<void(const Packet&)>& visit) const;
  // Visits each packet created before `end` that no interface has begun to send.
  void visit_waiting(Cycle end, const Workload::Visitor& visit) const;

 private:
  const RunPlan& plan_;
  ClockDomain clock_;
  Fabric fabric_;
  std::unique_ptr<Workload> own_workload_;
  Workload* workload_ = nullptr;
  std::unique_ptr<TaskLedger> tasks_;
  std::shared_ptr<MemorySystem> memory_;
  std::deque<Tile> tiles_;
  std::unique_ptr<Network> network_;
};

}  // namespace nocvp
