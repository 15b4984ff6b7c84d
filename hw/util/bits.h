#pragma once

#include <cstdint>

namespace nocvp {

constexpr std::uint64_t bit(unsigned index) { return std::uint64_t{1} << index; }

constexpr std::uint64_t low_bits(unsigned count) {
  return count >= 64 ? ~std::uint64_t{0} : bit(count) - 1;
}

// Returns 1 if all conditions hold, and else 0. Unlike && it does not branch.
template <class... Conditions>
constexpr unsigned one_if(Conditions... conditions) {
  return (static_cast<unsigned>(conditions) & ...);
}

// `mask` must not be zero.
constexpr unsigned lowest_bit(std::uint64_t mask) {
  return static_cast<unsigned>(__builtin_ctzll(mask));
}

constexpr unsigned count_bits(std::uint64_t mask) {
  return static_cast<unsigned>(__builtin_popcountll(mask));
}

// The set bits of a mask as ids, lowest first: for (const PortId port : members<PortId>(mask)).
template <class Id>
struct MaskMembers {
  [[nodiscard]] constexpr MaskMembers begin() const { return *this; }
  [[nodiscard]] constexpr MaskMembers end() const { return {}; }
  constexpr Id operator*() const { return static_cast<Id>(lowest_bit(mask)); }
  constexpr void operator++() { mask &= mask - 1; }
  constexpr bool operator!=(MaskMembers other) const { return mask != other.mask; }

  std::uint64_t mask = 0;
};

template <class Id>
constexpr MaskMembers<Id> members(std::uint64_t mask) {
  return {mask};
}

// Returns the number of bits that it takes to write `value`, which is at least one.
constexpr unsigned bits_for(std::uint64_t value) {
  return 64 - static_cast<unsigned>(__builtin_clzll(value | 1));
}

// Returns the first request at or after position `first` (0 to 32), wrapping round. There must be a
// request.
constexpr unsigned round_robin(std::uint32_t requests, unsigned first) {
  const std::uint64_t twice = requests | (std::uint64_t{requests} << 32);
  return (first + lowest_bit(twice >> first)) % 32;
}

// These read and replace one half of a 64-bit register that is reached 32 bits at a time.
constexpr std::uint32_t half_of(std::uint64_t value, bool upper) {
  return static_cast<std::uint32_t>(upper ? value >> 32 : value);
}

constexpr std::uint64_t with_half(std::uint64_t value, bool upper, std::uint32_t half) {
  return upper ? (value & low_bits(32)) | (std::uint64_t{half} << 32)
               : (value & ~low_bits(32)) | half;
}

template <class Object>
unsigned char* bytes_of(Object& object) {
  return reinterpret_cast<unsigned char*>(&object);
}

template <class Object>
const unsigned char* bytes_of(const Object& object) {
  return reinterpret_cast<const unsigned char*>(&object);
}

}  // namespace nocvp
