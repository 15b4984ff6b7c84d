#include "hw/tlm/register_target.h"

#include <cstring>

namespace nocvp {

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "nocvp needs a little-endian host");

bool refuse_unless_plain(tlm::tlm_generic_payload& transaction) {
  if (transaction.get_byte_enable_ptr() != nullptr) {
    transaction.set_response_status(tlm::TLM_BYTE_ENABLE_ERROR_RESPONSE);
    return true;
  }
  if (transaction.get_streaming_width() < transaction.get_data_length()) {
    transaction.set_response_status(tlm::TLM_BURST_ERROR_RESPONSE);
    return true;
  }
  return false;
}

void prepare_transaction(tlm::tlm_generic_payload& transaction, tlm::tlm_command command,
                         std::uint64_t address, void* data, unsigned bytes) {
  transaction.set_command(command);
  transaction.set_address(address);
  transaction.set_data_ptr(static_cast<unsigned char*>(data));
  transaction.set_data_length(bytes);
  transaction.set_streaming_width(bytes);
  transaction.set_byte_enable_ptr(nullptr);
  transaction.set_dmi_allowed(false);
  transaction.set_response_status(tlm::TLM_INCOMPLETE_RESPONSE);
}

RegisterTarget::RegisterTarget(unsigned register_bytes) : register_bytes_(register_bytes) {
  socket.register_b_transport(this, &RegisterTarget::b_transport);
  socket.register_transport_dbg(this, &RegisterTarget::transport_dbg);
}

// A debugger may read, which changes nothing. It may not write.
unsigned RegisterTarget::transport_dbg(tlm::tlm_generic_payload& transaction) {
  const unsigned bytes = std::min<unsigned>(transaction.get_data_length(), sizeof(std::uint32_t));
  tlm::tlm_generic_payload part;
  prepare_transaction(part, tlm::TLM_READ_COMMAND, transaction.get_address(),
                      transaction.get_data_ptr(), bytes);
  return transaction.is_read() && load(part, true) == tlm::TLM_OK_RESPONSE ? bytes : 0;
}

void RegisterTarget::b_transport(tlm::tlm_generic_payload& transaction, sc_core::sc_time& delay) {
  if (refuse_unless_plain(transaction)) {
    return;
  }
  if (takes_doublewords_ && transaction.get_data_length() == 8 &&
      transaction.get_address() % 8 == 0) {
    tlm::tlm_generic_payload half;
    for (unsigned offset = 0; offset < 8 && (offset == 0 || half.is_response_ok()); offset += 4) {
      prepare_transaction(half, transaction.get_command(), transaction.get_address() + offset,
                          transaction.get_data_ptr() + offset, 4);
      b_transport(half, delay);
    }
    transaction.set_response_status(half.get_response_status());
  } else if (transaction.is_read()) {
    transaction.set_response_status(load(transaction, false));
  } else if (transaction.is_write()) {
    transaction.set_response_status(store(transaction));
  } else {
    transaction.set_response_status(tlm::TLM_OK_RESPONSE);
  }
}

tlm::tlm_response_status RegisterTarget::load(tlm::tlm_generic_payload& transaction,
                                              bool is_debug) {
  const auto offset = static_cast<std::uint32_t>(transaction.get_address());
  const unsigned skipped_bytes = offset % register_bytes_;
  if (skipped_bytes + transaction.get_data_length() > sizeof(std::uint32_t)) {
    return tlm::TLM_BURST_ERROR_RESPONSE;
  }
  const std::optional<std::uint32_t> value =
      is_debug ? read_register(offset - skipped_bytes) : take_register(offset - skipped_bytes);
  if (!value) {
    return tlm::TLM_ADDRESS_ERROR_RESPONSE;
  }
  const std::uint32_t part = *value >> (8 * skipped_bytes);
  std::memcpy(transaction.get_data_ptr(), &part, transaction.get_data_length());
  return tlm::TLM_OK_RESPONSE;
}

tlm::tlm_response_status RegisterTarget::store(const tlm::tlm_generic_payload& transaction) {
  const auto offset = static_cast<std::uint32_t>(transaction.get_address());
  const unsigned bytes = transaction.get_data_length();
  if (offset % register_bytes_ != 0 || bytes < register_bytes_ || bytes > sizeof(std::uint32_t)) {
    return tlm::TLM_BURST_ERROR_RESPONSE;
  }
  std::uint32_t value = 0;
  std::memcpy(&value, transaction.get_data_ptr(), bytes);
  return write_register(offset, value) ? tlm::TLM_OK_RESPONSE : tlm::TLM_ADDRESS_ERROR_RESPONSE;
}

}  // namespace nocvp
