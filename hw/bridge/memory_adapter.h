#pragma once

#include <tlm_utils/simple_initiator_socket.h>

#include <deque>
#include <systemc>

#include "hw/memory/memory_node.h"

namespace nocvp {

// Puts any TLM-2.0 target in the place of a node's memory. It calls the target from a thread, for
// one access after the other. Accesses overlap if the target adds a delay, and do not if it waits.
class MemoryAdapter final : public sc_core::sc_module, public ForeignMemory {
 public:
  tlm_utils::simple_initiator_socket<MemoryAdapter> socket{"socket"};

  MemoryAdapter(const sc_core::sc_module_name& name, MemoryNode& node);

  void serve(MemoryAccess access, Cycle now) override;
  bool transfer(bool writes, std::uint32_t offset, unsigned char* data, unsigned bytes,
                bool is_debug) override;

 private:
  void start_of_simulation() override;
  [[noreturn]] void call_target();

  MemoryNode& node_;
  std::deque<std::pair<MemoryAccess, Cycle>> requests_;
  sc_core::sc_event requested_;
  sc_core::sc_time delay_;
};

}  // namespace nocvp
