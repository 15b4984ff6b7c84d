#include "hw/util/choices.h"
#include "platform/tools/verify/subject.h"

namespace nocvp {
namespace {

// A protected link between a sender with credits and a receiver that frees its slots when it likes.
// Each flit's payload is a sequence number, which wraps around.
class LinkSubject final : public Subject, FlitSink, CreditSink, WireErrors {
 public:
  LinkSubject(const Config& config, const LinkMaker& make_link)
      : links_(config.links),
        most_errors_(config.verify.errors),
        clock_(sc_core::sc_gen_unique_name("clock"),
               std::max(sc_core::sc_time(10, sc_core::SC_NS), sc_core::sc_get_time_resolution())),
        fabric_(clock_, {config.network.format.vcs, config.network.format.buffer_flits}),
        numbers_(1U << bits_for(std::max(fabric_.format.vcs * fabric_.format.buffer_flits,
                                         2 * links_.latency_cycles))),
        credits_(fabric_.format.vcs, fabric_.format.buffer_flits),
        held_(fabric_.format.vcs) {
    if (numbers_ > kMostMarks || links_.spare_wires != 0 || links_.half_width ||
        links_.protection == Protection::kNone) {
      throw InputError(config.where("verify.subject"),
                       "the link needs retransmission, no spare wires, under 32 slots in all VCs, "
                       "and under 16 cycles; change those keys");
    }
    const FaultyLinkSetup setup{NodeId{0}, PortId{0}, 2, links_, {}, 1};
    link_ = make_link ? make_link(sc_core::sc_gen_unique_name("link"), fabric_, setup)
                      : std::make_unique<ProtectedLink>(sc_core::sc_gen_unique_name("link"),
                                                        fabric_, setup);
    link_->attach_sender(*this, PortId{0}, 0);
    link_->attach_receiver(*this, PortId{0}, 0);
    link_->take_errors_from(*this);
    codec_.slots = {fabric_.packets.add({PacketId{0}, NodeId{0}, NodeId{1}, 1})};
    domain_ = &clock_;
    codec_.packets = &fabric_.packets;
    codec_.flit_sinks = {this};
    codec_.credit_sinks = {this};
    codec_.takes_payloads = true;
  }

  // The environment acts between the arrivals and the link's step, as a router does.
  void step() override {
    now_ += 1;
    fabric_.packets[codec_.slots[0]].holders =
        1U << 30;  // all flits share one record, which never ends
    clock_.begin_checked_cycle(now_);
    if (const std::optional<VcId> vc = choose_vc(credits_)) {
      Flit flit(codec_.slots[0], 0, true, NodeId{1}, *vc);
      flit.set_payload(sent_);
      link_->send(flit);
      tell("flit {} enters", sent_);
      sent_ = (sent_ + 1) % numbers_;
    }
    if (const std::optional<VcId> vc = choose_vc(held_)) {
      link_->return_credit(*vc);
      tell("the receiver frees a slot");
    }
    clock_.step_due();
    if (has_stopped()) {
      tell("the link stops");
    } else if (!clock_.has_work()) {
      check_rest();
    }
  }

  [[nodiscard]] Figures observe() const override {
    std::uint32_t pending = 0;
    for (unsigned number = received_; !has_stopped() && number != sent_;
         number = (number + 1) % numbers_) {
      pending |= bit(number);
    }
    return {pending, 1, static_cast<std::uint32_t>(link_->kept_flits()), has_stopped()};
  }
  [[nodiscard]] std::string bounds() const override {
    return fmt::format(
        "any number of flits at any times, over {} cycles into {} VCs of {}; {} detected errors in "
        "flits and feedback between two deliveries; a stop at {} errors in {} cycles",
        links_.latency_cycles, fabric_.format.vcs, fabric_.format.buffer_flits,
        most_errors_ ? fmt::format("up to {}", *most_errors_) : "any", links_.fail_stop_errors,
        links_.fail_stop_window_cycles);
  }
  [[nodiscard]] std::vector<std::string> properties() const override {
    return {"no overflow", "credits conserved",
            "each flit is delivered once and in order, or the link stops", "no missed wake-up"};
  }
  SignalSource* signals() override { return link_.get(); }

 private:
  [[nodiscard]] bool has_stopped() const { return link_->health().stopped != kNever; }

  // Chooses a VC whose count is not 0 and takes one from that count, or chooses none.
  static std::optional<VcId> choose_vc(std::vector<unsigned>& counts) {
    unsigned way = choose(1 + counts.size() - std::count(counts.begin(), counts.end(), 0));
    for (std::size_t vc = 0; way != 0 && vc < counts.size(); ++vc) {
      if (counts[vc] != 0 && --way == 0) {
        --counts[vc];
        return static_cast<VcId>(vc);
      }
    }
    return std::nullopt;
  }

  void check_rest() const {
    for (std::size_t vc = 0; vc < credits_.size(); ++vc) {
      if (credits_[vc] + held_[vc] != fabric_.format.buffer_flits) {
        throw Violation(sent_ == received_ ? "credits" : "order",
                        "the link is idle, but flits or credits are missing");
      }
    }
  }

  bool hits(const char* transfer) override {
    const bool is_hit = (!most_errors_ || errors_ < *most_errors_) && choose(2) == 1;
    if (is_hit) {
      errors_ += most_errors_ ? 1 : 0;
      tell("an error hits the {}", transfer);
    }
    return is_hit;
  }

  void receive_flit(PortId /*port*/, Flit flit) override {
    tell("flit {} arrives", flit.payload());
    if (flit.payload() != received_ || received_ == sent_) {
      throw Violation("order", fmt::format("flit {} has arrived, and the next in order is {}",
                                           flit.payload(), received_));
    }
    if (++held_[raw(flit.vc())] > fabric_.format.buffer_flits) {
      throw Violation("overflow", "a flit came to a full buffer");
    }
    received_ = (received_ + 1) % numbers_;
    errors_ = 0;
  }

  void receive_credit(PortId /*port*/, VcId vc) override {
    if (++credits_[raw(vc)] + held_[raw(vc)] > fabric_.format.buffer_flits) {
      throw Violation("credits", "the sender has a credit too many");
    }
  }

  void visit_state(StateCodec& state) override {
    if (state.flag(!state.is_loading() && has_stopped())) {
      return;
    }
    state(sent_, received_, errors_);
    for (std::size_t vc = 0; vc < credits_.size(); ++vc) {
      state(credits_[vc], held_[vc]);
    }
    clock_.visit_state_and_schedule(state);
    link_->visit_state(state);
  }

  LinkParameters links_;
  std::optional<std::uint64_t> most_errors_;
  ClockDomain clock_;
  Fabric fabric_;
  std::unique_ptr<ProtectedLink> link_;
  unsigned numbers_;
  unsigned sent_ = 0;
  unsigned received_ = 0;
  unsigned errors_ = 0;
  std::vector<unsigned> credits_;
  std::vector<unsigned> held_;
};

}  // namespace

std::unique_ptr<Subject> make_link_subject(const Config& config, const LinkMaker& make_link) {
  return std::make_unique<LinkSubject>(config, make_link);
}

}  // namespace nocvp
