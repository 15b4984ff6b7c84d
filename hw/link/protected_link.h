#pragma once

#include <array>
#include <memory>
#include <optional>

#include "hw/link/delay_line.h"
#include "hw/link/error_counter.h"
#include "hw/link/faulty_link.h"
#include "hw/link/link_receiver.h"
#include "hw/link/retransmitter.h"
#include "hw/link/wire_map.h"

namespace nocvp {

// A link tells its listeners, in Phase::kLink, that it has stopped for good.
class StopListener : public virtual sc_core::sc_interface {
 public:
  virtual void link_stopped(NodeId node, PortId output) = 0;
};

// One direction of a link that checks, retransmits, reconfigures and fail-stops; docs/faults.md
// gives its rules. Once stopped, it drops what it is sent and returns the credits, and gives each
// worm that it has cut a tail. So the routers on both sides free their buffers and VCs in the usual
// way.
class ProtectedLink : public FaultyLink, public StopListener {
 public:
  // Bind this to the link of the other direction, and to whoever changes the routing.
  sc_core::sc_port<StopListener, 0, sc_core::SC_ZERO_OR_MORE_BOUND> stopped{"stopped"};

  ProtectedLink(const sc_core::sc_module_name& name, Fabric& fabric, const FaultyLinkSetup& setup);

  void send(Flit flit) override;
  void return_credit(VcId vc) override;
  bool step(Cycle now) override;

  // The other direction has stopped. The news takes the link's latency.
  void link_stopped(NodeId node, PortId output) override;

  // Returns whether the link has been trying in vain for several round trips.
  [[nodiscard]] bool is_stalled() const;
  // Returns whether it has been trying in vain for long, and will neither mend nor stop.
  [[nodiscard]] bool tries_for_ever() const;

  // The model checker uses these. The state covers only a link that has not stopped and has no
  // spare wires.
  void take_errors_from(WireErrors& errors);
  void visit_state(StateCodec& state);
  [[nodiscard]] std::size_t kept_flits() const { return sender_.kept_flits(); }

  [[nodiscard]] std::vector<Signal> signals() const override;
  void sample(Cycle now, std::uint64_t* values) const override;
  [[nodiscard]] Cycle next_unannounced_change(Cycle now) const override;

 protected:
  struct FlitFrame {
    Retransmitter::Transfer transfer;
    std::unique_ptr<WireBits> wrong_bits;  // what came off the wires, if that is not what went on
  };

  // The link's latest events, which the waveform shows.
  struct Activity {
    Cycle sent = kNever;
    Retransmitter::Transfer transfer;
    PacketId packet{};
    Cycle accepted = kNever;
    Cycle flit_error = kNever;
    Cycle feedback_error = kNever;
  };

  // These make the transfers, in the order of a step. They are in protected_link.cpp.
  void begin_step(Cycle now);
  void note_transfer(const Retransmitter::Transfer& transfer, Cycle now);
  void forget_acknowledged(unsigned flits, Cycle now);
  void launch_feedback(Cycle now);
  void launch_flit(Cycle now);
  void land_flit(Cycle now);
  void land_feedback(Cycle now);
  void hand_credits(VcId vc, unsigned count);
  [[nodiscard]] bool has_work() const;
  [[nodiscard]] unsigned shown_state(Cycle now) const;

  // These react to errors, and are in protected_link_recovery.cpp. The first two return the number
  // of errors within the window.
  unsigned note_flit_error(Flit flit, Cycle now);
  unsigned note_feedback_error(Cycle now);
  void count_flit_error(Flit flit, Cycle now);
  [[nodiscard]] bool calls_for_stop(unsigned errors) const;
  void finish_wire_test(Cycle now);
  void stop(Cycle now);
  bool step_stopped();
  void drop(Flit flit);
  [[nodiscard]] std::uint64_t cycles_without_progress() const;

  LinkParameters parameters_;
  DelayLine<Flit> entering_flits_;
  DelayLine<VcId> entering_credits_;
  Retransmitter sender_;
  WireMap wire_map_;
  DelayLine<FlitFrame> flits_on_wires_;
  LinkReceiver receiver_;
  FaultyWires feedback_wires_;
  DelayLine<std::optional<Feedback>> feedback_on_wires_;  // an entry is empty if it was hit
  ErrorCounter flit_errors_;
  ErrorCounter feedback_errors_;

  std::array<std::uint16_t, kMaxVcs> credits_heard_{};
  std::array<unsigned, kMaxVcs> credits_owed_{};  // the credits due to the sending router
  bool feedback_is_news_ = false;
  Cycle wires_free_{};
  Cycle test_end_ = kNever;
  unsigned errors_since_test_ = 0;
  Cycle stop_from_ = kNever;
  Cycle last_progress_{};
  Activity activity_;
};

}  // namespace nocvp
