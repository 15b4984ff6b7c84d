#pragma once

#include <tlm_utils/multi_passthrough_initiator_socket.h>
#include <tlm_utils/simple_target_socket.h>

#include <systemc>
#include <tlm>
#include <vector>

#include "hw/pe/memory_map.h"

namespace nocvp {

// A target that gives way to any other in its range, and so has no socket to be bound.
class SpareTarget {
 public:
  virtual ~SpareTarget() = default;
  virtual void transport(tlm::tlm_generic_payload& transaction) = 0;
  virtual unsigned debug_transport(tlm::tlm_generic_payload& transaction) const = 0;
};

// A TLM-2.0 address decoder with no delay. A target sees addresses relative to its range.
class Bus final : public sc_core::sc_module {
 public:
  tlm_utils::simple_target_socket<Bus> socket{"socket"};

  explicit Bus(const sc_core::sc_module_name& name);

  // These two throw std::invalid_argument if the range is empty, wraps round or overlaps a mapped
  // one.
  void require_free(AddressRange range) const;
  void map(AddressRange range, tlm::tlm_target_socket<>& target);
  // Keeps targets out of a range that the processor serves by another way.
  void reserve(AddressRange range) { reserved_.push_back(range); }
  // Maps the one spare target, which is absent if a mapped or reserved range overlaps its own.
  void map_unless_taken(AddressRange range, SpareTarget& target) {
    spare_range_ = range;
    spare_ = &target;
  }

 private:
  // Returns the target's index and makes the address relative, or returns -1.
  int decode(tlm::tlm_generic_payload& transaction) const;
  // Does the same for the spare target, and returns whether the address is its.
  bool decode_spare(tlm::tlm_generic_payload& transaction) const;

  void b_transport(tlm::tlm_generic_payload& transaction, sc_core::sc_time& delay);
  unsigned transport_dbg(tlm::tlm_generic_payload& transaction);
  bool get_direct_mem_ptr(tlm::tlm_generic_payload& transaction, tlm::tlm_dmi& dmi);

  tlm_utils::multi_passthrough_initiator_socket<Bus> targets_{"targets"};
  std::vector<AddressRange> ranges_;
  std::vector<AddressRange> reserved_;
  AddressRange spare_range_;
  SpareTarget* spare_ = nullptr;
};

}  // namespace nocvp
