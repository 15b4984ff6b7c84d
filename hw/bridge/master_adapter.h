#pragma once

#include <tlm_utils/simple_target_socket.h>

#include <optional>
#include <systemc>

#include "hw/memory/block_mover.h"

namespace nocvp {

// Lets a TLM-2.0 initiator read and write the memories that its tile can reach. b_transport waits
// until the access has ended, so the initiator must call it from a thread.
class MasterAdapter final : public sc_core::sc_module, public Clocked, public BlockMover {
 public:
  tlm_utils::simple_target_socket<MasterAdapter> socket{"socket"};

  MasterAdapter(const sc_core::sc_module_name& name, MemoryNode& memory_node);

  bool step(Cycle now) override;

 private:
  void b_transport(tlm::tlm_generic_payload& transaction, sc_core::sc_time& delay);
  void finished() override { ended_.notify(clock().period()); }

  sc_core::sc_mutex turn_{"turn"};
  sc_core::sc_event ended_;
  std::optional<Job> waiting_job_;
  Cycle first_cycle_{};
};

}  // namespace nocvp
