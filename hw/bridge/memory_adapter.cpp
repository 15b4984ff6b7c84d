#include "hw/bridge/memory_adapter.h"

#include <algorithm>

#include "hw/memory/memory_system.h"
#include "hw/tlm/register_target.h"

namespace nocvp {

MemoryAdapter::MemoryAdapter(const sc_core::sc_module_name& name, MemoryNode& node)
    : sc_module(name), node_(node) {
  node.replace_memory(*this);
  for (const SharedRange& shared : node.system().plan().ranges) {
    if (!shared.ram_address &&
        std::count(shared.nodes.begin(), shared.nodes.end(), node.id()) != 0) {
      node.system().store(shared).stop_checking();
    }
  }
  SC_HAS_PROCESS(MemoryAdapter);
  SC_THREAD(call_target);
}

// The target gets its share of the images and of the programs' segments.
void MemoryAdapter::start_of_simulation() {
  const MemoryPlan& plan = node_.system().plan();
  for (MemoryPlan::Contents contents : plan.contents) {
    const SharedRange& shared = *plan.range_at(contents.address);
    for (std::uint32_t done = 0; done < contents.bytes.size();) {
      const std::uint32_t address = contents.address + done;
      const auto bytes = static_cast<std::uint32_t>(
          std::min<std::size_t>(shared.span_at(address), contents.bytes.size() - done));
      if (shared.node_at(address) == node_.id() &&
          !transfer(true, shared.offset_in_node(address), &contents.bytes[done], bytes, true)) {
        throw ModelError(
            *this, Cycle{0},
            fmt::format("the target must take the contents at {:#x} by transport_dbg", address));
      }
      done += bytes;
    }
  }
}

void MemoryAdapter::serve(MemoryAccess access, Cycle now) {
  requests_.emplace_back(std::move(access), now);
  requested_.notify(sc_core::SC_ZERO_TIME);
}

bool MemoryAdapter::transfer(bool writes, std::uint32_t offset, unsigned char* data, unsigned bytes,
                             bool is_debug) {
  tlm::tlm_generic_payload transaction;
  prepare_transaction(transaction, writes ? tlm::TLM_WRITE_COMMAND : tlm::TLM_READ_COMMAND, offset,
                      data, bytes);
  if (is_debug) {
    return socket->transport_dbg(transaction) == bytes;
  }
  socket->b_transport(transaction, delay_);
  return transaction.is_response_ok();
}

void MemoryAdapter::call_target() {
  while (true) {
    wait(requested_);
    for (; !requests_.empty(); requests_.pop_front()) {
      auto& [access, arrival] = requests_.front();
      delay_ = sc_core::SC_ZERO_TIME;
      node_.perform(access);
      node_.answer_later(std::move(access), arrival, delay_);
    }
  }
}

}  // namespace nocvp
