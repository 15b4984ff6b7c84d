// This file holds what each plain instruction does within a block.

#include <type_traits>
#include <utility>

#include "hw/pe/riscv/arithmetic.h"
#include "hw/pe/riscv/block_engine.h"

namespace nocvp::riscv {

struct BlockEngine::Handlers {
  template <Operation kOperation>
  using Unit = std::conditional_t<
      access_bytes(kOperation) == 1, std::uint8_t,
      std::conditional_t<access_bytes(kOperation) == 2, std::uint16_t, std::uint32_t>>;

  // Leaves the block, with the hart's state as it is just before `step`.
  static bool stop(BlockEngine& engine, const Step* step, Cycle cycle, std::uint64_t instructions) {
    HartState& state = engine.state_;
    state.pc = step->pc;
    state.cycle = cycle + step->start_cycles;
    state.instructions = instructions + step->index;
    state.gap_cycles = step->index == 0 ? state.gap_cycles : 0;
    return false;
  }

  static bool end_of_block(BlockEngine& engine, const Step* step, Cycle cycle,
                           std::uint64_t instructions) {
    stop(engine, step, cycle, instructions);
    const HartState& state = engine.state_;
    const Shortcut& next = engine.shortcut_for(state.pc);
    if (next.key == engine.epoch_ + state.pc && state.cycle < engine.chain_until_) {
      return next.steps->run(engine, next.steps, state.cycle, state.instructions);
    }
    return true;
  }

  [[gnu::noinline]] static bool leave(BlockEngine& engine, const Step* step, Cycle cycle,
                                      std::uint64_t instructions, std::uint32_t target) {
    HartState& state = engine.state_;
    const unsigned split_cycles = engine.split_fetch_cycles(target);
    state.pc = target;
    state.cycle = cycle + split_cycles;
    state.instructions = instructions;
    state.gap_cycles = step->jump_gap_cycles + split_cycles;
    return true;
  }

  [[gnu::always_inline]] static bool jump(BlockEngine& engine, const Step* step, Cycle cycle,
                                          std::uint64_t instructions, std::uint32_t target) {
    cycle += step->jump_cycles;
    instructions += step->index + 1;
    const Shortcut& next = engine.shortcut_for(target);
    if (next.key != engine.epoch_ + target || cycle >= engine.chain_until_) {
      return leave(engine, step, cycle, instructions, target);
    }
    engine.state_.gap_cycles = step->jump_gap_cycles + next.split_fetch_cycles;
    return next.steps->run(engine, next.steps, cycle + next.split_fetch_cycles, instructions);
  }

  // Windows begin and end on words, so an access within one word is inside or outside as a whole.
  static bool is_usual(const AddressRange& window, std::uint32_t address, unsigned bytes) {
    return address - window.base < window.bytes && address % bytes == 0;
  }

  template <Operation kOperation>
  [[gnu::flatten]] static bool run(BlockEngine& engine, const Step* step, Cycle cycle,
                                   std::uint64_t instructions) {
    auto& x = engine.state_.x;
    const std::uint32_t a = x[step->rs1];
    const std::uint32_t b = x[step->rs2];
    const std::uint32_t address = a + step->immediate;
    if constexpr (kOperation <= Operation::kSrai) {
      x[step->rd] = compute(kOperation, a, step->immediate);
    } else if constexpr (kOperation <= Operation::kRemu) {
      x[step->rd] = compute(kOperation, a, b);
      if (is_divide(kOperation) && b == 0) {
        cycle = cycle - step->immediate;  // the block's times assume a full division
      }
    } else if constexpr (is_jump(kOperation)) {
      x[step->rd] = step->pc + step->length;
      return jump(engine, step, cycle, instructions,
                  kOperation == Operation::kJalr ? address & ~1U : step->immediate);
    } else if constexpr (is_branch(kOperation)) {
      if (branch_taken(kOperation, a, b)) {
        return jump(engine, step, cycle, instructions, step->immediate);
      }
    } else if constexpr (is_load(kOperation)) {
      if (!is_usual(engine.load_window_, address, access_bytes(kOperation))) {
        return stop(engine, step, cycle, instructions);
      }
      x[step->rd] = extend_loaded(kOperation, engine.memory_.load<Unit<kOperation>>(address));
    } else if constexpr (is_store(kOperation)) {
      if (!is_usual(engine.store_window_, address, access_bytes(kOperation)) ||
          !engine.memory_.try_store(address, static_cast<Unit<kOperation>>(b))) {
        return stop(engine, step, cycle, instructions);
      }
    }
    return step[1].run(engine, step + 1, cycle, instructions);
  }

  template <std::size_t... kOperations>
  static constexpr std::array<Handler, sizeof...(kOperations)> table(
      std::index_sequence<kOperations...> /*operations*/) {
    return {&run<static_cast<Operation>(kOperations)>...};
  }
};

BlockEngine::Handler BlockEngine::handler_for(Operation operation) {
  static constexpr auto kHandlers =
      Handlers::table(std::make_index_sequence<raw(Operation::kSw) + 1>());
  return kHandlers[raw(operation)];
}

BlockEngine::Handler BlockEngine::end_of_block_handler() { return &Handlers::end_of_block; }

BlockEngine::Handler BlockEngine::stop_handler() { return &Handlers::stop; }

}  // namespace nocvp::riscv
