#include "hw/pe/bus.h"

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>

namespace nocvp {

Bus::Bus(const sc_core::sc_module_name& name) : sc_module(name) {
  socket.register_b_transport(this, &Bus::b_transport);
  socket.register_transport_dbg(this, &Bus::transport_dbg);
  socket.register_get_direct_mem_ptr(this, &Bus::get_direct_mem_ptr);
}

void Bus::require_free(AddressRange range) const {
  if (range.bytes == 0 || range.base + (range.bytes - 1) < range.base) {
    throw std::invalid_argument(
        fmt::format("{}: {} bytes at {:#x} are no range of addresses below 2^32", name(),
                    range.bytes, range.base));
  }
  std::vector<AddressRange> taken = ranges_;
  taken.insert(taken.end(), reserved_.begin(), reserved_.end());
  for (const AddressRange& other : taken) {
    if (other.overlaps(range)) {
      throw std::invalid_argument(
          fmt::format("{}: the range {:#x} to {:#x} overlaps {:#x} to {:#x}", name(), range.base,
                      range.base + range.bytes - 1, other.base, other.base + other.bytes - 1));
    }
  }
}

void Bus::map(AddressRange range, tlm::tlm_target_socket<>& target) {
  require_free(range);
  ranges_.push_back(range);
  targets_.bind(target);
}

int Bus::decode(tlm::tlm_generic_payload& transaction) const {
  for (std::size_t index = 0; index < ranges_.size(); ++index) {
    if (ranges_[index].contains(transaction.get_address())) {
      transaction.set_address(transaction.get_address() - ranges_[index].base);
      return static_cast<int>(index);
    }
  }
  return -1;
}

bool Bus::decode_spare(tlm::tlm_generic_payload& transaction) const {
  const auto takes_its_place = [&](const AddressRange& other) {
    return other.overlaps(spare_range_);
  };
  if (!spare_range_.contains(transaction.get_address()) ||
      std::any_of(ranges_.begin(), ranges_.end(), takes_its_place) ||
      std::any_of(reserved_.begin(), reserved_.end(), takes_its_place)) {
    return false;
  }
  transaction.set_address(transaction.get_address() - spare_range_.base);
  return true;
}

void Bus::b_transport(tlm::tlm_generic_payload& transaction, sc_core::sc_time& delay) {
  if (const int target = decode(transaction); target >= 0) {
    targets_[target]->b_transport(transaction, delay);
  } else if (decode_spare(transaction)) {
    spare_->transport(transaction);
  } else {
    transaction.set_response_status(tlm::TLM_ADDRESS_ERROR_RESPONSE);
  }
}

unsigned Bus::transport_dbg(tlm::tlm_generic_payload& transaction) {
  if (const int target = decode(transaction); target >= 0) {
    return targets_[target]->transport_dbg(transaction);
  }
  return decode_spare(transaction) ? spare_->debug_transport(transaction) : 0;
}

bool Bus::get_direct_mem_ptr(tlm::tlm_generic_payload& transaction, tlm::tlm_dmi& dmi) {
  const int target = decode(transaction);
  if (target < 0) {
    dmi.set_start_address(transaction.get_address());
    dmi.set_end_address(transaction.get_address());
    return false;
  }
  const bool granted = targets_[target]->get_direct_mem_ptr(transaction, dmi);
  const AddressRange& range = ranges_[target];
  dmi.set_start_address(range.base + dmi.get_start_address());
  dmi.set_end_address(range.base + std::min<sc_dt::uint64>(dmi.get_end_address(), range.bytes - 1));
  return granted;
}

}  // namespace nocvp
