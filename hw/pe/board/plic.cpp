#include "hw/pe/board/plic.h"

#include <fmt/format.h>

#include <algorithm>
#include <cstring>

#include "hw/tlm/register_target.h"

namespace nocvp {
namespace {

constexpr std::uint32_t kPlicPending = 0x1000;
constexpr std::uint32_t kPlicEnables = 0x2000;
constexpr std::uint32_t kPlicEnableBytes = 0x80;
constexpr std::uint32_t kPlicContexts = 0x20'0000;
constexpr std::uint32_t kPlicContextBytes = 0x1000;
constexpr std::uint32_t kPlicPriorityMask = 7;

}  // namespace

LevelWire& Plic::add_direct_source(unsigned number) {
  return sources_.emplace_back(*this, number, false);
}

LevelWire& Plic::add_device_source() {
  return add_direct_source(next_device_ < kPlicSources ? next_device_++ : 0);
}

LevelWire& Plic::add_tile_source(unsigned number) {
  return sources_.emplace_back(*this, number, true);
}

void Plic::Source::set_high_from(Cycle cycle) {
  high_from = counts_tile_cycles ? cycle : owner.processor_.parameters().clock.seen_by_tile(cycle);
  owner.drive_output();
}

void Plic::drive_output() {
  Cycle first = kNever;
  for (const Source& source : sources_) {
    first = std::min(first, std::max(source.high_from, source.heard_from));
  }
  processor_.set_external_interrupt(first);
}

std::string Plic::masked_source() const {
  for (const Source& source : sources_) {
    if (source.high_from == kNever || source.heard_from != kNever) {
      continue;
    }
    const unsigned number = source.number;
    std::string cause = "machine mode's context has not enabled it";
    for (const Context& context : registers().contexts) {
      if (context.has_enabled(number)) {
        cause = registers().claimed[number]
                    ? "it was claimed and not completed"
                    : fmt::format("its priority {} does not exceed the threshold {}",
                                  registers().priorities[number], context.threshold);
      }
    }
    return fmt::format("the PLIC masks the interrupt of source {}{}, since {}", number,
                       number == kUartSource ? ", the UART" : "", cause);
  }
  return "";
}

void Plic::transport(tlm::tlm_generic_payload& transaction) {
  if (refuse_unless_plain(transaction)) {
    return;
  }
  std::uint32_t value = 0;
  if (transaction.get_data_length() != sizeof value || transaction.get_address() % 4 != 0) {
    transaction.set_response_status(tlm::TLM_BURST_ERROR_RESPONSE);
    return;
  }
  if (!registers_) {
    registers_ = std::make_unique<Registers>();
  }
  const Place place = place_of(transaction.get_address());
  if (transaction.is_write()) {
    std::memcpy(&value, transaction.get_data_ptr(), sizeof value);
    store_at(place, value);
    registers_changed();
  } else if (transaction.is_read()) {
    value = value_at(place);
    std::memcpy(transaction.get_data_ptr(), &value, sizeof value);
    if (place.kind == Place::Kind::kClaim && value != 0) {
      registers_->claimed.set(value);
      registers_changed();
    }
  }
  transaction.set_response_status(tlm::TLM_OK_RESPONSE);
}

unsigned Plic::debug_transport(tlm::tlm_generic_payload& transaction) const {
  if (!transaction.is_read()) {
    return 0;
  }
  const unsigned skipped_bytes = transaction.get_address() % 4;
  const unsigned bytes = std::min(transaction.get_data_length(), 4 - skipped_bytes);
  const std::uint32_t part =
      value_at(place_of(transaction.get_address() - skipped_bytes)) >> (8 * skipped_bytes);
  std::memcpy(transaction.get_data_ptr(), &part, bytes);
  return bytes;
}

// Each hart of the `virt` board has a context for machine mode, and then one for supervisor mode.
Plic::Place Plic::place_of(std::uint32_t offset) const {
  using Kind = Place::Kind;
  constexpr unsigned kWords = kPlicSources / 32;
  if (offset < kPlicPending) {
    return offset != 0 && offset / 4 < kPlicSources ? Place{Kind::kPriority, offset / 4} : Place{};
  }
  if (offset < kPlicEnables) {
    const unsigned word = (offset - kPlicPending) / 4;
    return word < kWords ? Place{Kind::kPending, word} : Place{};
  }
  const bool is_enable = offset < kPlicContexts;
  const std::uint32_t stride = is_enable ? kPlicEnableBytes : kPlicContextBytes;
  const std::uint32_t context = (offset - (is_enable ? kPlicEnables : kPlicContexts)) / stride;
  const unsigned word = offset % stride / 4;
  if ((context != 0 && context != 2 * processor_.parameters().hart_id) ||
      word >= (is_enable ? kWords : 2)) {
    return {};
  }
  const Kind of_context = word == 0 ? Kind::kThreshold : Kind::kClaim;
  return {is_enable ? Kind::kEnable : of_context, word, context == 0 ? 0U : 1U};
}

const Plic::Registers& Plic::registers() const {
  static const Registers at_reset;
  return registers_ ? *registers_ : at_reset;
}

std::uint32_t Plic::value_at(const Place& place) const {
  const Context& context = registers().contexts[place.context];
  switch (place.kind) {
    case Place::Kind::kPriority: return registers().priorities[place.index];
    case Place::Kind::kPending: {
      std::uint32_t bits = 0;
      for (const Source& source : sources_) {
        if (source.number / 32 == place.index && is_pending(source)) {
          bits |= 1U << (source.number % 32);
        }
      }
      return bits;
    }
    case Place::Kind::kEnable: return context.enables[place.index];
    case Place::Kind::kThreshold: return context.threshold;
    case Place::Kind::kClaim: return most_urgent(context);
    case Place::Kind::kNone: break;
  }
  return 0;
}

void Plic::store_at(const Place& place, std::uint32_t value) {
  Context& context = registers_->contexts[place.context];
  switch (place.kind) {
    case Place::Kind::kPriority:
      registers_->priorities[place.index] = value & kPlicPriorityMask;
      break;
    case Place::Kind::kEnable:
      // There is no source 0.
      context.enables[place.index] = place.index == 0 ? value & ~1U : value;
      break;
    case Place::Kind::kThreshold: context.threshold = value & kPlicPriorityMask; break;
    case Place::Kind::kClaim:
      if (value < kPlicSources) {
        registers_->claimed.reset(value);
      }
      break;
    case Place::Kind::kPending:
    case Place::Kind::kNone: break;
  }
}

bool Plic::is_pending(const Source& source) const {
  return source.number != 0 && source.high_from <= processor_.action_cycle() &&
         !registers().claimed[source.number];
}

bool Plic::passes(const Source& source, const Context& context) const {
  return context.has_enabled(source.number) && !registers().claimed[source.number] &&
         registers().priorities[source.number] > context.threshold;
}

// Of two sources with one priority, the lower number wins.
unsigned Plic::most_urgent(const Context& context) const {
  const auto& priorities = registers().priorities;
  unsigned best = 0;
  for (const Source& source : sources_) {
    const unsigned number = source.number;
    if (is_pending(source) && passes(source, context) &&
        (priorities[number] > priorities[best] ||
         (priorities[number] == priorities[best] && number < best))) {
      best = number;
    }
  }
  return best;
}

// A source stays behind the controller once it has been enabled, so that a driver can mask it.
void Plic::registers_changed() {
  const Cycle next = processor_.action_cycle() + 1;
  for (Source& source : sources_) {
    bool is_heard = false;
    for (const Context& context : registers_->contexts) {
      source.is_direct = source.is_direct && !context.has_enabled(source.number);
      is_heard = is_heard || passes(source, context);
    }
    source.heard_from = is_heard || source.is_direct ? std::min(source.heard_from, next) : kNever;
  }
  drive_output();
}

}  // namespace nocvp
