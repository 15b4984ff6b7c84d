#include "hw/ni/dma_ni.h"

#include <cstring>

#include "hw/ni/access_queue.h"
#include "hw/ni/ni_registers.h"

namespace nocvp {

DmaNi::DmaNi(const sc_core::sc_module_name& name, Fabric& fabric, const DmaNiSetup& setup)
    : NetworkInterface(name, fabric, setup.node, setup.parameters, true),
      RegisterTarget(sizeof(std::uint32_t)),
      setup_(setup),
      depacketizer_(fabric.format, fabric.planes),
      credits_kept_(fabric.plane_vcs()) {
  if (setup.accesses != nullptr) {
    setup.accesses->connect(*this);
  }
}

void DmaNi::set_high_from(Cycle cycle) {
  pe_halted_ = cycle != kNever;
  wake();
}

bool DmaNi::step(Cycle now) {
  send_step(now);
  receive_step(now);
  return_credits();
  note_transport_news();
  update_interrupt();
  return plan_sending(now) || depacketizer_.next_flit().has_value();
}

std::optional<PacketRequest> DmaNi::waiting_packet() const {
  if (!sending_ || sending_->taken) {
    return std::nullopt;
  }
  const MessageHeader& header = sending_->header;
  PacketRequest packet{PacketId{raw(setup_.first_packet) + messages_sent_ * setup_.grid.nodes()},
                       node(), NodeId{header.destination},
                       message_flits(header.bytes, fabric().format), sending_->created};
  packet.message_class = sending_->message_class;
  return packet;
}

void DmaNi::visit_waiting(const std::function<void(const PacketRequest&)>& visit) const {
  if (const std::optional<PacketRequest> request = waiting_packet()) {
    visit(*request);
  }
  if (setup_.accesses != nullptr) {
    setup_.accesses->visit_waiting(visit);
  }
}

Cycle DmaNi::next_message() const {
  return lane_ == 0 && sending_ && !sending_->taken ? sending_->created : kNever;
}

Cycle DmaNi::next_access() const {
  return setup_.accesses != nullptr && (lane_ == 1) == setup_.parameters.has_access_lane
             ? setup_.accesses->next_creation()
             : kNever;
}

Cycle DmaNi::next_creation() const { return std::min(next_message(), next_access()); }

PacketRequest DmaNi::take_packet() {
  took_access_ = next_access() <= next_message();
  if (took_access_) {
    return setup_.accesses->take();
  }
  const PacketRequest request = waiting_packet().value();
  sending_->taken = true;
  ++messages_sent_;
  return request;
}

void DmaNi::fill_payload(Flit flit, FlitBits& bits) {
  if (fabric().packets[flit.packet()].is_access) {
    setup_.accesses->fill(flit, fabric().format, bits);
    return;
  }
  const MessageHeader& header = sending_->header;
  bits = {};
  const FlitSlice head = slice(flit, fabric().format, 0, kMessageHeaderBytes);
  std::memcpy(bytes_of(bits), bytes_of(header) + head.in_part, head.bytes);
  const FlitSlice body = slice(flit, fabric().format, kMessageHeaderBytes, header.bytes);
  access_memory(tlm::TLM_READ_COMMAND, sending_->address + body.in_part,
                bytes_of(bits) + body.in_flit, body.bytes);
  if (flit.is_tail()) {
    end_sending();
  }
  last_message_activity_ = clock().now();
}

void DmaNi::packet_refused() {
  if (took_access_) {
    return;
  }
  ++messages_refused_;
  sticky_status_ |= NI_STATUS_TX_FAILED;
  end_sending();
}

void DmaNi::end_sending() {
  sending_.reset();
  sticky_status_ |= NI_STATUS_TX_DONE;
}

void DmaNi::note_transport_news() {
  if (transport() == nullptr) {
    return;
  }
  if (std::exchange(messages_given_up_, transport()->packets_given_up()) !=
      transport()->packets_given_up()) {
    sticky_status_ |= NI_STATUS_TX_FAILED;
  }
  if (std::exchange(unsettled_messages_, transport()->store().unreceived()) != 0 &&
      unsettled_messages_ == 0) {
    sticky_status_ |= NI_STATUS_TX_SETTLED;
  }
}

void DmaNi::deliver(Flit flit) {
  const VcId vc = fabric().plane_vc_of(flit);
  if (!fabric().packets[flit.packet()].is_message) {
    return_credit(vc);
    consume(flit);
    return;
  }
  depacketizer_.receive(flit, vc);
  ++credits_kept_[raw(vc)];
  unread_messages_ += flit.is_head() ? 1 : 0;
  last_message_activity_ = clock().now();
  wake();
}

void DmaNi::receive_step(Cycle now) {
  if (const std::optional<Flit> flit = depacketizer_.next_flit()) {
    const bool was_copying = depacketizer_.state() == Depacketizer::State::kCopying;
    const bool lost = fabric().packets[flit->packet()].doomed();
    FlitBits bits;
    fabric().packets.get_bits(*flit, bits);
    const Depacketizer::Step step = depacketizer_.step(bits);
    access_memory(tlm::TLM_WRITE_COMMAND, receive_address_ + step.body.in_part,
                  bytes_of(bits) + step.body.in_flit, step.body.bytes);
    if (step.freed) {
      consume(*flit);
    }
    // Firmware never sees a message that is known to be lost by the end of its header.
    if (lost && !was_copying && depacketizer_.state() != Depacketizer::State::kHeader) {
      --unread_messages_;
      discard_waiting_message();
    } else if (depacketizer_.state() == Depacketizer::State::kIdle &&
               !std::exchange(discarding_, false)) {
      sticky_status_ |= NI_STATUS_RX_DONE | (lost ? NI_STATUS_RX_FAILED : 0);
    }
    last_message_activity_ = now;
  }
  if (pe_halted_) {
    discard_waiting_message();
  }
}

void DmaNi::discard_waiting_message() {
  if (waiting_message()) {
    depacketizer_.accept(0);
    discarding_ = true;
  }
}

// While the network drains for a change of routing, it must not wait for firmware. The interface
// then takes flits beyond its buffers.
void DmaNi::return_credits() {
  const bool takes_all =
      fabric().admission.held || (setup_.accesses != nullptr && setup_.accesses->awaits_replies());
  for (unsigned index = 0; index < credits_kept_.size(); ++index) {
    const auto vc = static_cast<VcId>(index);
    const unsigned kept = takes_all ? 0 : depacketizer_.buffered_flits(vc);
    for (; credits_kept_[index] > kept; --credits_kept_[index]) {
      return_credit(vc);
    }
  }
}

void DmaNi::access_memory(tlm::tlm_command command, std::uint32_t address, unsigned char* data,
                          unsigned bytes) {
  if (bytes == 0) {
    return;
  }
  sc_core::sc_time delay = sc_core::SC_ZERO_TIME;
  prepare_transaction(transaction_, command, address, data, bytes);
  memory->b_transport(transaction_, delay);
  if (transaction_.is_response_error()) {
    throw ModelError(*this, clock().now(),
                     fmt::format("DMA at {:#x}: {}", address, transaction_.get_response_string()));
  }
}

void DmaNi::update_interrupt() {
  const bool high = (status() & settings_.irq_enable) != 0;
  if (high != interrupt_high_) {
    interrupt_high_ = high;
    interrupt->set_high_from(high ? clock().now() + 1 : kNever);
  }
}

std::optional<MessageHeader> DmaNi::waiting_message() const {
  return depacketizer_.state() == Depacketizer::State::kWaiting
             ? std::optional(depacketizer_.header())
             : std::nullopt;
}

std::optional<MessageHeader> DmaNi::message_being_sent() const {
  return sending_ ? std::optional(sending_->header) : std::nullopt;
}

void DmaNi::add_signals(std::vector<Signal>& signals) const {
  static const StateNames states{"receive", {"idle", "header", "wait_firmware", "copy"}};
  signals.push_back({"", "rx_state", 2, false, &states});
  signals.push_back({"", "rx_occupancy", 32, true});
}

void DmaNi::sample_added(std::uint64_t* values) const {
  values[0] = raw(depacketizer_.state());
  values[1] = 0;
  for (unsigned vc = 0; vc < fabric().plane_vcs(); ++vc) {
    values[1] += depacketizer_.buffered_flits(static_cast<VcId>(vc));
  }
}

}  // namespace nocvp
