#include "hw/bridge/tlm_bridges.h"

#include <cstring>

#include "hw/tlm/register_target.h"

namespace nocvp {
namespace {

// A request's tag is its TLM command, and the data of a write follows this header. A response's tag
// is its status plus kStatusOffset, and it carries the data of a read.
struct RequestHeader {
  std::uint32_t address_low = 0;
  std::uint32_t address_high = 0;
  std::uint32_t bytes = 0;
};

constexpr int kStatusOffset = 8;

}  // namespace

InitiatorBridge::InitiatorBridge(const sc_core::sc_module_name& name, MessagePort& port,
                                 NodeId target)
    : sc_module(name), port_(port), target_(target) {
  port.reserve_for(*this);
  socket.register_b_transport(this, &InitiatorBridge::b_transport);
  socket.register_nb_transport_fw(this, &InitiatorBridge::nb_transport_fw);
  SC_HAS_PROCESS(InitiatorBridge);
  SC_THREAD(take_responses);
  SC_THREAD(return_responses);
  SC_METHOD(send_due_requests);
  sensitive << requests_.get_event();
}

bool InitiatorBridge::refuse(tlm::tlm_generic_payload& transaction) const {
  if (transaction.get_data_length() > port_.max_bytes() - sizeof(RequestHeader)) {
    transaction.set_response_status(tlm::TLM_BURST_ERROR_RESPONSE);
    return true;
  }
  return refuse_unless_plain(transaction);
}

void InitiatorBridge::b_transport(tlm::tlm_generic_payload& transaction, sc_core::sc_time& delay) {
  wait(std::exchange(delay, sc_core::SC_ZERO_TIME));
  sc_core::sc_event answered;
  if (begin({transaction, &answered})) {
    wait(answered);
  }
}

tlm::tlm_sync_enum InitiatorBridge::nb_transport_fw(tlm::tlm_generic_payload& transaction,
                                                    tlm::tlm_phase& phase,
                                                    sc_core::sc_time& delay) {
  if (phase == tlm::END_RESP) {
    response_ended_.notify(delay);
    return tlm::TLM_COMPLETED;
  }
  if (phase != tlm::BEGIN_REQ) {
    return tlm::TLM_ACCEPTED;
  }
  if (transaction.has_mm()) {
    transaction.acquire();
  }
  requests_.notify(transaction, delay);
  phase = tlm::END_REQ;
  return tlm::TLM_UPDATED;
}

void InitiatorBridge::send_due_requests() {
  while (tlm::tlm_generic_payload* const transaction = requests_.get_next_transaction()) {
    if (!begin({*transaction, nullptr})) {
      responses_.notify(*transaction);
    }
  }
}

bool InitiatorBridge::begin(Open open) {
  open.is_refused = refuse(open.transaction);
  if (!open.is_refused) {
    send_request(open.transaction);
  } else if (open_.empty()) {
    return false;
  }
  open_.push_back(open);
  return true;
}

void InitiatorBridge::send_request(const tlm::tlm_generic_payload& transaction) {
  const RequestHeader header{half_of(transaction.get_address(), false),
                             half_of(transaction.get_address(), true),
                             transaction.get_data_length()};
  Message request{target_,
                  static_cast<std::uint16_t>(transaction.get_command()),
                  {bytes_of(header), bytes_of(header) + sizeof header}};
  if (transaction.is_write()) {
    request.data.insert(request.data.end(), transaction.get_data_ptr(),
                        transaction.get_data_ptr() + header.bytes);
  }
  port_.send(std::move(request));
}

// The base protocol allows one response at a time.
void InitiatorBridge::return_responses() {
  while (true) {
    tlm::tlm_generic_payload* const transaction = responses_.get_next_transaction();
    if (transaction == nullptr) {
      wait(responses_.get_event());
      continue;
    }
    const bool is_counted = transaction->has_mm();
    tlm::tlm_phase phase = tlm::BEGIN_RESP;
    sc_core::sc_time delay = sc_core::SC_ZERO_TIME;
    if (socket->nb_transport_bw(*transaction, phase, delay) == tlm::TLM_ACCEPTED) {
      wait(response_ended_);
    } else {
      wait(delay);
    }
    if (is_counted) {
      transaction->release();
    }
  }
}

void InitiatorBridge::take_responses() {
  while (true) {
    const Message response = port_.receive();
    if (response.node != target_ || open_.empty()) {
      continue;
    }
    tlm::tlm_generic_payload& transaction = open_.front().transaction;
    std::copy_n(response.data.begin(),
                std::min<std::size_t>(response.data.size(), transaction.get_data_length()),
                transaction.get_data_ptr());
    transaction.set_response_status(
        static_cast<tlm::tlm_response_status>(response.tag - kStatusOffset));
    do {
      answer_oldest();
    } while (!open_.empty() && open_.front().is_refused);
  }
}

void InitiatorBridge::answer_oldest() {
  if (open_.front().answered != nullptr) {
    open_.front().answered->notify();
  } else {
    responses_.notify(open_.front().transaction);
  }
  open_.pop_front();
}

TargetBridge::TargetBridge(const sc_core::sc_module_name& name, MessagePort& port)
    : sc_module(name), port_(port) {
  port.reserve_for(*this);
  SC_HAS_PROCESS(TargetBridge);
  SC_THREAD(serve);
}

void TargetBridge::serve() {
  while (true) {
    port_.send(respond(port_.receive()));
  }
}

Message TargetBridge::respond(Message request) {
  RequestHeader header;
  std::memcpy(bytes_of(header), request.data.data(), std::min(request.data.size(), sizeof header));
  const bool is_write = request.tag == tlm::TLM_WRITE_COMMAND;
  if (request.tag > tlm::TLM_IGNORE_COMMAND || header.bytes > port_.max_bytes() ||
      request.data.size() != sizeof header + (is_write ? header.bytes : 0)) {
    return {request.node, tlm::TLM_COMMAND_ERROR_RESPONSE + kStatusOffset, {}};
  }
  std::vector<std::uint8_t> data(request.data.begin() + sizeof header, request.data.end());
  data.resize(header.bytes);
  tlm::tlm_generic_payload transaction;
  prepare_transaction(transaction, static_cast<tlm::tlm_command>(request.tag),
                      with_half(header.address_low, true, header.address_high), data.data(),
                      header.bytes);
  sc_core::sc_time delay = sc_core::SC_ZERO_TIME;
  socket->b_transport(transaction, delay);
  wait(delay);
  data.resize(transaction.is_read() && transaction.is_response_ok() ? header.bytes : 0);
  return {request.node,
          static_cast<std::uint16_t>(transaction.get_response_status() + kStatusOffset),
          std::move(data)};
}

}  // namespace nocvp
