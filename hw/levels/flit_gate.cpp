#include "hw/levels/flit_gate.h"

#include "hw/levels/packet_network.h"

namespace nocvp {

FlitGate::FlitGate(const sc_core::sc_module_name& name, Fabric& fabric, PacketNetwork& network)
    : sc_module(name),
      Clocked(fabric.clock, Phase::kLink),

      network_(network),
      credits_(fabric.format.buffer_flits) {}

void FlitGate::send(Flit flit) {
  network_.take_flit(flit);
  unpaid_.push_back(flit);
  wake();
}

void FlitGate::return_credit(VcId /*vc*/) {
  ++credits_;
  wake();
}

void FlitGate::deliver(PacketSlot slot) {
  arrived_.push_back(slot);
  wake();
}

bool FlitGate::step(Cycle now) {
  Cycle due = kNever;
  for (; !unpaid_.empty(); unpaid_.pop_front(), due = kNever) {
    const unsigned index = std::min(unpaid_.front().index(), pace_.flits - 1);
    due = pace_.head + (pace_.tail - pace_.head) * index / std::max(pace_.flits - 1, 1U);
    if (due > now) {
      break;
    }
    sender_->receive_credit(kInterfacePort, unpaid_.front().vc());
  }
  set_alarm(due);
  return feed();
}

// Returns whether the next cycle may bring a further flit.
bool FlitGate::feed() {
  if (arrived_.empty() || credits_ == 0) {
    return false;
  }
  if (const std::optional<Flit> flit = network_.give_flit(arrived_.front(), fed_flits_)) {
    fed_flits_ = flit->is_tail() ? 0 : fed_flits_ + 1;
    if (flit->is_tail()) {
      arrived_.pop_front();
    }
    --credits_;
    receiver_->receive_flit(kInterfacePort, *flit);
  }
  return !arrived_.empty();
}

}  // namespace nocvp
