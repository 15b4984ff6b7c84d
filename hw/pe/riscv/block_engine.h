#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <unordered_map>
#include <vector>

#include "hw/pe/core_memory.h"
#include "hw/pe/core_watch.h"
#include "hw/pe/riscv/hart_state.h"
#include "hw/pe/riscv/timing.h"

namespace nocvp {
class AheadPort;
}  // namespace nocvp

namespace nocvp::riscv {

// No memory or device lies outside this range.
inline constexpr AddressRange kAllAddresses{0, 0xffff'fffc};

// Returns what a profiler makes of an instruction that retires.
Action::Kind action_kind_of(const Instruction& instruction);

// Runs plain instructions from blocks that are decoded once. A block goes on past branches, up to a
// jump. Each instruction calls the next one's handler as its last act, and a taken branch goes
// straight on into its target's block. Cycles are added only when a block is left.
class BlockEngine {
 public:
  // An instruction starts fewer than this many cycles after the entry to its block.
  static constexpr unsigned kBlockCycles = 64;

  // `port` is null for a hart with no memory beyond its RAM.
  BlockEngine(CoreMemory& memory, const Timing& timing, Isa isa = {}, AheadPort* port = nullptr);

  HartState& state() { return state_; }
  // Makes blocks stop at these instructions. The stops must outlive the engine.
  void stop_before(const DebugStops& stops);
  // Makes blocks log each instruction. Call it before any has run.
  void log_actions(ActionLog& log) { log_ = &log; }
  void watch_stack(std::uint32_t mark) { stack_mark_ = mark; }
  // Returns the stack pointer that an instruction would give, if it takes it past the mark.
  [[nodiscard]] std::optional<std::uint32_t> stack_beyond_mark(
      const Instruction& instruction) const;

  // Runs blocks, and enters none after the first from `until` on. Returns false if it has stopped
  // at an instruction that it cannot do: one that is not plain, or an access that is unusual in any
  // way.
  bool run_blocks(Cycle until);
  // Runs the instructions of one block that start before `deadline`, which is at most kBlockCycles
  // away. Returns whether it has run any.
  bool run_block_before(Cycle deadline);
  // Runs one plain instruction that is not a load or a store. Returns false, and does nothing, if
  // the floating-point unit is off for it or its rounding mode does not exist.
  bool run_one(const Instruction& instruction);

  // Returns the cycles that a change of flow loses if the instruction at `target` spans two words.
  [[nodiscard]] unsigned split_fetch_cycles(std::uint64_t target) const;

  // Lets loads or stores in this part of the RAM, or of the other memories, take the fast path with
  // no check of the PMP. A window is cut down to the side of each watchpoint that holds `address`.
  void open_window(Access access, AddressRange allowed) {
    open_window(access, allowed, allowed.base);
  }
  void open_window(Access access, AddressRange allowed, std::uint32_t address);
  // Call this when the privilege or the PMP has changed, so that all accesses are checked anew.
  void protection_changed();

 private:
  struct Step;
  struct Flow;
  template <class Word>
  struct Handlers;
  // `cycle` and `instructions` are the counts at the block's entry.
  using Handler = bool (*)(BlockEngine& engine, const Step* step, Cycle cycle,
                           std::uint64_t instructions);

  // An instruction, or a piece of bookkeeping before one.
  struct Step {
    Handler run = nullptr;
    // This is the immediate, the target of a jump or a branch, the cycles that a division by zero
    // saves, or a floating-point instruction's rs3 above its rounding mode.
    std::uint32_t immediate = 0;
    std::uint32_t pc = 0;
    std::uint8_t rd = 0;
    std::uint8_t rs1 = 0;
    std::uint8_t rs2 = 0;
    std::uint8_t length = 0;
    std::uint8_t index = 0;         // the instruction's place within the block
    std::uint8_t start_cycles = 0;  // the time from the block's entry to this instruction
    std::uint8_t jump_cycles = 0;   // the time from the block's entry to the target, if it jumps
    std::uint8_t jump_gap_cycles = 0;
  };

  struct Block {
    std::vector<Step> steps;
    std::uint32_t bytes = 0;
  };

  // An entry of the cache of blocks that may be executed under the present protection.
  struct Shortcut {
    std::uint64_t key = 0;  // epoch_ plus the block's address
    Step* steps = nullptr;
    std::uint64_t split_fetch_cycles = 0;
  };

  struct Windows {
    AddressRange loads;
    AddressRange stores;
  };

  // The steps that are no instruction.
  enum class Chore : std::uint8_t { kEndBlock, kStop, kLog, kEnterLine, kCheckTarget };

  static constexpr std::size_t kShortcuts = 1024;
  // This bit of epoch_ is set while blocks from the instruction cache run. They thus never chain to
  // other blocks, and their fetches can be counted afterwards.
  static constexpr std::uint64_t kCachedEpoch = std::uint64_t{1} << 32;
  static constexpr std::uint64_t kEpochStep = 2 * kCachedEpoch;

  // These three are in block_handlers.cpp.
  [[nodiscard]] Handler handler_for(const Instruction& instruction) const;
  [[nodiscard]] Handler stack_handler_for(Operation operation) const;
  static Handler handler_for(Chore chore);

  Shortcut& shortcut_for(std::uint32_t address) { return shortcuts_[address / 2 % kShortcuts]; }
  [[nodiscard]] bool runs_cached_code() const { return (epoch_ & kCachedEpoch) != 0; }
  bool run_from(const Step* steps);
  // These two return null if no block can start there.
  Step* block_at_pc();
  Step* find_block(std::uint32_t address);
  [[nodiscard]] std::optional<Instruction> instruction_at(std::uint32_t address,
                                                          AddressRange allowed) const;
  [[nodiscard]] bool fits_a_block(const Instruction& instruction, std::uint32_t address) const;
  [[nodiscard]] Block decode_block(std::uint32_t address, AddressRange allowed) const;
  void add_chores(Block& block, const Instruction& instruction, const Step& place) const;
  [[nodiscard]] Step make_step(const Instruction& instruction, const Step& place) const;
  [[nodiscard]] Step place_after(const Instruction& instruction, const Step& place) const;
  void start_epoch();

  HartState state_;
  Windows in_ram_;
  Windows beyond_ram_;
  Cycle chain_until_{};
  std::uint64_t epoch_ = kEpochStep;
  std::uint32_t stack_mark_ = 0;
  CoreMemory& memory_;
  AheadPort* port_;
  ActionLog* log_ = nullptr;
  const DebugStops* stops_ = nullptr;
  Timing timing_;
  Isa isa_;
  std::uint64_t code_version_ = 0;
  std::size_t decoded_steps_ = 0;
  std::unordered_map<std::uint32_t, Block> blocks_;
  std::array<Shortcut, kShortcuts> shortcuts_{};
};

}  // namespace nocvp::riscv
