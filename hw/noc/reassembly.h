#pragma once

#include <vector>

#include "hw/noc/flit.h"

namespace nocvp {

// Puts flits that travel alone back in order. A packet has one destination, so the interfaces of a
// chip can share one store, and find a packet in it by its slot.
class Reassembly {
 public:
  // Returns all the packet's flits once this was the last to come, and else null. They stay valid
  // until the next call.
  const std::vector<Flit>* add(Flit flit, unsigned packet_flits) {
    if (raw(flit.packet()) >= packets_.size()) {
      packets_.resize(raw(flit.packet()) + 1);
    }
    Partial& packet = packets_[raw(flit.packet())];
    packet.flits.resize(packet_flits);
    packet.flits[flit.index()] = flit;
    if (++packet.arrived != packet_flits) {
      return nullptr;
    }
    packet.arrived = 0;
    return &packet.flits;
  }

 private:
  struct Partial {
    std::vector<Flit> flits;
    unsigned arrived = 0;
  };

  std::vector<Partial> packets_;
};

}  // namespace nocvp
