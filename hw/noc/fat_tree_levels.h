#pragma once

#include <utility>

#include "hw/noc/ids.h"
#include "hw/util/bits.h"

namespace nocvp {

// The numbering of the switches of the smallest butterfly fat tree that holds so many nodes. Level
// 0 is at the nodes, and each further one has half as many switches. Ports 0 to 3 lead down.
class FatTreeLevels {
 public:
  static constexpr PortId kFirstUp{4};
  static constexpr PortId kSecondUp{5};

  explicit FatTreeLevels(unsigned nodes)
      : levels_((bits_for(nodes - 1) + 1) / 2), leaves_(1U << (2 * levels_ - 2)) {}

  [[nodiscard]] unsigned levels() const { return levels_; }
  [[nodiscard]] unsigned switches(unsigned level) const { return leaves_ >> level; }
  [[nodiscard]] unsigned all_switches() const { return 2 * leaves_ - switches(levels_ - 1); }

  [[nodiscard]] NodeId router(unsigned level, unsigned index) const {
    return NodeId{2 * (leaves_ - switches(level)) + index};
  }
  // Returns a switch's level, and its index within that level.
  [[nodiscard]] std::pair<unsigned, unsigned> place(NodeId id) const {
    const unsigned level = bits_for(leaves_) - bits_for(2 * leaves_ - 1 - raw(id));
    return {level, raw(id) - raw(router(level, 0))};
  }

 private:
  unsigned levels_;
  unsigned leaves_;
};

}  // namespace nocvp
