#pragma once

#include "hw/noc/packet.h"

namespace nocvp {

// The packets that a node has to send, oldest first. A source may make them up as they are taken,
// so that a queue that grows without end takes no memory.
class PacketSource {
 public:
  virtual ~PacketSource() = default;

  // Returns when the oldest packet was or will be created, or kNever. Whoever makes that earlier
  // must do so in Phase::kStimulus, and wake the interface.
  [[nodiscard]] virtual Cycle next_creation() const = 0;
  virtual PacketRequest take() = 0;
  // Tells the source when the tail of the packet that was taken last leaves the node: in this cycle
  // or a later one.
  virtual void tail_leaves(Cycle /*cycle*/) {}
};

}  // namespace nocvp
