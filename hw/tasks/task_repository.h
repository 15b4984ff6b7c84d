#pragma once

#include <cstdint>
#include <systemc>
#include <vector>

#include "hw/noc/topology.h"
#include "hw/tlm/register_target.h"

namespace nocvp {

// The master's read-only memory, with the tasks' code and a table of the distances between PEs.
class TaskRepository final : public sc_core::sc_module, public RegisterTarget {
 public:
  // `words` and the topology must outlive the repository. `pes` are the slaves, then the master.
  TaskRepository(const sc_core::sc_module_name& name, const std::vector<std::uint32_t>& words,
                 const Topology& topology, std::vector<NodeId> pes);

 private:
  [[nodiscard]] std::optional<std::uint32_t> read_register(std::uint32_t offset) const override;
  bool write_register(std::uint32_t /*offset*/, std::uint32_t /*value*/) override { return false; }

  const std::vector<std::uint32_t>& words_;
  const Topology& topology_;
  std::vector<NodeId> pes_;
  // The table is worked out a row at a time: `hops_` has the hops from PE `row_` to each router.
  mutable std::optional<std::size_t> row_;
  mutable std::vector<std::uint32_t> hops_;
};

}  // namespace nocvp
