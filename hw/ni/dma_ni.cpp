#include "hw/ni/dma_ni.h"

#include <cstring>

#include "hw/ni/ni_registers.h"

namespace nocvp {

DmaNi::DmaNi(const sc_core::sc_module_name& name, Fabric& fabric, const DmaNiSetup& setup)
    : NetworkInterface(name, fabric, setup.node),
      RegisterTarget(sizeof(std::uint32_t)),
      setup_(setup),
      depacketizer_(fabric.format) {}

void DmaNi::receive_flit(PortId /*port*/, Flit flit) {
  record_arrival(flit);
  if (fabric().packets[flit.packet()].is_message) {
    depacketizer_.receive(flit);
    unread_messages_ += flit.is_head() ? 1 : 0;
    last_message_activity_ = clock().now();
    wake();
  } else {
    consume(flit);
  }
}

void DmaNi::set_high_from(Cycle cycle) {
  pe_halted_ = cycle != kNever;
  wake();
}

bool DmaNi::step(Cycle now) {
  send_step(now);
  receive_step(now);
  update_interrupt();
  signals_changed(now);
  return packetizer().can_send() || depacketizer_.next_flit().has_value();
}

void DmaNi::send_step(Cycle now) {
  if (!sending_) {
    return;
  }
  const MessageHeader& header = sending_->header;
  const unsigned flit_bytes = fabric().format.flit_bytes();
  if (!packetizer().busy()) {
    const PacketId id{raw(setup_.first_packet) + messages_sent_++ * setup_.grid.nodes()};
    start_packet(
        {id, node(), NodeId{header.destination}, message_flits(header.bytes, flit_bytes), now},
        true);
  }
  if (!packetizer().can_send()) {
    return;
  }
  const Flit flit = next_flit();
  FlitBits bits{};
  const FlitSlice head = slice(flit, flit_bytes, 0, kMessageHeaderBytes);
  std::memcpy(bytes_of(bits), bytes_of(header) + head.in_part, head.bytes);
  const FlitSlice body = slice(flit, flit_bytes, kMessageHeaderBytes, header.bytes);
  access_memory(tlm::TLM_READ_COMMAND, sending_->address + body.in_part,
                bytes_of(bits) + body.in_flit, body.bytes);
  inject(flit, bits);
  last_message_activity_ = now;
  if (flit.is_tail()) {
    sending_.reset();
    sticky_status_ |= NI_STATUS_TX_DONE;
  }
}

void DmaNi::receive_step(Cycle now) {
  if (const std::optional<Flit> flit = depacketizer_.next_flit()) {
    FlitBits bits;
    fabric().packets.get_bits(*flit, bits);
    const Depacketizer::Step step = depacketizer_.step(bits);
    access_memory(tlm::TLM_WRITE_COMMAND, receive_address_ + step.body.in_part,
                  bytes_of(bits) + step.body.in_flit, step.body.bytes);
    if (step.freed) {
      consume(*flit);
    }
    if (depacketizer_.state() == Depacketizer::State::kIdle) {
      sticky_status_ |= NI_STATUS_RX_DONE;
    }
    last_message_activity_ = now;
  }
  if (pe_halted_ && waiting_message()) {
    depacketizer_.accept(0);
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

std::vector<Signal> DmaNi::signals() const {
  static const StateNames states{"receive", {"idle", "header", "wait_firmware", "copy"}};
  const FlitFormat& format = fabric().format;
  std::vector<Signal> signals = NetworkInterface::signals();
  signals.push_back({"", "rx_state", 2, false, &states});
  signals.push_back(
      {"", "rx_occupancy", bits_for(std::uint64_t{format.vcs} * format.buffer_flits), true});
  return signals;
}

void DmaNi::sample(Cycle now, std::uint64_t* values) const {
  NetworkInterface::sample(now, values);
  values[kSampleWords] = raw(depacketizer_.state());
  values[kSampleWords + 1] = depacketizer_.buffered_flits();
}

}  // namespace nocvp
