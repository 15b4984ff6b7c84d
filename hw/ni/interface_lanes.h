#pragma once

#include <array>
#include <deque>
#include <vector>

#include "hw/ni/lane_packetizer.h"
#include "hw/ni/network_interface.h"

namespace nocvp {

// The part of a network interface that only classes, planes and the rarer rules for credits need.
//
// Flits that arrive wait in an ejection queue for each VC of each plane. The node takes them at
// once, in the order of those queues, unless the next is the head of a request for whose reply it
// has no room. All that is behind that head then waits too, and no credit goes back.
class NetworkInterface::Lanes final : public Clocked {
 public:
  Lanes(NetworkInterface& interface, const SharingRules& rules, unsigned queues);

  static bool are_needed(const Fabric& fabric, const SharingRules& rules);

  sc_core::sc_port<LinkEntry>& output(unsigned plane);
  sc_core::sc_port<LinkExit>& input(unsigned plane);
  void attach_links();

  [[nodiscard]] const LanePacketizer& packetizer() const { return packetizer_; }
  void visit_state(StateCodec& state) { packetizer_.visit_state(state); }

  // These stand in for the interface's functions of the same names.
  void send_step(Cycle now);
  [[nodiscard]] Cycle next_start(Cycle now);
  void receive_flit(Flit flit);
  void receive_credit(PortId port, VcId vc);
  void return_credit(VcId plane_vc);
  [[nodiscard]] std::vector<StalledRequest> stalled_requests() const;

  // Notes that a packet has left its source queue, or has been refused.
  void note_gone(const PacketRequest& packet);

 private:
  struct PlaneLinks {
    LinkEntry* output;
    LinkExit* input;
  };

  bool step(Cycle now) override;
  [[nodiscard]] unsigned most_urgent_queue(Cycle now);
  // Returns the class of the reply for which the packet needs room, if it needs any.
  [[nodiscard]] std::optional<ClassId> bounded_reply_to(Flit flit) const;
  [[nodiscard]] bool may_take(Flit flit) const;
  void take(Flit flit);

  NetworkInterface& interface_;
  Fabric& fabric_;
  LanePacketizer packetizer_;
  sc_core::sc_vector<sc_core::sc_port<LinkEntry>> further_outputs_;
  sc_core::sc_vector<sc_core::sc_port<LinkExit>> further_inputs_;
  std::vector<PlaneLinks> links_;

  bool bounds_replies_;
  std::vector<std::vector<Flit>> ejection_queues_;
  std::vector<std::uint16_t> filled_queues_;
  // For each class, the replies that the node has promised by taking a request and has not yet
  // sent.
  std::array<unsigned, kMaxClasses> promised_replies_{};
};

}  // namespace nocvp
