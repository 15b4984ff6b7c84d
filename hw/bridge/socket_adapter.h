#pragma once

#include <tlm_utils/simple_initiator_socket.h>
#include <tlm_utils/simple_target_socket.h>

#include <systemc>
#include <tlm>

namespace nocvp {

// Gives a target socket of any kind and width the plain socket of 32 bits that a PE's bus takes. On
// a little-endian host a transaction is the same at every width, so it passes unchanged.
template <unsigned kBusBits>
class SocketAdapter final : public sc_core::sc_module {
 public:
  tlm_utils::simple_target_socket<SocketAdapter> socket{"socket"};

  SocketAdapter(const sc_core::sc_module_name& name,
                tlm::tlm_base_target_socket_b<kBusBits>& target)
      : sc_module(name) {
    socket.register_b_transport(this, &SocketAdapter::b_transport);
    socket.register_transport_dbg(this, &SocketAdapter::transport_dbg);
    to_target_.bind(target);
  }

 private:
  void b_transport(tlm::tlm_generic_payload& transaction, sc_core::sc_time& delay) {
    to_target_->b_transport(transaction, delay);
  }
  unsigned transport_dbg(tlm::tlm_generic_payload& transaction) {
    return to_target_->transport_dbg(transaction);
  }

  tlm_utils::simple_initiator_socket<SocketAdapter, kBusBits> to_target_{"to_target"};
};

}  // namespace nocvp
