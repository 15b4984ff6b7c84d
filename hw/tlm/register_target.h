#pragma once

#include <tlm_utils/simple_target_socket.h>

#include <cstdint>
#include <optional>
#include <systemc>
#include <tlm>

namespace nocvp {

// Answers a transaction that uses byte enables or streaming with the base protocol's error, and
// returns whether it did.
bool refuse_unless_plain(tlm::tlm_generic_payload& transaction);

// Fills in every attribute of a plain read or write.
void prepare_transaction(tlm::tlm_generic_payload& transaction, tlm::tlm_command command,
                         std::uint64_t address, void* data, unsigned bytes);

// The TLM-2.0 target side of a device whose registers are all `register_bytes` wide. An access has
// at most four bytes and reaches one register. A load may take part of it; a store must cover it.
class RegisterTarget {
 public:
  tlm_utils::simple_target_socket<RegisterTarget> socket{"socket"};

  explicit RegisterTarget(unsigned register_bytes);
  virtual ~RegisterTarget() = default;

 protected:
  // These return nothing, or false, where the device has no such register.
  [[nodiscard]] virtual std::optional<std::uint32_t> read_register(std::uint32_t offset) const = 0;
  virtual bool write_register(std::uint32_t offset, std::uint32_t value) = 0;
  // A device overrides this if a load changes it. A debugger calls only read_register().
  virtual std::optional<std::uint32_t> take_register(std::uint32_t offset) {
    return read_register(offset);
  }
  // Lets an aligned access of eight bytes reach two registers of four, the lower one first.
  void take_doublewords() { takes_doublewords_ = true; }

 private:
  void b_transport(tlm::tlm_generic_payload& transaction, sc_core::sc_time& delay);
  unsigned transport_dbg(tlm::tlm_generic_payload& transaction);
  [[nodiscard]] tlm::tlm_response_status load(tlm::tlm_generic_payload& transaction, bool is_debug);
  tlm::tlm_response_status store(const tlm::tlm_generic_payload& transaction);

  unsigned register_bytes_;
  bool takes_doublewords_ = false;
};

}  // namespace nocvp
