#pragma once

#include <tlm_utils/peq_with_get.h>
#include <tlm_utils/simple_initiator_socket.h>
#include <tlm_utils/simple_target_socket.h>

#include <map>

#include "hw/bridge/message_port.h"

namespace nocvp {

// Carries an initiator's reads and writes over the network to the TargetBridge of another node. It
// takes blocking and non-blocking transport, and any number of transactions at once. It needs its
// port to itself.
class InitiatorBridge final : public sc_core::sc_module {
 public:
  tlm_utils::simple_target_socket<InitiatorBridge> socket{"socket"};

  InitiatorBridge(const sc_core::sc_module_name& name, MessagePort& port, NodeId target);

 private:
  struct Open {
    tlm::tlm_generic_payload& transaction;
    sc_core::sc_event* answered;  // the event to notify, or null for a non-blocking call
    bool is_refused = false;      // whether it is unsent, and only awaits its turn for an answer
  };

  void b_transport(tlm::tlm_generic_payload& transaction, sc_core::sc_time& delay);
  tlm::tlm_sync_enum nb_transport_fw(tlm::tlm_generic_payload& transaction, tlm::tlm_phase& phase,
                                     sc_core::sc_time& delay);
  // Returns whether it has given the transaction an error.
  bool refuse(tlm::tlm_generic_payload& transaction) const;
  // Returns false if the transaction is refused and no earlier one is open, so that it has ended.
  bool begin(Open open);
  void send_request(const tlm::tlm_generic_payload& transaction);
  void answer_oldest();
  void send_due_requests();
  [[noreturn]] void take_responses();
  [[noreturn]] void return_responses();

  MessagePort& port_;
  NodeId target_;
  std::deque<Open> open_;  // responses come in the order of the requests
  // These three serve non-blocking transport.
  tlm_utils::peq_with_get<tlm::tlm_generic_payload> requests_{"requests"};
  tlm_utils::peq_with_get<tlm::tlm_generic_payload> responses_{"responses"};
  sc_core::sc_event response_ended_;
};

// Hands the transactions of any InitiatorBridge to a target, one at a time. It needs its port to
// itself.
class TargetBridge final : public sc_core::sc_module {
 public:
  tlm_utils::simple_initiator_socket<TargetBridge> socket{"socket"};

  TargetBridge(const sc_core::sc_module_name& name, MessagePort& port);

 private:
  [[noreturn]] void serve();
  [[nodiscard]] Message respond(Message request);

  MessagePort& port_;
};

}  // namespace nocvp
