#include "hw/tasks/task_repository.h"

#include "hw/tasks/task_registers.h"

namespace nocvp {

TaskRepository::TaskRepository(const sc_core::sc_module_name& name,
                               const std::vector<std::uint32_t>& words, const Topology& topology,
                               std::vector<NodeId> pes)
    : sc_module(name),
      RegisterTarget(sizeof(std::uint32_t)),
      words_(words),
      topology_(topology),
      pes_(std::move(pes)),
      hops_(topology.routers) {}

std::optional<std::uint32_t> TaskRepository::read_register(std::uint32_t offset) const {
  if (offset < REPOSITORY_DISTANCES) {
    return offset / 4 < words_.size() ? std::optional(words_[offset / 4]) : std::nullopt;
  }
  const std::size_t from = (offset - REPOSITORY_DISTANCES) / 4 / REPOSITORY_ROW;
  const std::size_t to = (offset - REPOSITORY_DISTANCES) / 4 % REPOSITORY_ROW;
  if (from >= pes_.size() || to >= pes_.size()) {
    return std::nullopt;
  }
  if (std::exchange(row_, from) != from) {
    for (const auto& [router, hops] : topology_.routers_within(
             topology_.attachments[raw(pes_[from])].router, topology_.routers)) {
      hops_[raw(router)] = hops;
    }
  }
  return hops_[raw(topology_.exit_of(pes_[to]).router)];
}

}  // namespace nocvp
