#pragma once

#include <array>
#include <cstdint>

#include "hw/pe/memory_map.h"

namespace nocvp::riscv {

enum class Privilege : std::uint8_t { kUser = 0, kMachine = 3 };

// The values are the permission bits of a PMP entry.
enum class Access : std::uint8_t { kLoad = 1, kStore = 2, kFetch = 4 };

// Physical memory protection with 16 entries and a grain of four bytes.
class Pmp {
 public:
  static constexpr unsigned kEntries = 16;

  // Returns the largest part of `within` that holds `address` and is treated alike, or an empty
  // range if the access is not allowed. An access that leaves such a part is not allowed either.
  [[nodiscard]] AddressRange allowed_around(std::uint32_t address, Access access,
                                            Privilege privilege, AddressRange within) const;

  [[nodiscard]] bool allows_everything(Privilege privilege) const {
    return entries_in_use_ == 0 && privilege == Privilege::kMachine;
  }

  // `index` counts pmpcfg registers, of four entries each.
  [[nodiscard]] std::uint32_t read_config(unsigned index) const;
  void write_config(unsigned index, std::uint32_t value);
  [[nodiscard]] std::uint32_t read_address(unsigned entry) const;
  void write_address(unsigned entry, std::uint32_t value);

 private:
  enum class Mode : std::uint8_t { kOff, kTopOfRange, kFourBytes, kPowerOfTwo };

  struct Span {
    std::uint64_t begin = 0;
    std::uint64_t end = 0;
  };

  [[nodiscard]] Mode mode(unsigned entry) const {
    return static_cast<Mode>(configs_[entry] >> 3 & 3);
  }
  [[nodiscard]] bool locked(unsigned entry) const { return (configs_[entry] & 0x80) != 0; }
  [[nodiscard]] Span span(unsigned entry) const;

  std::array<std::uint8_t, kEntries> configs_{};
  std::array<std::uint32_t, kEntries> addresses_{};
  unsigned entries_in_use_ = 0;  // all entries from this index on are off
};

}  // namespace nocvp::riscv
