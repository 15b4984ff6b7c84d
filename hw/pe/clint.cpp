#include "hw/pe/clint.h"

#include "hw/pe/memory_map.h"

namespace nocvp {
namespace {

constexpr std::uint32_t kMsipOffset = 0;
constexpr std::uint32_t kMtimecmpOffset = 0x4000;

}  // namespace

Clint::Clint(const sc_core::sc_module_name& name, const ClockDomain& clock)
    : sc_module(name), RegisterTarget(sizeof(std::uint32_t)), clock_(clock) {
  take_doublewords();
}

std::uint32_t Clint::as_of_hart_zero(std::uint32_t offset) const {
  if (offset == kMsipOffset + 4 * hart_id_) {
    return kMsipOffset;
  }
  const bool is_own_alarm =
      offset < kMtimeOffset && (offset & ~4U) == kMtimecmpOffset + 8 * hart_id_;
  return is_own_alarm ? offset - 8 * hart_id_ : offset;
}

std::optional<std::uint32_t> Clint::read_register(std::uint32_t offset) const {
  offset = as_of_hart_zero(offset);
  switch (offset) {
    case kMsipOffset: return msip_ ? 1 : 0;
    case kMtimecmpOffset:
    case kMtimecmpOffset + 4: return half_of(mtimecmp_, offset != kMtimecmpOffset);
    case kMtimeOffset:
    case kMtimeOffset + 4: return half_of(mtime_in(now()), offset != kMtimeOffset);
    default: return 0;  // the registers of other harts read as zero
  }
}

bool Clint::write_register(std::uint32_t offset, std::uint32_t value) {
  offset = as_of_hart_zero(offset);
  const Cycle next = now() + 1;
  switch (offset) {
    case kMsipOffset:
      if (msip_ != (value % 2 == 1)) {
        msip_ = !msip_;
        software_interrupt->set_high_from(msip_ ? next : kNever);
      }
      break;
    case kMtimecmpOffset:
    case kMtimecmpOffset + 4:
      mtimecmp_ = with_half(mtimecmp_, offset != kMtimecmpOffset, value);
      announce_timer();
      break;
    case kMtimeOffset:
    case kMtimeOffset + 4:
      mtime_offset_ = with_half(mtime_in(next), offset != kMtimeOffset, value) - raw(next);
      announce_timer();
      break;
    default: break;
  }
  return true;
}

void Clint::announce_timer() {
  const Cycle next = now() + 1;
  if (mtimecmp_ <= mtime_in(next)) {
    timer_from_ = std::min(timer_from_, next);
  } else {
    // Firmware switches the timer off with a value that the run cannot reach.
    const Cycle due = after(next, mtimecmp_ - mtime_in(next));
    timer_from_ = ratio_.network_cycle_of(due) > clock_.last_cycle() ? kNever : due;
  }
  timer_interrupt->set_high_from(timer_from_);
}

}  // namespace nocvp
