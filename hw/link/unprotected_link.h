#pragma once

#include "hw/link/delay_line.h"
#include "hw/link/faulty_link.h"

namespace nocvp {

// A link with no check: errors go through. A packet whose header is hit, or that meets dead wires,
// goes on as if nothing had happened, and its destination discards it. Credits are never hit.
class UnprotectedLink final : public FaultyLink {
 public:
  // `when_dead` is the reason for which dead wires drop a packet.
  UnprotectedLink(const sc_core::sc_module_name& name, Fabric& fabric, const FaultyLinkSetup& setup,
                  DropReason when_dead = DropReason::kDeadLink);

  void send(Flit flit) override;
  void return_credit(VcId vc) override { post_credit(vc, credit_cycles()); }
  bool step(Cycle now) override;

  [[nodiscard]] std::vector<Signal> signals() const override;
  void sample(Cycle now, std::uint64_t* values) const override;

 private:
  void damage(Flit& flit, Cycle now);
  [[nodiscard]] bool header_differs(Flit flit, const WireBits& sent,
                                    const WireBits& received) const;

  DropReason when_dead_;
  DelayLine<Flit> entering_;
  Cycle last_transfer_ = kNever;
  Cycle last_hit_ = kNever;
};

}  // namespace nocvp
