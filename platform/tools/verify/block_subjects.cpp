#include <deque>

#include "hw/ni/depacketizer.h"
#include "hw/ni/packetizer.h"
#include "hw/util/choices.h"
#include "platform/tools/verify/subject.h"

namespace nocvp {
namespace {

// The subject `buffer`: in each cycle the front flit may leave, and any payload may enter if there
// is room.
class BufferSubject final : public Subject {
 public:
  explicit BufferSubject(const Config& config)
      : slots_(config.network.format.buffer_flits),
        payloads_(config.verify.payloads),
        buffer_(slots_) {}

  void step() override {
    now_ += 1;
    if (buffer_.size() != given_.size() || buffer_.full() != (given_.size() == slots_)) {
      throw Violation("order", "the buffer has lost count");
    }
    if (!buffer_.empty() && choose(2) == 1) {
      tell("payload {} leaves", buffer_.front());
      if (buffer_.pop() != given_.front()) {
        throw Violation("order", "that is not the oldest");
      }
      given_.pop_front();
    }
    if (const unsigned way = buffer_.full() ? 0 : choose(1 + payloads_); way != 0) {
      tell("payload {} comes", way - 1);
      buffer_.push(way - 1);
      given_.push_back(way - 1);
    }
  }

  [[nodiscard]] Figures observe() const override {
    return {0, 1, static_cast<std::uint32_t>(buffer_.size())};
  }
  [[nodiscard]] std::string bounds() const override {
    return fmt::format("{} slots, {} kinds of payload, and any order of reads and writes", slots_,
                       payloads_);
  }
  [[nodiscard]] std::vector<std::string> properties() const override {
    return {"no overflow", "nothing lost, doubled or reordered"};
  }

 private:
  void visit_state(StateCodec& state) override {
    state.list(given_, [&](unsigned& payload) { state(payload); });
    buffer_.visit_state(
        state, [&](unsigned& payload) { state(payload); }, true);
  }

  unsigned slots_;
  unsigned payloads_;
  RingBuffer<unsigned> buffer_;
  std::deque<unsigned> given_;
};

// A packetizer that feeds a depacketizer under credits. Firmware takes its time to accept a
// message.
class NiSubject final : public Subject {
 public:
  explicit NiSubject(const Config& config)
      : bounds_(config.verify),
        format_{config.network.format.vcs, config.network.format.buffer_flits,
                8 * kMessageHeaderBytes},
        packetizer_(format_, config.ni.interleaves),
        depacketizer_(format_),
        table_(64),
        next_flits_(bounds_.in_flight) {
    if (bounds_.in_flight == 0 || bounds_.in_flight > kMostMarks) {
      throw InputError(config.where("verify.in_flight"),
                       "this subject has no finite bound without it; give 1 to {} messages",
                       kMostMarks);
    }
    for (std::uint64_t id = 0; id < bounds_.in_flight; ++id) {
      codec_.slots.push_back(table_.add({PacketId{id}}));
    }
    codec_.packets = &table_;
  }

  void step() override {
    now_ += 1;
    const unsigned free = lowest_bit(~std::uint64_t{pending_});
    if (const unsigned way = packetizer_.has_room() && free < bounds_.in_flight
                                 ? choose(1 + bounds_.packet_flits.size())
                                 : 0;
        way != 0) {
      table_[codec_.slots[free]].flits = bounds_.packet_flits[way - 1];
      packetizer_.start(codec_.slots[free], NodeId{0}, bounds_.packet_flits[way - 1]);
      pending_ |= bit(free);
      tell("message {} starts, with {} flits", free, bounds_.packet_flits[way - 1]);
    }
    take_a_flit();
    if (packetizer_.can_send()) {
      const Flit flit = packetizer_.send();
      depacketizer_.receive(flit);
      if (depacketizer_.buffered_flits(flit.vc()) > format_.buffer_flits) {
        throw Violation("overflow", "a flit came to a full buffer");
      }
    }
    for (const VcId vc : members<VcId>(low_bits(format_.vcs))) {
      if (packetizer_.credits(vc) + depacketizer_.buffered_flits(vc) != format_.buffer_flits) {
        throw Violation("credits", "credits and flits do not add up to the buffer");
      }
    }
  }

  [[nodiscard]] Figures observe() const override {
    unsigned fullest = 0;
    for (const VcId vc : members<VcId>(low_bits(format_.vcs))) {
      fullest = std::max(fullest, depacketizer_.buffered_flits(vc));
    }
    return {pending_, 1, fullest};
  }
  [[nodiscard]] std::string bounds() const override {
    return fmt::format(
        "any number of messages of {} flits, {} at a time; firmware accepts each within {} cycles",
        fmt::join(bounds_.packet_flits, " or "), bounds_.in_flight, bounds_.stall_cycles);
  }
  [[nodiscard]] std::vector<std::string> properties() const override {
    return {"no overflow", "credits conserved", "nothing lost, doubled or reordered",
            "every message is delivered"};
  }
  [[nodiscard]] std::string name_of_mark(unsigned mark) const override {
    return fmt::format("message {}", mark);
  }

 private:
  void take_a_flit() {
    if (depacketizer_.state() == Depacketizer::State::kWaiting) {
      waited_cycles_ =
          waited_cycles_ < bounds_.stall_cycles && choose(2) == 1 ? waited_cycles_ + 1 : 0;
      if (waited_cycles_ == 0) {
        depacketizer_.accept(0);
      }
    }
    const std::optional<Flit> flit = depacketizer_.next_flit();
    if (!flit || !depacketizer_.step({}).freed) {
      return;
    }
    packetizer_.receive_credit(flit->vc());
    const auto id = static_cast<unsigned>(raw(table_[flit->packet()].id));
    if (flit->index() != next_flits_[id]++ || (pending_ & bit(id)) == 0) {
      throw Violation("order",
                      fmt::format("flit {} of message {} is out of turn", flit->index(), id));
    }
    if (flit->is_tail()) {
      next_flits_[id] = 0;
      pending_ &= ~bit(id);
      tell("message {} is in memory", id);
    }
  }

  void visit_state(StateCodec& state) override {
    state(pending_, waited_cycles_);
    if (state.is_loading()) {
      std::fill(next_flits_.begin(), next_flits_.end(), 0);
    }
    for (const unsigned id : members<unsigned>(pending_)) {
      state(table_[state.slots[id]].flits, next_flits_[id]);
    }
    packetizer_.visit_state(state, format_.vcs);
    depacketizer_.visit_state(state);
  }

  VerifyConfig bounds_;
  FlitFormat format_;
  Packetizer packetizer_;
  Depacketizer depacketizer_;
  PacketTable table_;
  std::vector<unsigned> next_flits_;
  std::uint32_t pending_ = 0;
  unsigned waited_cycles_ = 0;
};

}  // namespace

std::unique_ptr<Subject> make_buffer_subject(const Config& config) {
  return std::make_unique<BufferSubject>(config);
}
std::unique_ptr<Subject> make_ni_subject(const Config& config) {
  return std::make_unique<NiSubject>(config);
}

}  // namespace nocvp
