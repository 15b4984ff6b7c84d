#include "hw/pe/ram.h"

#include <algorithm>

#include "hw/tlm/register_target.h"

namespace nocvp {

Ram::Ram(const sc_core::sc_module_name& name, std::uint32_t bytes)
    : sc_module(name), bytes_(bytes) {
  socket.register_b_transport(this, &Ram::b_transport);
  socket.register_transport_dbg(this, &Ram::transport_dbg);
  socket.register_get_direct_mem_ptr(this, &Ram::get_direct_mem_ptr);
}

void Ram::b_transport(tlm::tlm_generic_payload& transaction, sc_core::sc_time& /*delay*/) {
  if (refuse_unless_plain(transaction)) {
    return;
  }
  const std::uint64_t address = transaction.get_address();
  if (address >= bytes_.size() || transaction.get_data_length() > bytes_.size() - address) {
    transaction.set_response_status(tlm::TLM_ADDRESS_ERROR_RESPONSE);
    return;
  }
  transport_dbg(transaction);
  transaction.set_dmi_allowed(true);
  transaction.set_response_status(tlm::TLM_OK_RESPONSE);
}

unsigned Ram::transport_dbg(tlm::tlm_generic_payload& transaction) {
  const std::uint64_t address = std::min<std::uint64_t>(transaction.get_address(), bytes_.size());
  const auto length = static_cast<unsigned>(
      std::min<std::uint64_t>(transaction.get_data_length(), bytes_.size() - address));
  if (transaction.is_read()) {
    std::copy_n(bytes_.data() + address, length, transaction.get_data_ptr());
  } else if (transaction.is_write()) {
    std::copy_n(transaction.get_data_ptr(), length, bytes_.data() + address);
  }
  return length;
}

bool Ram::get_direct_mem_ptr(tlm::tlm_generic_payload& /*transaction*/, tlm::tlm_dmi& dmi) {
  dmi.set_dmi_ptr(bytes_.data());
  dmi.set_start_address(0);
  dmi.set_end_address(bytes_.size() - 1);
  dmi.allow_read_write();
  return true;
}

}  // namespace nocvp
