#pragma once

#include <cstdint>
#include <limits>
#include <type_traits>

namespace nocvp {

enum class NodeId : std::uint32_t {};
enum class PortId : std::uint16_t {};
enum class VcId : std::uint16_t {};
enum class PacketId : std::uint64_t {};
enum class ClassId : std::uint8_t {};

// A point in time. A duration is a plain number whose name ends in `_cycles`.
enum class Cycle : std::uint64_t {};

inline constexpr Cycle kNever{std::numeric_limits<std::uint64_t>::max()};

template <class Id, class = std::enable_if_t<std::is_enum_v<Id>>>
constexpr std::underlying_type_t<Id> raw(Id id) {
  return static_cast<std::underlying_type_t<Id>>(id);
}

constexpr Cycle operator+(Cycle cycle, std::uint64_t cycles) { return Cycle{raw(cycle) + cycles}; }
constexpr Cycle operator-(Cycle cycle, std::uint64_t cycles) { return Cycle{raw(cycle) - cycles}; }
constexpr std::uint64_t operator-(Cycle later, Cycle earlier) { return raw(later) - raw(earlier); }
constexpr Cycle& operator+=(Cycle& cycle, std::uint64_t cycles) { return cycle = cycle + cycles; }

// Adds cycles, but saturates at kNever instead of wrapping round.
constexpr Cycle after(Cycle cycle, std::uint64_t cycles) {
  return cycles >= kNever - cycle ? kNever : cycle + cycles;
}

// The cycles from `from` up to, but not including, `to`.
struct CycleRange {
  Cycle from{};
  Cycle to = kNever;

  [[nodiscard]] constexpr bool contains(Cycle cycle) const { return from <= cycle && cycle < to; }
};

}  // namespace nocvp
