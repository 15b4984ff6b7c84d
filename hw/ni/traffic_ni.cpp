#include "hw/ni/traffic_ni.h"

namespace nocvp {

TrafficNi::TrafficNi(const sc_core::sc_module_name& name, Fabric& fabric, NodeId node,
                     PacketSource* source)
    : NetworkInterface(name, fabric, node), source_(source) {}

[[gnu::flatten]] void TrafficNi::receive_flit(PortId /*port*/, Flit flit) {
  record_arrival(flit);
  consume(flit);
}

bool TrafficNi::step(Cycle now) {
  if (source_ == nullptr) {
    return false;
  }
  if (!packetizer().busy() && source_->next_creation() <= now) {
    const PacketRequest request = source_->take();
    payload_state_ = scramble(raw(request.id));
    start_packet(request, false);
  }
  if (packetizer().can_send()) {
    FlitBits bits;
    for (unsigned word = 0; word < fabric().packets.flit_words(); ++word) {
      bits[word] = scramble(payload_state_ += kGoldenRatio);
    }
    inject(next_flit(), bits);
  }
  if (packetizer().busy()) {
    return packetizer().can_send();
  }
  const Cycle next = source_->next_creation();
  if (next <= now + 1) {
    return true;
  }
  set_alarm(next);
  return false;
}

}  // namespace nocvp
