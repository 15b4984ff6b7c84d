// This file holds the part of DmaNi that firmware sees.

#include <algorithm>

#include "hw/ni/dma_ni.h"
#include "hw/ni/ni_registers.h"

namespace nocvp {

std::optional<std::uint32_t> DmaNi::read_register(std::uint32_t offset) const {
  const std::vector<NodeId>& pes = setup_.pe_nodes;
  switch (offset) {
    case NI_NODE: return raw(node());
    case NI_NODE_COUNT: return setup_.grid.nodes();
    case NI_WIDTH: return setup_.grid.width;
    case NI_HEIGHT: return setup_.grid.height;
    case NI_FLIT_BITS: return fabric().format.flit_bits;
    case NI_MAX_BYTES: return max_message_bytes(fabric().format);
    case NI_RAM_BYTES: return setup_.ram_bytes;
    case NI_PE_COUNT: return pes.size();
    case NI_PE_RANK: return std::lower_bound(pes.begin(), pes.end(), node()) - pes.begin();
    case NI_PE_SELECT: return settings_.pe_select;
    case NI_PE_NODE: return settings_.pe_select < pes.size() ? raw(pes[settings_.pe_select]) : ~0U;
    case NI_STATUS: return status();
    case NI_IRQ_ENABLE: return settings_.irq_enable;
    case NI_ERROR: return error_;
    case NI_CLASS_COUNT: return fabric().class_count();
    case NI_TX_CLASS: return settings_.tx_class;
    case NI_TX_NODE: return settings_.tx_node;
    case NI_TX_TAG: return settings_.tx_tag;
    case NI_TX_ADDRESS: return settings_.tx_address;
    case NI_TX_BYTES: return settings_.tx_bytes;
    case NI_TX_REACHABLE:
      return settings_.tx_node < setup_.grid.nodes() && can_reach(NodeId{settings_.tx_node}) ? 1
                                                                                             : 0;
    case NI_TX_FAILURES: return messages_refused_ + messages_given_up_;
    case NI_TX_UNSETTLED: return unsettled_messages_;
    case NI_RX_NODE: return depacketizer_.header().source;
    case NI_RX_TAG: return depacketizer_.header().tag;
    case NI_RX_BYTES: return depacketizer_.header().bytes;
    case NI_RX_ADDRESS: return settings_.rx_address;
    case NI_TX_START:
    case NI_RX_START: return 0;
    default: return std::nullopt;
  }
}

bool DmaNi::write_register(std::uint32_t offset, std::uint32_t value) {
  switch (offset) {
    case NI_PE_SELECT: settings_.pe_select = value; break;
    case NI_STATUS: sticky_status_ &= ~value; break;
    case NI_IRQ_ENABLE: settings_.irq_enable = value; break;
    case NI_TX_CLASS: settings_.tx_class = value; break;
    case NI_TX_NODE: settings_.tx_node = value; break;
    case NI_TX_TAG: settings_.tx_tag = value; break;
    case NI_TX_ADDRESS: settings_.tx_address = value; break;
    case NI_TX_BYTES: settings_.tx_bytes = value; break;
    case NI_TX_START: record_outcome(start_sending()); break;
    case NI_RX_ADDRESS: settings_.rx_address = value; break;
    case NI_RX_START: record_outcome(start_receiving(value)); break;
    default: return false;
  }
  update_interrupt();
  return true;
}

std::uint32_t DmaNi::status() const {
  const Depacketizer::State receiving = depacketizer_.state();
  return sticky_status_ | (sending_ ? NI_STATUS_TX_BUSY : 0) |
         (receiving == Depacketizer::State::kWaiting ? NI_STATUS_RX_WAITING : 0) |
         (receiving == Depacketizer::State::kCopying && !discarding_ ? NI_STATUS_RX_BUSY : 0);
}

bool DmaNi::in_ram(std::uint32_t address, std::uint32_t bytes) const {
  return bytes == 0 || std::uint64_t{address - setup_.ram_base} + bytes <= setup_.ram_bytes;
}

std::uint32_t DmaNi::start_sending() {
  if (sending_) {
    return NI_ERROR_BUSY;
  }
  if (settings_.tx_node >= setup_.grid.nodes()) {
    return NI_ERROR_NO_SUCH_NODE;
  }
  if (settings_.tx_class >= fabric().class_count()) {
    return NI_ERROR_NO_SUCH_CLASS;
  }
  if (settings_.tx_bytes > max_message_bytes(fabric().format)) {
    return NI_ERROR_TOO_LONG;
  }
  if (!in_ram(settings_.tx_address, settings_.tx_bytes)) {
    return NI_ERROR_OUTSIDE_RAM;
  }
  sending_ =
      Transfer{{static_cast<std::uint16_t>(settings_.tx_node),
                static_cast<std::uint16_t>(raw(node())), settings_.tx_bytes, settings_.tx_tag},
               settings_.tx_address,
               clock().now() + 1,
               static_cast<ClassId>(settings_.tx_class)};
  sticky_status_ &= ~NI_STATUS_TX_DONE;
  wake();
  return NI_ERROR_NONE;
}

std::uint32_t DmaNi::start_receiving(std::uint32_t capacity) {
  if (!waiting_message()) {
    return NI_ERROR_NO_MESSAGE;
  }
  if (!in_ram(settings_.rx_address, std::min(capacity, depacketizer_.header().bytes))) {
    return NI_ERROR_OUTSIDE_RAM;
  }
  receive_address_ = settings_.rx_address;
  depacketizer_.accept(capacity);
  --unread_messages_;
  sticky_status_ &= ~(NI_STATUS_RX_DONE | NI_STATUS_RX_FAILED);
  wake();
  return NI_ERROR_NONE;
}

void DmaNi::record_outcome(std::uint32_t error) {
  error_ = error;
  if (error != NI_ERROR_NONE) {
    sticky_status_ |= NI_STATUS_ERROR;
  }
}

}  // namespace nocvp
