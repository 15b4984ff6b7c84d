#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <systemc>
#include <vector>

#include "hw/kernel/channel.h"
#include "hw/kernel/fabric.h"
#include "hw/kernel/signals.h"
#include "hw/ni/packetizer.h"
#include "hw/ni/reliable_transport.h"

namespace nocvp {

// A request that its destination does not take, since the replies that wait there leave no room for
// another.
struct StalledRequest {
  unsigned plane = 0;
  Flit head;
  bool holds_back = false;  // whether the router can send no more on that VC
  // No reply can leave until a flit moves on in one of these VCs of the router's input. Each comes
  // with the flits that the interface has sent into it and has no credit for.
  unsigned reply_plane = 0;
  std::vector<std::pair<VcId, unsigned>> awaited;
};

// The side of a network interface that faces the router: it sends a flit a cycle under credits,
// keeps the record of each packet that leaves or arrives, and makes delivery reliable if asked to.
// A derived class is the side that faces the node.
class NetworkInterface : public sc_core::sc_module,
                         public Clocked,
                         public FlitSink,
                         public CreditSink,
                         public SignalSource {
 public:
  sc_core::sc_port<LinkEntry> output{"out"};
  sc_core::sc_port<LinkExit> input{"in"};

  ~NetworkInterface() override;

  // These give the ports of any plane. Those of plane 0 are `output` and `input`.
  sc_core::sc_port<LinkEntry>& output_to(unsigned plane);
  sc_core::sc_port<LinkExit>& input_from(unsigned plane);

  void receive_flit(PortId port, Flit flit) final;
  void receive_credit(PortId port, VcId vc) final;

  // The count leaves out duplicates, acknowledgements and flits that were dropped.
  [[nodiscard]] std::uint64_t flits_received() const { return flits_received_; }
  [[nodiscard]] const Packetizer& packetizer() const { return packetizer_; }
  [[nodiscard]] bool has_all_credits() const;
  [[nodiscard]] std::vector<StalledRequest> stalled_requests() const;
  // Returns null unless the interface is reliable.
  [[nodiscard]] const ReliableTransport* transport() const { return transport_.get(); }

  // Visits the packets that it has taken from its node and has not begun to send.
  virtual void visit_waiting(const std::function<void(const PacketRequest&)>& visit) const = 0;
  // Returns the cycles before `end` between creation and injection, summed over the flits of the
  // node's packets that the interface has begun.
  [[nodiscard]] std::uint64_t pending_flit_cycles(Cycle end) const;

  // The state covers only an interface that is not reliable.
  virtual void visit_state(StateCodec& state);

  [[nodiscard]] std::vector<Signal> signals() const final;
  void sample(Cycle now, std::uint64_t* values) const final;

 protected:
  NetworkInterface(const sc_core::sc_module_name& name, Fabric& fabric, NodeId node,
                   const NiParameters& parameters, bool sends_messages);

  // An interface that sends no messages has a source queue for each that the classes name. The next
  // four functions refer to the queue that was selected last.
  virtual void select_queue(unsigned /*queue*/) {}
  // Returns when the node's oldest packet that has not been taken was or will be created, or
  // kNever.
  [[nodiscard]] virtual Cycle next_creation() const = 0;
  virtual PacketRequest take_packet() = 0;
  // This is called for each flit of a packet in turn. Only an interface that sends no messages
  // interleaves packets.
  virtual void fill_payload(Flit flit, FlitBits& bits) = 0;
  // This is called in place of fill_payload() if the destination cannot be reached.
  virtual void packet_refused() {}
  // Hands a flit to the node, which must call consume() once the flit has left its buffer.
  virtual void deliver(Flit flit) = 0;

  virtual void add_signals(std::vector<Signal>& /*signals*/) const {}
  virtual void sample_added(std::uint64_t* /*values*/) const {}

  [[nodiscard]] Fabric& fabric() const { return fabric_; }
  [[nodiscard]] NodeId node() const { return node_; }
  [[nodiscard]] bool can_reach(NodeId destination) const;

  void send_step(Cycle now);
  // Returns whether the next cycle has a flit to send, and sets the alarm for a later packet or
  // for `other_work`.
  bool plan_sending(Cycle now, Cycle other_work = kNever);
  // Returns the number of packets that have been taken and still have a flit outside the network.
  [[nodiscard]] unsigned packets_leaving(unsigned queue = 0) const;

  // Releases the packet's slot if the flit is its tail.
  void consume(Flit flit);
  // Call this for each flit that deliver() was given, with its Fabric::plane_vc_of(). It does
  // nothing in a reliable interface, which has already returned the credit, or for lone flits,
  // which need none.
  void return_credit(VcId vc) {
    if (!transport_ && !takes_lone_flits_) {
      send_credit(vc);
    }
  }

 private:
  class Lanes;

  void end_of_elaboration() final;
  void send_credit(VcId plane_vc);
  std::optional<PacketSlot> next_packet(Cycle now);
  [[nodiscard]] Cycle next_start(Cycle now) const;
  bool wait_for(Cycle start, Cycle now, Cycle other_work);
  void send_flit(Flit flit, LinkEntry& link, Cycle now);
  void take_flit(Flit flit);
  // These call the Lanes, and are out of line to keep the usual interface fast.
  [[gnu::noinline]] void send_on_lanes(Cycle now);
  [[gnu::noinline]] bool plan_lanes(Cycle now, Cycle other_work);
  [[gnu::noinline]] void receive_on_lanes(Flit flit);
  [[gnu::noinline]] void send_credit_on_lanes(VcId plane_vc);
  [[gnu::noinline]] void start_packet(Cycle now);
  [[noreturn, gnu::noinline, gnu::cold]] void refuse(Flit flit) const;
  void record_arrival(Flit flit, Packet& packet, bool is_last);
  void accept(Flit flit, const Packet& packet);
  [[gnu::noinline]] void receive_lone_flit(Flit flit);
  [[nodiscard, gnu::noinline]] std::uint64_t envelope_word(Flit flit) const;
  [[gnu::noinline]] void receive_reliably(Flit flit);

  Fabric& fabric_;
  LinkEntry* output_link_ = nullptr;
  LinkExit* input_link_ = nullptr;
  std::unique_ptr<ReliableTransport> transport_;
  std::unique_ptr<Lanes> lanes_;  // if there are any, they take the place of packetizer_

  NodeId node_;
  unsigned register_cycles_;
  bool sends_messages_;
  bool takes_lone_flits_;
  bool sending_for_node_ = false;  // whether the packet is the node's, not the transport's
  std::uint64_t flits_received_ = 0;
  Cycle last_injection_ = kNever;
  Cycle created_{};  // the creation time of the node's packet under way
  std::uint64_t pending_flit_cycles_ = 0;
  Packetizer packetizer_;
};

}  // namespace nocvp
