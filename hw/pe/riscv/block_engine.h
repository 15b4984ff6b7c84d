#pragma once

#include <array>
#include <cstdint>
#include <unordered_map>
#include <vector>

#include "hw/pe/core_memory.h"
#include "hw/pe/riscv/hart_state.h"
#include "hw/pe/riscv/timing.h"

namespace nocvp::riscv {

// Runs plain instructions from blocks that are decoded once. A block goes on past branches, up to a
// jump. Each instruction calls the next one's handler as its last act, and a taken branch goes
// straight on into its target's block. Cycles are added only when a block is left.
class BlockEngine {
 public:
  // An instruction starts fewer than this many cycles after the entry to its block.
  static constexpr unsigned kBlockCycles = 64;

  BlockEngine(CoreMemory& memory, const Timing& timing) : memory_(memory), timing_(timing) {}

  HartState& state() { return state_; }
  // Keeps fence.i out of blocks, for a hart whose caches must hear of it.
  void stop_at_code_fences() { stops_at_code_fences_ = true; }

  // Runs blocks, and enters none after the first from `until` on. Returns false if it has stopped
  // at an instruction that it cannot do: one that is not plain, or an access that is unusual in any
  // way.
  bool run_blocks(Cycle until);
  // Runs one plain instruction that is not a load or a store.
  void run_one(const Instruction& instruction);

  // Returns the cycles that a change of flow loses if the instruction at `target` spans two words.
  [[nodiscard]] unsigned split_fetch_cycles(std::uint32_t target) const;

  // Lets loads or stores in this part of the RAM take the fast path, with no check of the PMP.
  void open_window(Access access, AddressRange allowed);
  // Call this when the privilege or the PMP has changed, so that all accesses are checked anew.
  void protection_changed();

 private:
  struct Step;
  struct Handlers;
  // `cycle` and `instructions` are the counts at the block's entry.
  using Handler = bool (*)(BlockEngine& engine, const Step* step, Cycle cycle,
                           std::uint64_t instructions);

  struct Step {
    Handler run = nullptr;
    std::uint32_t immediate = 0;  // the immediate, with pc added where the instruction adds it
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
    const Step* steps = nullptr;
    std::uint64_t split_fetch_cycles = 0;
  };

  static constexpr std::size_t kShortcuts = 1024;

  // These three are in block_handlers.cpp.
  static Handler handler_for(Operation operation);
  static Handler end_of_block_handler();
  static Handler stop_handler();

  Shortcut& shortcut_for(std::uint32_t address) { return shortcuts_[address / 2 % kShortcuts]; }
  const Step* find_block(std::uint32_t address);
  [[nodiscard]] Block decode_block(std::uint32_t address, AddressRange allowed) const;
  [[nodiscard]] Step make_step(const Instruction& instruction, const Step& place) const;
  [[nodiscard]] Step place_after(const Instruction& instruction, const Step& place) const;
  void start_epoch();

  HartState state_;
  AddressRange load_window_;
  AddressRange store_window_;
  Cycle chain_until_{};
  std::uint64_t epoch_ = std::uint64_t{1} << 32;
  CoreMemory& memory_;
  Timing timing_;
  bool stops_at_code_fences_ = false;
  std::uint64_t code_version_ = 0;
  std::size_t decoded_steps_ = 0;
  std::unordered_map<std::uint32_t, Block> blocks_;
  std::array<Shortcut, kShortcuts> shortcuts_{};
};

}  // namespace nocvp::riscv
