#pragma once

#include <vector>

#include "platform/plan/keys/tile_values.h"

namespace nocvp {

// What the key `tiles` says of each node. A node that it does not name has the defaults.
class TileTable {
 public:
  TileTable(const std::vector<TileEntry>& entries, unsigned nodes);

  [[nodiscard]] const TileSettings& operator[](NodeId node) const {
    return kinds_[kind_of_[raw(node)]];
  }
  [[nodiscard]] bool is_memory(NodeId node) const {
    return (*this)[node].kind == TileSettings::Kind::kMemory;
  }
  [[nodiscard]] unsigned nodes() const { return kind_of_.size(); }

 private:
  std::vector<TileSettings> kinds_;
  std::vector<std::size_t> kind_of_;
};

}  // namespace nocvp
