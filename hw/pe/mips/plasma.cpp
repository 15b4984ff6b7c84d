#include "hw/pe/mips/plasma.h"

#include <algorithm>

#include "hw/util/bits.h"

namespace nocvp::mips {
namespace {

// The bit of each Interrupt in Status and Cause. Bits 8 and 9 are set by software.
constexpr std::array<unsigned, kInterruptLines> kLineBits{10, 15, 11};
constexpr std::uint32_t kSoftwareRequests = 0x300;
constexpr std::uint32_t kModeStack = 0x3f;
constexpr std::uint32_t kStatusBits = 0xff00 | kModeStack;
constexpr unsigned kExceptionCycles = 2;

std::string explain_illegal(Word word) {
  constexpr unsigned kFloatAccesses =
      0x31;  // the opcodes of lwc1, ldc1, swc1 and sdc1, but for two bits
  const bool is_float = word.opcode() == kCop1 || (word.opcode() & ~0xcU) == kFloatAccesses;
  if (is_float) {
    return fmt::format(
        "{:#010x} is an instruction of the floating-point unit, which Plasma lacks; build with "
        "-msoft-float",
        word.bits);
  }
  return fmt::format(
      "{:#010x} is no instruction that Plasma has in this mode; build with -march=mips1",
      word.bits);
}

Action::Kind jump_kind_of(Word word) {
  const bool is_special = word.opcode() == kSpecial;
  if (word.opcode() == kJal || (is_special && word.function() == kJalr) ||
      (word.opcode() == kRegimm && word.rt() >= 16)) {
    return Action::kCall;
  }
  if (is_special && word.rs() == 31) {
    return Action::kReturn;
  }
  return is_special || word.opcode() == kJ ? Action::kJump : Action::kPlain;
}

const bool kPlasmaRegistered = CoreRegistry::add<Plasma>("mips1");

}  // namespace

Plasma::Plasma(const CoreSetup& setup)
    : host_(setup.host),
      memory_(setup.memory),
      is_timed_(setup.timing == CoreTiming::kPipeline),
      wait_cycles_(setup.wait_cycles) {
  state_.pc = setup.entry;
  state_.next_pc = setup.entry + 4;
}

Cycle Plasma::first_unmasked() const {
  const std::uint32_t mask = state_.control[kStatus];
  Cycle first = (mask & state_.control[kCause] & kSoftwareRequests) != 0 ? Cycle{0} : kNever;
  for (unsigned line = 0; line < kInterruptLines; ++line) {
    first = (mask & bit(kLineBits[line])) != 0 ? std::min(first, pending_from_[line]) : first;
  }
  return first;
}

Cycle Plasma::next_action() const {
  return state_.asleep ? std::max(state_.cycle, first_unmasked()) : state_.cycle;
}

void Plasma::step() {
  ahead_ = false;
  act_watched();
}

[[gnu::flatten]] void Plasma::run_ahead(Cycle goal, Cycle limit) {
  ahead_ = true;
  goal = std::min(goal, limit);
  while (next_action() < goal && (stops_ == nullptr || !is_at_a_stop()) &&
         (log_ == nullptr ? act() : act_watched())) {
  }
}

bool Plasma::stop_before(const DebugStops& stops) {
  stops_ = stops.breakpoints.empty() && !stops.watches_data() ? nullptr : &stops;
  breakpoint_filter_ = 0;
  for (const std::uint32_t address : stops.breakpoints) {
    breakpoint_filter_ |= bit(address / 4 % 64);
  }
  return true;
}

bool Plasma::is_at_a_stop() const {
  if ((breakpoint_filter_ & bit(state_.pc / 4 % 64)) != 0 && stops_->breakpoints.count(pc()) != 0) {
    return true;
  }
  const std::optional<NextInstruction> next =
      stops_->watches_data() ? next_instruction() : std::nullopt;
  return next && stops_->watches(*next);
}

bool Plasma::log_actions(ActionLog& log) {
  log_ = &log;
  return true;
}

[[gnu::noinline]] bool Plasma::act_watched() {
  if (log_ == nullptr) {
    return act();
  }
  const Cycle start = state_.cycle;
  const std::uint32_t address = pc();
  const std::uint64_t retired = state_.instructions;
  const bool was_asleep = state_.asleep;
  const Word word = fetch().value_or(Word{0});
  const Action::Kind of_jump = state_.in_delay_slot ? state_.jump_kind : Action::kPlain;
  if (!act()) {
    return false;
  }
  Action::Kind kind = word.bits == kRfe ? Action::kTrapReturn : of_jump;
  if (was_asleep) {
    kind = Action::kSleep;
  } else if (state_.instructions == retired) {
    kind = state_.waits_on_bus ? Action::kStall : Action::kTrap;
  } else if (state_.in_delay_slot) {
    // Only a branch can fall through. A jump may have the next function as its target.
    const bool falls_through = word.opcode() == kRegimm && state_.next_pc == state_.pc + 4;
    state_.jump_kind = falls_through ? Action::kPlain : jump_kind_of(word);
  }
  log_->add(start, address, kind, state_.r[kStackRegister]);
  return true;
}

bool Plasma::takes_interrupt() const {
  return (state_.control[kStatus] & 1) != 0 && !state_.in_delay_slot && !state_.waits_on_bus &&
         first_unmasked() <= state_.cycle;
}

bool Plasma::act() {
  if (state_.asleep) {
    state_.cycle = next_action();
    state_.asleep = false;
    return true;
  }
  if (takes_interrupt()) {
    return raise(Exception::kInterrupt);
  }
  if (const std::optional<Word> word = fetch()) {
    return execute(*word);
  }
  const bool is_allowed = state_.pc % 4 == 0 && physical(state_.pc, 4);
  return raise(is_allowed ? Exception::kFetchBus : Exception::kLoadAddress, state_.pc);
}

// Translates an address, or returns nothing if the access is forbidden. In user mode the page
// appears at the start of the RAM, as with the page register of HeMPS.
std::optional<std::uint32_t> Plasma::physical(std::uint32_t address, unsigned bytes) const {
  if (!in_user_mode() ||
      (state_.control[kOpenDevices] != 0 && kUserDeviceRange.contains(address))) {
    return address;
  }
  const std::uint32_t base = memory_.range().base;
  if (AddressRange{base, state_.control[kPageBytes]}.contains(address, bytes)) {
    return address - base + state_.control[kPageStart];
  }
  return std::nullopt;
}

std::optional<Word> Plasma::fetch() const {
  const std::optional<std::uint32_t> address = physical(state_.pc, 4);
  if (!address || *address % 4 != 0 || !memory_.range().contains(*address, 4)) {
    return std::nullopt;
  }
  return Word{__builtin_bswap32(memory_.load<std::uint32_t>(*address))};
}

bool Plasma::raise(Exception exception, std::uint32_t address) {
  const bool has_address = exception >= Exception::kLoadAddress && exception <= Exception::kDataBus;
  auto& control = state_.control;
  const bool traps_itself =
      exception != Exception::kInterrupt && !in_user_mode() && state_.pc == control[kVector];
  if (!memory_.range().contains(control[kVector], 4) || traps_itself) {
    constexpr std::array kCauses{"interrupt",
                                 "",
                                 "",
                                 "",
                                 "address error in a load or a fetch",
                                 "address error in a store",
                                 "instruction access fault",
                                 "data access fault",
                                 "system call",
                                 "breakpoint",
                                 "illegal instruction",
                                 "coprocessor unusable",
                                 "arithmetic overflow"};
    if (!ahead_) {
      UnhandledTrap trap{kCauses[raw(exception)], pc(),
                         has_address ? std::optional(address) : std::nullopt, state_.r[31]};
      if (exception == Exception::kReserved || exception == Exception::kNoCoprocessor) {
        trap.detail = explain_illegal(fetch().value_or(Word{0}));
      }
      control[kEpc] = state_.pc - (state_.in_delay_slot ? 4 : 0);
      control[kCause] = (control[kCause] & kSoftwareRequests) | raw(exception) << 2;
      control[kBadAddress] = has_address ? address : control[kBadAddress];
      host_.stop_on(trap);
    }
    return !ahead_;
  }
  control[kEpc] = state_.pc - (state_.in_delay_slot ? 4 : 0);
  control[kCause] = (state_.in_delay_slot ? bit(31) : 0) | (control[kCause] & kSoftwareRequests) |
                    raw(exception) << 2;
  control[kStatus] = (control[kStatus] & ~kModeStack) | (control[kStatus] << 2 & kModeStack);
  control[kBadAddress] = has_address ? address : control[kBadAddress];
  state_.pc = control[kVector];
  state_.next_pc = state_.pc + 4;
  state_.in_delay_slot = false;
  state_.cycle += is_timed_ ? kExceptionCycles : 1;
  return true;
}

std::uint32_t Plasma::read_control(unsigned index) const {
  std::uint32_t value = index < kControls ? state_.control[index] : 0;
  for (unsigned line = 0; index == kCause && line < kInterruptLines; ++line) {
    value |= pending_from_[line] <= state_.cycle ? bit(kLineBits[line]) : 0;
  }
  return value;
}

bool Plasma::coprocessor(Word word) {
  enum : std::uint8_t { kMoveFrom = 0, kMoveTo = 4 };
  auto& control = state_.control;
  const std::uint32_t value = state_.r[word.rt()];
  if (word.opcode() != kCop0 || in_user_mode()) {
    return raise(Exception::kNoCoprocessor);
  }
  if (word.bits == kRfe) {
    control[kStatus] = (control[kStatus] & ~0xfU) | (control[kStatus] >> 2 & 0xf);
  } else if (word.bits == kWait) {
    state_.asleep = true;
  } else if (word.rs() == kMoveFrom) {
    return result(word.rt(), read_control(word.rd()));
  } else if (word.rs() != kMoveTo) {
    return raise(Exception::kReserved);
  } else if (word.rd() == kStatus) {
    control[kStatus] = value & kStatusBits;
  } else if (word.rd() == kCause) {
    control[kCause] = (control[kCause] & ~kSoftwareRequests) | (value & kSoftwareRequests);
  } else if (word.rd() >= kVector && word.rd() < kControls) {
    control[word.rd()] = word.rd() == kOpenDevices ? value : value & ~3U;
  }
  return retire();
}

}  // namespace nocvp::mips
