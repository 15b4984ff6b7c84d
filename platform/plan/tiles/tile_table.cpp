#include "platform/plan/tiles/tile_table.h"

namespace nocvp {

// Nodes to which the same entries apply share their settings.
TileTable::TileTable(const std::vector<TileEntry>& entries, unsigned nodes)
    : kinds_(1), kind_of_(nodes) {
  for (const TileEntry& entry : entries) {
    std::map<std::size_t, std::size_t> successors;
    for (const NodeId node : entry.nodes.resolve(nodes, entry.where)) {
      const auto [successor, is_new] = successors.emplace(kind_of_[raw(node)], kinds_.size());
      if (is_new) {
        TileSettings changed = kinds_[successor->first];
        changed.apply(entry);
        kinds_.push_back(std::move(changed));
      }
      kind_of_[raw(node)] = successor->second;
    }
  }
}

}  // namespace nocvp
