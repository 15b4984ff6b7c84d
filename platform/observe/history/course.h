#pragma once

#include <cstdint>
#include <string>
#include <tuple>
#include <vector>

#include "hw/memory/address_range.h"
#include "hw/noc/ids.h"

namespace nocvp {

// A place in a run. It does not depend on how far any PE has run ahead, so a replay finds it again.
struct Moment {
  // The parts of a cycle, in their order.
  enum class Stage : std::uint8_t { kDma, kProcessors, kCycleEnd, kRunEnd };

  Cycle cycle{};
  Stage stage = Stage::kDma;
  NodeId node{};            // in kProcessors, the PE that acts
  std::uint64_t count = 0;  // rises with each edge of an access, or of that PE's actions

  friend bool operator<(const Moment& left, const Moment& right) {
    return std::tie(left.cycle, left.stage, left.node, left.count) <
           std::tie(right.cycle, right.stage, right.node, right.count);
  }
};

// A breakpoint or a watchpoint. It holds for all PEs of a process.
struct DebugPoint {
  // The kinds are numbered as in GDB's Z packet.
  enum Kind : std::uint8_t { kBreak, kHardwareBreak, kWriteWatch, kReadWatch, kAccessWatch };

  [[nodiscard]] bool is_watch() const { return kind >= kWriteWatch; }
  [[nodiscard]] bool sees_loads() const { return kind >= kReadWatch; }
  [[nodiscard]] bool sees_stores() const { return kind == kWriteWatch || kind == kAccessWatch; }
  [[nodiscard]] AddressRange range() const { return {address, bytes}; }
  [[nodiscard]] auto fields() const { return std::tie(process, kind, address, bytes); }
  bool operator==(const DebugPoint& other) const { return fields() == other.fields(); }

  unsigned process = 0;
  Kind kind = kBreak;
  std::uint32_t address = 0;
  std::uint32_t bytes = 0;
};

// What a chip that goes on is to stop for.
struct Course {
  // All PEs move, but one that is ignored cannot stop the chip.
  enum class Pace : std::uint8_t { kIgnored, kRuns, kSteps };

  std::vector<DebugPoint> points;
  std::vector<Pace> paces;  // by node; a course without any ignores all PEs
  Moment until{kNever};
  // If this is set, the chip goes on to `until` and reports the last hit on its way. Each
  // instruction of a stepping PE is then a hit.
  bool looks_back = false;
};

// Something that a course stops for.
struct Hit {
  // kStuck is for a core that runs alone, and cannot go on without the rest of the chip.
  enum class Cause : std::uint8_t {
    kNone,
    kStep,
    kPoint,
    kDma,
    kInterrupt,
    kStuck,
    kHistoryBegins
  };

  Cause cause = Cause::kNone;
  Moment moment{};
  NodeId node{};
  DebugPoint point{};  // for kPoint and kDma; a watchpoint's address is the first one touched
  std::string note{};  // whole lines for the user
};

// Where a chip has stopped. There is no hit if it has only reached the end of its course.
struct Stop {
  Moment moment;
  Hit hit;
};

}  // namespace nocvp
