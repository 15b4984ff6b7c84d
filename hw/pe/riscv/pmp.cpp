#include "hw/pe/riscv/pmp.h"

#include <algorithm>

#include "hw/noc/ids.h"
#include "hw/util/bits.h"

namespace nocvp::riscv {

Pmp::Span Pmp::span(unsigned entry) const {
  const std::uint64_t address = addresses_[entry];
  switch (mode(entry)) {
    case Mode::kOff: break;
    case Mode::kTopOfRange:
      return {entry == 0 ? 0 : std::uint64_t{addresses_[entry - 1]} * 4, address * 4};
    case Mode::kFourBytes: return {address * 4, address * 4 + 4};
    case Mode::kPowerOfTwo: {
      const std::uint64_t bytes = bit(lowest_bit(~address) + 3);
      const std::uint64_t begin = address * 4 & ~(bytes - 1);
      return {begin, begin + bytes};
    }
  }
  return {};
}

AddressRange Pmp::allowed_around(std::uint32_t address, Access access, Privilege privilege,
                                 AddressRange within) const {
  Span part{within.base, std::uint64_t{within.base} + within.bytes};
  bool allowed = privilege == Privilege::kMachine;
  for (unsigned entry = 0; entry < entries_in_use_; ++entry) {
    const Span covered = span(entry);
    if (covered.begin >= covered.end) {
      continue;
    }
    if (covered.end <= address) {
      part.begin = std::max(part.begin, covered.end);
    } else if (covered.begin > address) {
      part.end = std::min(part.end, covered.begin);
    } else {
      part = {std::max(part.begin, covered.begin), std::min(part.end, covered.end)};
      allowed = (allowed && !locked(entry)) || (configs_[entry] & raw(access)) != 0;
      break;
    }
  }
  if (!allowed || !within.contains(address)) {
    return {};
  }
  return {static_cast<std::uint32_t>(part.begin),
          static_cast<std::uint32_t>(part.end - part.begin)};
}

std::uint32_t Pmp::read_config(unsigned index) const {
  std::uint32_t value = 0;
  for (unsigned byte = 0; byte < 4 && index < kEntries / 4; ++byte) {
    value |= std::uint32_t{configs_[4 * index + byte]} << (8 * byte);
  }
  return value;
}

void Pmp::write_config(unsigned index, std::uint32_t value) {
  for (unsigned byte = 0; byte < 4 && index < kEntries / 4; ++byte) {
    std::uint32_t config = (value >> (8 * byte)) & 0x9f;
    if ((config & raw(Access::kLoad)) == 0) {
      config &= ~std::uint32_t{raw(Access::kStore)};  // write without read is reserved
    }
    if (!locked(4 * index + byte)) {
      configs_[4 * index + byte] = config;
    }
  }
  entries_in_use_ = kEntries;
  while (entries_in_use_ != 0 && mode(entries_in_use_ - 1) == Mode::kOff) {
    --entries_in_use_;
  }
}

std::uint32_t Pmp::read_address(unsigned entry) const {
  return entry < kEntries ? addresses_[entry] : 0;
}

void Pmp::write_address(unsigned entry, std::uint32_t value) {
  const unsigned next = entry + 1;
  const bool bounds_locked_range =
      next < kEntries && locked(next) && mode(next) == Mode::kTopOfRange;
  if (entry < kEntries && !locked(entry) && !bounds_locked_range) {
    addresses_[entry] = value;
  }
}

}  // namespace nocvp::riscv
