#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <vector>

#include "hw/noc/packet.h"

#include "hw/ni/message.h"
#include "hw/state/state_codec.h"

namespace nocvp {

// Turns the flits of interleaved packets back into messages: one at a time, in the order in which
// their heads came, and a flit a cycle. After a header it waits for accept(). Its buffers then
// fill, and the missing credits hold the rest of the message in the network. A filler ends a
// message early.
class Depacketizer {
 public:
  enum class State : std::uint8_t { kIdle, kHeader, kWaiting, kCopying };

  struct Step {
    FlitSlice body;      // the bytes of the flit to store
    bool freed = false;  // whether the flit has left its buffer
  };

  explicit Depacketizer(const FlitFormat& format, unsigned planes = 1);

  // With several planes, a VC is named by its Fabric::plane_vc_of().
  void receive(Flit flit, VcId vc);
  void receive(Flit flit) { receive(flit, flit.vc()); }

  // Returns the flit that step() would work on, if it has work.
  [[nodiscard]] std::optional<Flit> next_flit() const;
  // `bits` is the payload of next_flit().
  Step step(const FlitBits& bits);

  // Lets the waiting message through; its bytes from `capacity` on are thrown away.
  void accept(std::uint32_t capacity);

  [[nodiscard]] State state() const { return state_; }
  // Returns the header of the message that waits, is being copied, or was copied last.
  [[nodiscard]] const MessageHeader& header() const { return header_; }
  [[nodiscard]] unsigned buffered_flits(VcId vc) const { return buffers_[raw(vc)].size(); }

  // The state leaves out the contents of the messages.
  void visit_state(StateCodec& state) {
    state(state_);
    if (state_ != State::kIdle) {
      state(vc_);
    }
    state.list(heads_, [&](VcId& vc) { state(vc); });
    for (std::deque<Flit>& buffer : buffers_) {
      state.list(buffer, [&](Flit& flit) { state.flit(flit); });
    }
  }

 private:
  // The interface bounds these buffers, by the credits that it returns.
  std::vector<std::deque<Flit>> buffers_;
  std::deque<VcId> heads_;
  FlitFormat format_;
  State state_ = State::kIdle;
  VcId vc_{};
  MessageHeader partial_header_;
  MessageHeader header_;
  std::uint32_t kept_bytes_ = 0;
};

}  // namespace nocvp
