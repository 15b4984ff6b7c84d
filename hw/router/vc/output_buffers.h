#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "hw/router/router_parameters.h"
#include "hw/routing/routing.h"
#include "hw/state/ring_buffer.h"

namespace nocvp {

// A buffer for each VC of each output, between the switch and the link. Each link takes a flit a
// cycle, round-robin among the VCs that have one and a credit.
class OutputBuffers {
 public:
  OutputBuffers(unsigned ports, const RouterParameters& parameters)
      : vcs_(parameters.format.vcs),
        ports_(ports),
        channels_(std::size_t{ports} * vcs_, {RingBuffer<Flit>(parameters.output_buffer_flits),
                                              parameters.format.buffer_flits}) {}

  void push(PortId output, Flit flit) {
    channel(output, flit.vc()).flits.push(flit);
    update(output, flit.vc());
  }

  [[nodiscard]] unsigned credits(PortId output, VcId vc) const {
    return channel(output, vc).credits;
  }
  void set_credits(PortId output, VcId vc, unsigned credits) {
    channel(output, vc).credits = credits;
    update(output, vc);
  }

  // Calls `send` with the output and the flit for each one that leaves.
  template <class Send>
  void step(Send&& send) {
    for (const std::uint16_t index : members<std::uint16_t>(low_bits(ports_.size()))) {
      Port& port = ports_[index];
      if (port.sendable != 0) {
        const auto vc = static_cast<VcId>(round_robin(port.sendable, port.first_vc));
        port.first_vc = raw(vc) + 1;
        Channel& chosen = channel(PortId{index}, vc);
        const Flit flit = chosen.flits.pop();
        set_credits(PortId{index}, vc, chosen.credits - 1);
        send(PortId{index}, flit);
      }
    }
  }

  [[nodiscard]] unsigned buffered_flits(PortId output, VcId vc) const {
    return channel(output, vc).flits.size();
  }
  [[nodiscard]] bool is_at_rest(unsigned all_credits) const {
    return std::all_of(channels_.begin(), channels_.end(), [&](const Channel& channel) {
      return channel.flits.empty() && channel.credits == all_credits;
    });
  }

  void visit_state(StateCodec& state) {
    for (Port& port : ports_) {
      state(port.sendable);
      port.first_vc = state.number(port.first_vc % vcs_);
    }
    for (Channel& each : channels_) {
      state(each.credits);
      each.flits.visit_state(state, [&](Flit& flit) { state.flit(flit); });
    }
  }

 private:
  struct Channel {
    RingBuffer<Flit> flits;
    unsigned credits = 0;
  };
  struct Port {
    VcMask sendable = 0;
    std::uint16_t first_vc = 0;
  };

  Channel& channel(PortId output, VcId vc) { return channels_[raw(output) * vcs_ + raw(vc)]; }
  [[nodiscard]] const Channel& channel(PortId output, VcId vc) const {
    return channels_[raw(output) * vcs_ + raw(vc)];
  }
  void update(PortId output, VcId vc) {
    const Channel& changed = channel(output, vc);
    VcMask& sendable = ports_[raw(output)].sendable;
    sendable &= ~bit(raw(vc));
    sendable |= changed.flits.empty() || changed.credits == 0 ? 0 : bit(raw(vc));
  }

  unsigned vcs_;
  std::vector<Port> ports_;
  std::vector<Channel> channels_;
};

}  // namespace nocvp
