#pragma once

#include <cstdint>

namespace nocvp {

struct AddressRange {
  std::uint32_t base = 0;
  std::uint32_t bytes = 0;

  [[nodiscard]] constexpr bool contains(std::uint64_t address, std::uint64_t length = 1) const {
    return address >= base && length <= bytes && address - base <= bytes - length;
  }
  [[nodiscard]] constexpr bool overlaps(const AddressRange& other) const {
    return contains(other.base) || other.contains(base);
  }
};

}  // namespace nocvp
