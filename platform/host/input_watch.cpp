#include "platform/host/input_watch.h"

#include <algorithm>

namespace nocvp {
namespace {

constexpr int kInputWaitMs = 10;
// A look takes back what PEs have done ahead, so a chip at work is seldom looked at.
constexpr std::uint64_t kInputLookCycles = 8 * kMaxRunAheadCycles;
// So many cycles pass for each wait of the host, if they cost the host time.
constexpr std::uint64_t kBusyWaitCycles = 4096;

}  // namespace

InputWatch::InputWatch(Chip& chip, ChipHost& host, std::function<void(std::uint64_t)> on_wait)
    : Clocked(chip.clock(), Phase::kObserver),
      chip_(chip),
      host_(host),
      on_wait_(std::move(on_wait)),
      look_cycles_(std::min(kInputLookCycles, chip.plan().config.run.max_cycles / 16 + 1)) {}

bool InputWatch::step(Cycle now) {
  const StandardInput& input = host_.standard_input();
  if (now >= next_look_ && !input.has_ended() && !host_.listeners().empty()) {
    const std::uint64_t cycles = cycles_of_wait(now);
    const bool has_waited =
        !host_.read_standard_input(cycles == 0 ? 0 : kInputWaitMs) && cycles != 0;
    if (has_waited) {
      on_wait_(cycles);
    }
    next_look_ = after(now, has_waited ? cycles : look_cycles_);
    set_alarm(input.has_ended() ? kNever : next_look_);
  }
  // Semihosting reads standard input too.
  if (std::exchange(announced_bytes_, input.bytes().size()) != input.bytes().size()) {
    for (const NodeId node : host_.listeners()) {
      chip_.tile(node).pe()->console_input_grew();
    }
  }
  return false;
}

bool InputWatch::is_awaited() const {
  const std::vector<NodeId>& listeners = host_.listeners();
  return !host_.standard_input().has_ended() &&
         std::any_of(listeners.begin(), listeners.end(),
                     [&](NodeId node) { return chip_.tile(node).pe()->waits_for_console(); });
}

std::uint64_t InputWatch::cycles_of_wait(Cycle now) const {
  // A core runs ahead through short sleeps, so only one that is held tells whether it sleeps now.
  for (const NodeId node : host_.listeners()) {
    chip_.processor(node).hold();
  }
  if (!is_awaited()) {
    return 0;
  }
  // A PE that polls and synthetic traffic cost the host time in each cycle.
  bool is_quiet = !chip_.plan().traffic.is_synthetic();
  for (const NodeId node : chip_.plan().pe_nodes) {
    const Tile& tile = chip_.tile(node);
    Processor& processor = tile.pe()->processor;
    processor.hold();
    const bool rests = processor.halt() || processor.core().asleep();
    if ((!rests && !tile.pe()->waits_for_console()) ||
        after(tile.dma_ni()->last_message_activity(), kBusyWaitCycles) > now) {
      return 0;
    }
    is_quiet = is_quiet && rests;
  }
  const auto in_real_time =
      static_cast<std::uint64_t>(kInputWaitMs / (1e3 * clock().period().to_seconds()));
  return is_quiet ? std::max<std::uint64_t>(in_real_time, 1) : kBusyWaitCycles;
}

}  // namespace nocvp
