#pragma once

#include <cstdint>
#include <vector>

#include "hw/noc/ids.h"

namespace nocvp {

// A table for each destination router. Tables are made when first needed, and
// forgotten when together they grow too large.
template <class Entry>
class TableCacheOf {
 public:
  using Table = std::vector<Entry>;

  explicit TableCacheOf(unsigned routers) : tables_(routers) {}

  template <class Make>
  const Table& get(NodeId destination, Make make) const {
    if (tables_[raw(destination)].empty()) {
      if (bytes_ > kMostBytes) {
        tables_ = std::vector<Table>(tables_.size());
        bytes_ = 0;
      }
      bytes_ += (tables_[raw(destination)] = make()).size() * sizeof(Entry);
    }
    return tables_[raw(destination)];
  }

 private:
  static constexpr std::size_t kMostBytes = std::size_t{256} << 20;

  mutable std::vector<Table> tables_;
  mutable std::size_t bytes_ = 0;
};

using TableCache = TableCacheOf<std::uint8_t>;
// An entry of these can name any of the 256 ports.
using PortTableCache = TableCacheOf<std::uint16_t>;

}  // namespace nocvp
