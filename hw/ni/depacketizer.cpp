#include "hw/ni/depacketizer.h"

#include <cstring>

#include "hw/util/bits.h"

namespace nocvp {

Depacketizer::Depacketizer(const FlitFormat& format, unsigned planes)
    : buffers_(std::size_t{format.vcs} * planes), format_(format) {}

void Depacketizer::receive(Flit flit, VcId vc) {
  buffers_[raw(vc)].push_back(flit);
  if (flit.is_head()) {
    heads_.push_back(vc);
  }
}

std::optional<Flit> Depacketizer::next_flit() const {
  if (state_ == State::kWaiting || (state_ == State::kIdle && heads_.empty())) {
    return std::nullopt;
  }
  const std::deque<Flit>& buffer = buffers_[raw(state_ == State::kIdle ? heads_.front() : vc_)];
  return buffer.empty() ? std::nullopt : std::optional(buffer.front());
}

Depacketizer::Step Depacketizer::step(const FlitBits& bits) {
  if (state_ == State::kIdle) {
    vc_ = heads_.front();
    heads_.pop_front();
    state_ = State::kHeader;
  }
  std::deque<Flit>& buffer = buffers_[raw(vc_)];
  const Flit flit = buffer.front();
  if (flit.is_filler()) {
    buffer.pop_front();
    state_ = State::kIdle;
    return {{}, true};
  }
  if (state_ == State::kCopying) {
    buffer.pop_front();
    state_ = flit.is_tail() ? State::kIdle : State::kCopying;
    return {slice(flit, format_, kMessageHeaderBytes, kept_bytes_), true};
  }

  const FlitSlice part = slice(flit, format_, 0, kMessageHeaderBytes);
  std::memcpy(bytes_of(partial_header_) + part.in_part, bytes_of(bits), part.bytes);
  if (part.in_part + part.bytes == kMessageHeaderBytes) {
    header_ = partial_header_;
    state_ = State::kWaiting;
    if (part.bytes < format_.flit_bytes() || flit.is_tail()) {
      return {};  // the copy still needs this flit, for its first bytes or as its end
    }
  }
  buffer.pop_front();
  return {{}, true};
}

void Depacketizer::accept(std::uint32_t capacity) {
  kept_bytes_ = std::min(capacity, header_.bytes);
  state_ = State::kCopying;
}

}  // namespace nocvp
