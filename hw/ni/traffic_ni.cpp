#include "hw/ni/traffic_ni.h"

namespace nocvp {

TrafficNi::TrafficNi(const sc_core::sc_module_name& name, Fabric& fabric, NodeId node,
                     PacketSource* source, const NiParameters& parameters)
    : NetworkInterface(name, fabric, node, parameters, false), source_(source) {}

bool TrafficNi::step(Cycle now) {
  send_step(now);
  return plan_sending(now);
}

PacketRequest TrafficNi::take_packet() {
  const PacketRequest request = source_->take();
  payload_state_ = scramble(raw(request.id));
  return request;
}

void TrafficNi::fill_payload(Flit /*flit*/, FlitBits& bits) {
  for (unsigned word = 0; word < fabric().packets.flit_words(); ++word) {
    bits[word] = scramble(payload_state_ += kGoldenRatio);
  }
}

void TrafficNi::deliver(Flit flit) {
  return_credit(flit.vc());
  consume(flit);
}

}  // namespace nocvp
