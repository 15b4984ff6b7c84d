#pragma once

#include <deque>
#include <map>
#include <memory>
#include <optional>
#include <systemc>
#include <unordered_map>

#include "hw/levels/flit_gate.h"
#include "hw/levels/packet_faults.h"
#include "hw/ni/packet_source.h"

namespace nocvp {

// The module around a PacketLogic: the whole network of the interface and capacity levels. A node
// is joined by a FlitGate, or with no network interface and no flits at all.
class PacketNetwork final : public sc_core::sc_module, public Clocked, PacketHost {
 public:
  PacketNetwork(const sc_core::sc_module_name& name, Fabric& fabric, const PacketSetup& setup,
                std::unique_ptr<PacketLogic> logic, const LinkParameters& links,
                PacketFaults::Schedules faults);

  // Call either join() during elaboration. The source may be null. Wake the returned module when
  // the source gets a packet.
  void join(NodeId node, FlitGate& gate) { nodes_[raw(node)].gate = &gate; }
  Clocked& join(NodeId node, PacketSource* source);
  void let_routers_die(PacketFaults::Deaths deaths) { faults_.set_deaths(std::move(deaths)); }

  bool step(Cycle now) override;

  // FlitGate calls these two. give_flit() returns nothing if the source has not yet sent that flit.
  void take_flit(Flit flit);
  std::optional<Flit> give_flit(PacketSlot slot, unsigned index);

  [[nodiscard]] const LinkCounts& counts(std::size_t link) const { return logic_->counts(link); }
  [[nodiscard]] PacketLogic::Totals totals() const { return logic_->totals(); }
  [[nodiscard]] const PacketFaults& faults() const { return faults_; }
  // Only a node with no network interface has its flits counted here.
  [[nodiscard]] std::uint64_t flits_received(NodeId node) const {
    return nodes_[raw(node)].flits_received;
  }

 private:
  struct Node {
    PacketSource* source = nullptr;
    FlitGate* gate = nullptr;
    Cycle next_look = kNever;
    std::uint64_t flits_received = 0;
  };

  class SourceWaker final : public Clocked {
   public:
    SourceWaker(PacketNetwork& network, NodeId node)
        : Clocked(network.clock(), Phase::kInterface), network_(network), node_(node) {}
    bool step(Cycle now) override;

   private:
    PacketNetwork& network_;
    NodeId node_;
  };

  void arrived(const PacketInTransit& packet) override;
  void dropped(const PacketInTransit& packet, DropReason reason) override;
  void crossed(const PacketInTransit& packet, Cycle head) override;
  Crossing try_link(const PacketInTransit& packet, std::uint32_t link) override;

  void serve_source(NodeId node, Cycle now);
  PacketLogic::Start launch(PacketSlot slot, Cycle now);
  void echo(FlitEvent::Kind kind, NodeId node, PortId port, const PacketInTransit& packet,
            unsigned index, Cycle cycle);

  Fabric& fabric_;
  PacketRoutes& routes_;
  std::unique_ptr<PacketLogic> logic_;
  bool has_contention_;
  PacketFaults faults_;
  std::vector<Node> nodes_;
  std::deque<SourceWaker> source_wakers_;
  Calendar<NodeId> looks_;
  std::vector<NodeId> due_nodes_;
  std::vector<PacketSlot> new_heads_;
  // The payloads that are on their way between two gates.
  std::unordered_map<PacketSlot, std::vector<std::uint64_t>> payloads_;
  std::map<Cycle, std::vector<FlitEvent>> echoes_;  // the flit events to emit later, for watchers
};

}  // namespace nocvp
