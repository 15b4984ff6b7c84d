#pragma once

#include <cstdint>
#include <systemc>
#include <vector>

#include "hw/noc/ids.h"

namespace nocvp {

// The outer side of a VNI is these two interfaces. A frame is the bytes that a MAC layer carries.
using Frame = std::vector<std::uint8_t>;

class FrameSource : public virtual sc_core::sc_interface {
 public:
  // Returns the cycle in which the next frame has come whole, or kNever if none is in sight.
  // Whoever makes that earlier must do so in Phase::kStimulus, and wake the VNI.
  [[nodiscard]] virtual Cycle next_arrival() const = 0;
  virtual Frame take() = 0;
  // Returns whether no frame will ever come again.
  [[nodiscard]] virtual bool has_ended() const { return next_arrival() == kNever; }
};

class FrameSink : public virtual sc_core::sc_interface {
 public:
  // The VNI calls this as firmware sends the frame. `departure` is the later cycle in which its
  // last byte will have left.
  virtual void put(NodeId node, Cycle departure, const Frame& frame) = 0;
};

}  // namespace nocvp
