#include "hw/vni/vni.h"

#include <cstring>
#include <utility>

#include "hw/kernel/picoseconds.h"

namespace nocvp {

Vni::Vni(const sc_core::sc_module_name& name, ClockDomain& clock, NodeId node,
         const VniParameters& parameters)
    : sc_module(name),
      Clocked(clock, Phase::kInterface),
      RegisterTarget(sizeof(std::uint32_t)),
      node_(node),
      buffer_bytes_(parameters.buffer_bytes),
      input_(buffer_bytes_),
      output_(buffer_bytes_, 8e6 / parameters.line_mbps / in_picoseconds(clock.period())),
      next_frame_(buffer_bytes_ + sizeof(std::uint32_t)) {}

bool Vni::step(Cycle now) {
  while (frames_in.size() != 0 && frames_in->next_arrival() <= now) {
    Frame frame = frames_in->take();
    ++counts_.offered;
    if ((control_ & VNI_CONTROL_RX_ON) != 0 && input_.add(std::move(frame))) {
      ++counts_.accepted;
    } else {
      ++counts_.dropped;
      sticky_status_ |= VNI_STATUS_RX_OVERRUN;
    }
  }
  if (output_.step(now)) {
    sticky_status_ |= VNI_STATUS_TX_DONE;
  }
  update_interrupt();
  set_alarm(next_event());
  return false;
}

Cycle Vni::next_event() const {
  return std::min(frames_in.size() != 0 ? frames_in->next_arrival() : kNever,
                  output_.next_departure());
}

std::uint32_t Vni::status() const {
  const bool has_ended = frames_in.size() == 0 || frames_in->has_ended();
  const std::uint32_t when_empty = has_ended ? VNI_STATUS_RX_ENDED : 0;
  return sticky_status_ | (input_.empty() ? when_empty : std::uint32_t{VNI_STATUS_RX_READY});
}

std::uint32_t Vni::received_word(std::uint32_t offset) const {
  std::uint32_t word = 0;
  if (!input_.empty() && offset < input_.oldest().size()) {
    std::memcpy(&word, &input_.oldest()[offset],
                std::min(sizeof word, input_.oldest().size() - offset));
  }
  return word;
}

std::optional<std::uint32_t> Vni::read_register(std::uint32_t offset) const {
  if (offset - VNI_RX_DATA < buffer_bytes_) {
    return received_word(offset - VNI_RX_DATA);
  }
  switch (offset) {
    case VNI_CONTROL: return control_;
    case VNI_STATUS: return status();
    case VNI_IRQ_ENABLE: return irq_enable_;
    case VNI_BUFFER_BYTES: return buffer_bytes_;
    case VNI_RX_BYTES: return input_.empty() ? 0 : input_.oldest().size();
    case VNI_RX_DROPPED: return counts_.dropped;
    case VNI_TX_FREE: return output_.free_bytes();
    default: return std::nullopt;
  }
}

bool Vni::write_register(std::uint32_t offset, std::uint32_t value) {
  if (offset - VNI_TX_DATA < buffer_bytes_) {
    std::memcpy(&next_frame_[offset - VNI_TX_DATA], &value, sizeof value);
    return true;
  }
  switch (offset) {
    case VNI_CONTROL: control_ = value & VNI_CONTROL_RX_ON; break;
    case VNI_STATUS: sticky_status_ &= ~value; break;
    case VNI_IRQ_ENABLE: irq_enable_ = value; break;
    case VNI_RX_RELEASE:
      if (!input_.empty()) {
        input_.release();
      }
      break;
    case VNI_TX_SEND: send(value); break;
    default: return false;
  }
  update_interrupt();
  return true;
}

void Vni::send(std::uint32_t bytes) {
  if (bytes == 0 || bytes > output_.free_bytes()) {
    ++counts_.refused;
    sticky_status_ |= VNI_STATUS_TX_REFUSED;
    return;
  }
  const Frame frame(next_frame_.begin(), next_frame_.begin() + bytes);
  const Cycle departure = output_.add(bytes, clock().now());
  ++counts_.sent;
  for (int sink = 0; sink < frames_out.size(); ++sink) {
    frames_out[sink]->put(node_, departure, frame);
  }
  wake();
}

void Vni::update_interrupt() {
  signals_changed(clock().now());
  const bool high = (status() & irq_enable_) != 0;
  if (std::exchange(interrupt_high_, high) != high) {
    interrupt->set_high_from(high ? clock().now() + 1 : kNever);
  }
}

std::vector<Signal> Vni::signals() const {
  const unsigned byte_bits = bits_for(buffer_bytes_);
  return {{"", "irq"},
          {"", "rx_bytes", byte_bits, true},
          {"", "tx_bytes", byte_bits, true},
          {"", "frames_in", 64, true},
          {"", "frames_dropped", 64, true},
          {"", "frames_out", 64, true}};
}

void Vni::sample(Cycle /*now*/, std::uint64_t* values) const {
  *values++ = interrupt_high_ ? 1 : 0;
  *values++ = buffer_bytes_ - input_.free_bytes();
  *values++ = buffer_bytes_ - output_.free_bytes();
  *values++ = counts_.accepted;
  *values++ = counts_.dropped;
  *values = counts_.sent;
}

}  // namespace nocvp
