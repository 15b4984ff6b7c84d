#include "hw/bridge/master_adapter.h"

#include "hw/memory/memory_system.h"
#include "hw/tlm/register_target.h"

namespace nocvp {

MasterAdapter::MasterAdapter(const sc_core::sc_module_name& name, MemoryNode& memory_node)
    : sc_module(name),
      Clocked(memory_node.system().fabric().clock, Phase::kStimulus),
      BlockMover(memory_node) {
  socket.register_b_transport(this, &MasterAdapter::b_transport);
}

void MasterAdapter::b_transport(tlm::tlm_generic_payload& transaction, sc_core::sc_time& delay) {
  if (refuse_unless_plain(transaction)) {
    return;
  }
  const std::uint32_t bytes =
      transaction.is_read() || transaction.is_write() ? transaction.get_data_length() : 0;
  if (transaction.get_address() > (std::uint64_t{1} << 32) - bytes) {
    transaction.set_response_status(tlm::TLM_ADDRESS_ERROR_RESPONSE);
    return;
  }
  sc_core::wait(std::exchange(delay, sc_core::SC_ZERO_TIME));
  turn_.lock();
  const End memory{static_cast<std::uint32_t>(transaction.get_address())};
  const End buffer{0, 0, transaction.get_data_ptr()};
  waiting_job_ = transaction.is_read() ? Job{memory, buffer, bytes} : Job{buffer, memory, bytes};
  first_cycle_ = clock().next_for_outside();
  wake_from_outside();
  sc_core::wait(ended_);
  transaction.set_response_status(has_failed() ? tlm::TLM_ADDRESS_ERROR_RESPONSE
                                               : tlm::TLM_OK_RESPONSE);
  turn_.unlock();
}

bool MasterAdapter::step(Cycle now) {
  if (waiting_job_ && now >= first_cycle_) {
    start(*waiting_job_, now);
    waiting_job_.reset();
  }
  return waiting_job_.has_value();
}

}  // namespace nocvp
