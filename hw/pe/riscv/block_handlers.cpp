// This file holds what each plain instruction does within a block.

#include <type_traits>
#include <utility>

#include "hw/memory/ahead_port.h"
#include "hw/pe/riscv/block_engine.h"
#include "hw/pe/riscv/float_unit.h"

namespace nocvp::riscv {

// The handlers that do not depend on the registers' width.
struct BlockEngine::Flow {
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
    const Shortcut& next = engine.shortcut_for(step->pc);
    if (next.key == engine.epoch_ + step->pc && state.cycle < engine.chain_until_) {
      return next.steps->run(engine, next.steps, state.cycle, state.instructions);
    }
    return true;
  }

  static bool log(BlockEngine& engine, const Step* step, Cycle cycle, std::uint64_t instructions) {
    engine.log_->add(cycle + step->start_cycles, step->pc,
                     static_cast<Action::Kind>(step->immediate));
    return step[1].run(engine, step + 1, cycle, instructions);
  }

  static bool enter_line(BlockEngine& engine, const Step* step, Cycle cycle,
                         std::uint64_t instructions) {
    if (!engine.port_->enter_line(step->immediate)) {
      return stop(engine, step, cycle, instructions);
    }
    return step[1].run(engine, step + 1, cycle, instructions);
  }

  static bool check_target(BlockEngine& engine, const Step* step, Cycle cycle,
                           std::uint64_t instructions) {
    if (((engine.state_.x[step->rs1] + step->immediate) & 2) != 0) {
      return stop(engine, step, cycle, instructions);
    }
    return step[1].run(engine, step + 1, cycle, instructions);
  }

  [[gnu::noinline]] static bool leave(BlockEngine& engine, const Step* step, Cycle cycle,
                                      std::uint64_t instructions, std::uint64_t target) {
    HartState& state = engine.state_;
    const unsigned split_cycles = engine.split_fetch_cycles(target);
    state.pc = target;
    state.cycle = cycle + split_cycles;
    state.instructions = instructions;
    state.gap_cycles = step->jump_gap_cycles + split_cycles;
    return true;
  }

  [[gnu::always_inline]] static bool jump(BlockEngine& engine, const Step* step, Cycle cycle,
                                          std::uint64_t instructions, std::uint64_t target) {
    cycle += step->jump_cycles;
    instructions += step->index + 1;
    const Shortcut& next = engine.shortcut_for(target);
    if (target >> 32 != 0 || next.key != engine.epoch_ + target || cycle >= engine.chain_until_) {
      return leave(engine, step, cycle, instructions, target);
    }
    engine.state_.gap_cycles = step->jump_gap_cycles + next.split_fetch_cycles;
    return next.steps->run(engine, next.steps, cycle + next.split_fetch_cycles, instructions);
  }

  // Returns false, and does nothing, if the instruction is illegal. It is kept out of its handler,
  // whose call of the next one could not be a jump while `status` is in its frame.
  template <Operation kOperation, class Bits>
  [[gnu::noinline]] static bool compute_float(BlockEngine& engine, const Step* step) {
    HartState& state = engine.state_;
    CsrFile& csrs = state.csrs;
    const std::uint8_t given = step->immediate % 256;
    const std::uint8_t rounding = given == kDynamicRounding ? csrs.rounding_mode() : given;
    if (!csrs.float_is_on() || rounding > raw(ieee754::Rounding::kNearestAway)) {
      return false;
    }
    ieee754::Status status{static_cast<ieee754::Rounding>(rounding), csrs.float_flags()};
    const std::uint64_t result = FloatUnit<Bits>::compute(
        kOperation,
        {float_reads_integer(kOperation) ? state.x[step->rs1] : state.f[step->rs1],
         state.f[step->rs2], state.f[step->immediate >> 8], step->rs2},
        status);
    if (!float_gives_integer(kOperation) || status.flags != csrs.float_flags()) {
      csrs.mark_float_dirty();
    }
    csrs.set_float_flags(status.flags);
    if constexpr (float_gives_integer(kOperation)) {
      state.x[step->rd] = engine.isa_.truncated(result);
    } else {
      state.f[step->rd] = result;
    }
    return true;
  }

  template <Operation kOperation, class Bits>
  static bool run_float(BlockEngine& engine, const Step* step, Cycle cycle,
                        std::uint64_t instructions) {
    if (!compute_float<kOperation, Bits>(engine, step)) {
      return stop(engine, step, cycle, instructions);
    }
    return step[1].run(engine, step + 1, cycle, instructions);
  }

  template <class Bits, std::size_t... kIndices>
  static constexpr std::array<Handler, sizeof...(kIndices)> float_table(
      std::index_sequence<kIndices...> /*indices*/) {
    return {&run_float<static_cast<Operation>(raw(Operation::kFadd) + kIndices), Bits>...};
  }
};

template <class Word>
struct BlockEngine::Handlers : Flow {
  template <Operation kOperation>
  using Unit =
      std::tuple_element_t<lowest_bit(access_bytes(kOperation)),
                           std::tuple<std::uint8_t, std::uint16_t, std::uint32_t, std::uint64_t>>;

  static Word immediate_of(const Step* step) { return as_signed(step->immediate); }

  // Windows begin and end on words, so an access within one word is inside or outside as a whole.
  static bool is_usual(const AddressRange& window, Word address, unsigned bytes) {
    return address - window.base < window.bytes && address % bytes == 0 &&
           (bytes < 8 || address + 4 - window.base < window.bytes);
  }

  template <Operation kOperation>
  static Unit<kOperation> value_to_store(const HartState& state, const Step* step) {
    return is_float_access(kOperation) ? state.f[step->rs2] : state.x[step->rs2];
  }

  template <Operation kOperation>
  static void keep_loaded(HartState& state, const Step* step, Unit<kOperation> value) {
    if constexpr (is_float_access(kOperation)) {
      state.f[step->rd] = boxed(value);
      state.csrs.mark_float_dirty();
    } else {
      state.x[step->rd] = Alu<Word>::extend_loaded(kOperation, value);
    }
  }

  // The block's times assume the wait states of the RAM, which these memories do not have.
  template <Operation kOperation>
  [[gnu::noinline]] static bool access_beyond_ram(BlockEngine& engine, const Step* step,
                                                  Cycle cycle, std::uint64_t instructions) {
    constexpr unsigned kBytes = access_bytes(kOperation);
    const Word address = engine.state_.x[step->rs1] + immediate_of(step);
    const Windows& windows = engine.beyond_ram_;
    unsigned char* const place =
        is_usual(is_store(kOperation) ? windows.stores : windows.loads, address, kBytes)
            ? engine.port_->reach(address, kBytes, is_store(kOperation))
            : nullptr;
    if (place == nullptr) {
      return stop(engine, step, cycle, instructions);
    }
    if constexpr (is_store(kOperation)) {
      write_unaligned(place, value_to_store<kOperation>(engine.state_, step));
    } else {
      keep_loaded<kOperation>(engine.state_, step, read_unaligned<Unit<kOperation>>(place));
    }
    cycle = cycle - std::uint64_t{engine.timing_.wait_cycles} * (kBytes > sizeof(Word) ? 2 : 1);
    return step[1].run(engine, step + 1, cycle, instructions);
  }

  template <class Value>
  static Value read_unaligned(const unsigned char* place) {
    Value value;
    std::memcpy(&value, place, sizeof value);
    return value;
  }

  template <class Value>
  static void write_unaligned(unsigned char* place, Value value) {
    std::memcpy(place, &value, sizeof value);
  }

  template <Operation kOperation>
  [[gnu::flatten]] static bool access(BlockEngine& engine, const Step* step, Cycle cycle,
                                      std::uint64_t instructions) {
    HartState& state = engine.state_;
    const Word address = state.x[step->rs1] + immediate_of(step);
    if (is_float_access(kOperation) && !state.csrs.float_is_on()) {
      return stop(engine, step, cycle, instructions);
    }
    if (!is_usual(is_store(kOperation) ? engine.in_ram_.stores : engine.in_ram_.loads, address,
                  access_bytes(kOperation))) {
      return access_beyond_ram<kOperation>(engine, step, cycle, instructions);
    }
    if constexpr (is_load(kOperation)) {
      keep_loaded<kOperation>(state, step, engine.memory_.load<Unit<kOperation>>(address));
    } else if (!engine.memory_.try_store(address, value_to_store<kOperation>(state, step))) {
      return stop(engine, step, cycle, instructions);
    }
    return step[1].run(engine, step + 1, cycle, instructions);
  }

  template <Operation kOperation>
  [[gnu::flatten]] static bool run(BlockEngine& engine, const Step* step, Cycle cycle,
                                   std::uint64_t instructions) {
    auto& x = engine.state_.x;
    const Word a = x[step->rs1];
    const Word b = x[step->rs2];
    if constexpr (kOperation == Operation::kAuipc) {
      x[step->rd] = static_cast<Word>(step->pc + immediate_of(step));
    } else if constexpr (takes_immediate(kOperation)) {
      x[step->rd] = Alu<Word>::compute(kOperation, a, immediate_of(step));
    } else if constexpr (takes_registers(kOperation)) {
      x[step->rd] = Alu<Word>::compute(kOperation, a, b);
      const Word divisor = kOperation < Operation::kDiv ? static_cast<std::uint32_t>(b) : b;
      if (is_divide(kOperation) && divisor == 0) {
        cycle = cycle - step->immediate;  // the block's times assume a full division
      }
    } else if constexpr (is_jump(kOperation)) {
      x[step->rd] = step->pc + step->length;
      return jump(
          engine, step, cycle, instructions,
          kOperation == Operation::kJalr ? (a + immediate_of(step)) & ~Word{1} : step->immediate);
    } else if constexpr (is_branch(kOperation)) {
      if (Alu<Word>::branch_taken(kOperation, a, b)) {
        return jump(engine, step, cycle, instructions, step->immediate);
      }
    }
    return step[1].run(engine, step + 1, cycle, instructions);
  }

  template <Operation kOperation>
  [[gnu::flatten]] static bool lower_stack(BlockEngine& engine, const Step* step, Cycle cycle,
                                           std::uint64_t instructions) {
    auto& x = engine.state_.x;
    const Word before = x[kStackPointer];
    const Word after = Alu<Word>::compute(
        kOperation, before, takes_immediate(kOperation) ? immediate_of(step) : x[step->rs2]);
    if (after < engine.stack_mark_ && before >= engine.stack_mark_) {
      return stop(engine, step, cycle, instructions);
    }
    x[kStackPointer] = after;
    return step[1].run(engine, step + 1, cycle, instructions);
  }

  static Handler stack_handler(Operation operation) {
    if (operation == Operation::kAddi) {
      return &lower_stack<Operation::kAddi>;
    }
    return operation == Operation::kAdd ? &lower_stack<Operation::kAdd>
                                        : &lower_stack<Operation::kSub>;
  }

  template <Operation kOperation>
  static constexpr Handler handler() {
    if constexpr (is_load(kOperation) || is_store(kOperation)) {
      return &access<kOperation>;
    } else if constexpr (is_float_arithmetic(kOperation)) {
      return nullptr;
    } else {
      return &run<kOperation>;
    }
  }

  template <std::size_t... kOperations>
  static constexpr std::array<Handler, sizeof...(kOperations)> table(
      std::index_sequence<kOperations...> /*operations*/) {
    return {handler<static_cast<Operation>(kOperations)>()...};
  }
};

BlockEngine::Handler BlockEngine::handler_for(const Instruction& instruction) const {
  constexpr std::make_index_sequence<raw(Operation::kSw) + 1> kPlain;
  constexpr std::make_index_sequence<raw(Operation::kFclass) - raw(Operation::kFadd) + 1> kFloat;
  static constexpr auto kNarrow = Handlers<std::uint32_t>::table(kPlain);
  static constexpr auto kWide = Handlers<std::uint64_t>::table(kPlain);
  static constexpr auto kSingles = Flow::float_table<std::uint32_t>(kFloat);
  static constexpr auto kDoubles = Flow::float_table<std::uint64_t>(kFloat);
  const unsigned index = raw(instruction.operation);
  if (is_float_arithmetic(instruction.operation)) {
    return (instruction.is_double ? kDoubles : kSingles)[index - raw(Operation::kFadd)];
  }
  return (isa_.is_64() ? kWide : kNarrow)[index];
}

BlockEngine::Handler BlockEngine::stack_handler_for(Operation operation) const {
  return isa_.is_64() ? Handlers<std::uint64_t>::stack_handler(operation)
                      : Handlers<std::uint32_t>::stack_handler(operation);
}

BlockEngine::Handler BlockEngine::handler_for(Chore chore) {
  constexpr std::array kChores{&Flow::end_of_block, &Flow::stop, &Flow::log, &Flow::enter_line,
                               &Flow::check_target};
  return kChores.at(raw(chore));
}

}  // namespace nocvp::riscv
