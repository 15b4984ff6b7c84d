#include "hw/pe/riscv/block_engine.h"

#include <utility>

#include "hw/memory/ahead_port.h"

namespace nocvp::riscv {
namespace {

// Past this many decoded instructions (6 MiB) all blocks are forgotten.
constexpr std::size_t kMaxDecodedSteps = std::size_t{1} << 18;

bool may_lower_stack(const Instruction& instruction) {
  const Operation operation = instruction.operation;
  return instruction.rd == kStackPointer && instruction.rs1 == kStackPointer &&
         (operation == Operation::kAdd || operation == Operation::kSub ||
          (operation == Operation::kAddi && as_signed(instruction.immediate) < 0));
}

// Returns the whole words of `window` that lie on the same side of `watched` as `address`.
AddressRange beside(AddressRange window, AddressRange watched, std::uint32_t address) {
  std::uint64_t begin = window.base;
  std::uint64_t end = begin + window.bytes;
  if (address < watched.base) {
    end = std::min<std::uint64_t>(end, watched.base & ~3U);
  } else {
    begin = std::max(begin, (std::uint64_t{watched.base} + watched.bytes + 3) & ~low_bits(2));
  }
  return {static_cast<std::uint32_t>(begin),
          static_cast<std::uint32_t>(std::max(begin, end) - begin)};
}

}  // namespace

// The specification lets both ra and t0 hold a return address.
Action::Kind action_kind_of(const Instruction& instruction) {
  const auto is_link = [](unsigned number) { return number == kLinkRegister || number == 5; };
  if (!is_between(instruction.operation, Operation::kJal, Operation::kJalr)) {
    return instruction.operation == Operation::kMret ? Action::kTrapReturn : Action::kPlain;
  }
  if (is_link(instruction.rd)) {
    return Action::kCall;
  }
  return is_link(instruction.rs1) ? Action::kReturn : Action::kJump;
}

BlockEngine::BlockEngine(CoreMemory& memory, const Timing& timing, Isa isa, AheadPort* port)
    : memory_(memory), port_(port), timing_(timing), isa_(isa) {
  state_.csrs = CsrFile(isa);
}

void BlockEngine::stop_before(const DebugStops& stops) {
  stops_ = &stops;
  memory_.watch_data(stops.stores);
  protection_changed();
}

std::optional<std::uint32_t> BlockEngine::stack_beyond_mark(const Instruction& instruction) const {
  if (!may_lower_stack(instruction)) {
    return std::nullopt;
  }
  const std::uint64_t before = state_.x[kStackPointer];
  const std::uint64_t after = isa_.truncated(Alu<std::uint64_t>::compute(
      instruction.operation, before,
      takes_immediate(instruction.operation) ? as_signed(instruction.immediate)
                                             : state_.x[instruction.rs2]));
  return after < stack_mark_ && before >= stack_mark_ ? std::optional<std::uint32_t>(after)
                                                      : std::nullopt;
}

bool BlockEngine::run_blocks(Cycle until) {
  const Step* const steps = block_at_pc();
  chain_until_ = until;
  return steps != nullptr && run_from(steps);
}

// For this one run, the first step that is too late becomes the block's end.
bool BlockEngine::run_block_before(Cycle deadline) {
  Step* const steps = block_at_pc();
  if (steps == nullptr) {
    return false;
  }
  const Handler stop = handler_for(Chore::kStop);
  const Handler end = handler_for(Chore::kEndBlock);
  Step* last = steps;
  while (state_.cycle + last->start_cycles < deadline && last->run != stop && last->run != end) {
    ++last;
  }
  const std::uint64_t before = state_.instructions;
  const Handler usual = std::exchange(last->run, stop);
  chain_until_ = Cycle{0};
  run_from(steps);
  last->run = usual;
  return state_.instructions != before;
}

BlockEngine::Step* BlockEngine::block_at_pc() {
  if (decoded_steps_ > kMaxDecodedSteps) {
    memory_.forget_code();
  }
  const std::uint64_t version =
      memory_.code_version() + (port_ != nullptr ? port_->code_version() : 0);
  if (code_version_ != version) {
    code_version_ = version;
    blocks_.clear();
    decoded_steps_ = 0;
    start_epoch();
  }
  if (!kAllAddresses.contains(state_.pc)) {
    return nullptr;
  }
  if (port_ != nullptr) {
    epoch_ = (epoch_ & ~kCachedEpoch) | (port_->is_cached_code(state_.pc) ? kCachedEpoch : 0);
  }
  return find_block(state_.pc);
}

bool BlockEngine::run_from(const Step* steps) {
  const std::uint64_t before = state_.instructions;
  const std::size_t logged = log_ != nullptr ? log_->size() : 0;
  const bool has_ended = steps->run(*this, steps, state_.cycle, before);
  const std::uint64_t retired = state_.instructions - before;
  if (runs_cached_code() && retired != 0) {
    port_->count_fetches(retired);
  }
  // An instruction is logged before it turns out that a block cannot do it.
  if (log_ != nullptr) {
    log_->shorten_to(logged + retired);
  }
  return has_ended;
}

bool BlockEngine::run_one(const Instruction& instruction) {
  Step place;
  place.pc = state_.pc;
  std::array<Step, 2> steps{make_step(instruction, place), place_after(instruction, place)};
  steps[1].run = handler_for(Chore::kEndBlock);
  chain_until_ = Cycle{0};
  return steps[0].run(*this, steps.data(), state_.cycle, state_.instructions);
}

BlockEngine::Step* BlockEngine::find_block(std::uint32_t address) {
  Shortcut& shortcut = shortcut_for(address);
  if (shortcut.key == epoch_ + address) {
    return shortcut.steps;
  }
  const bool is_in_ram = memory_.range().contains(address);
  const AddressRange allowed =
      state_.csrs.pmp().allowed_around(address, Access::kFetch, state_.csrs.privilege(),
                                       is_in_ram ? memory_.range() : kAllAddresses);
  auto block = blocks_.find(address);
  if (block == blocks_.end() || !allowed.contains(address, block->second.bytes)) {
    if (!instruction_at(address, allowed)) {
      return nullptr;
    }
    block = blocks_.insert_or_assign(address, decode_block(address, allowed)).first;
    decoded_steps_ += block->second.steps.size();
    if (is_in_ram) {
      memory_.watch_code({address, block->second.bytes});
    }
  }
  shortcut = {epoch_ + address, block->second.steps.data(), split_fetch_cycles(address)};
  return shortcut.steps;
}

// Returns nothing unless the instruction can be fetched ahead of the clock, and from the same kind
// of memory as the blocks that now run.
std::optional<Instruction> BlockEngine::instruction_at(std::uint32_t address,
                                                       AddressRange allowed) const {
  if (!allowed.contains(address, 4)) {
    return std::nullopt;
  }
  if (memory_.range().contains(allowed.base, allowed.bytes)) {
    return decode(memory_.load<std::uint32_t>(address), isa_);
  }
  std::uint32_t bits = 0;
  for (unsigned offset = 0; offset < (is_compressed(bits) ? 2 : 4); offset += 2) {
    const unsigned char* const half =
        port_ != nullptr ? port_->peek_code(address + offset) : nullptr;
    if (half == nullptr || port_->is_cached_code(address + offset) != runs_cached_code()) {
      return std::nullopt;
    }
    bits |= static_cast<std::uint32_t>(half[0] | half[1] << 8) << (8 * offset);
  }
  return decode(bits, isa_);
}

// The caches must hear of a fence.i, and a jump to a place where no instruction can be must trap.
bool BlockEngine::fits_a_block(const Instruction& instruction, std::uint32_t address) const {
  const Operation operation = instruction.operation;
  const bool may_miss_alignment = !isa_.has(Extension::kC) && instruction.immediate % 4 != 0 &&
                                  (operation == Operation::kJal || is_branch(operation));
  return is_plain(operation) && !may_miss_alignment &&
         (port_ == nullptr || operation != Operation::kFenceI) &&
         (stops_ == nullptr || stops_->breakpoints.count(address) == 0);
}

BlockEngine::Block BlockEngine::decode_block(std::uint32_t address, AddressRange allowed) const {
  Block block;
  Step place;
  place.pc = address;
  while (place.start_cycles < kBlockCycles - 1) {
    const std::optional<Instruction> instruction = instruction_at(place.pc, allowed);
    block.bytes += instruction ? instruction->length : 0;
    if (!instruction || !fits_a_block(*instruction, place.pc)) {
      break;
    }
    add_chores(block, *instruction, place);
    block.steps.push_back(make_step(*instruction, place));
    if (may_lower_stack(*instruction)) {
      block.steps.back().run = stack_handler_for(instruction->operation);
    }
    place = place_after(*instruction, place);
    if (is_jump(instruction->operation)) {
      break;
    }
  }
  // An empty block would chain to itself for ever.
  place.run = handler_for(block.steps.empty() ? Chore::kStop : Chore::kEndBlock);
  block.steps.push_back(place);
  block.steps.shrink_to_fit();
  return block;
}

void BlockEngine::add_chores(Block& block, const Instruction& instruction,
                             const Step& place) const {
  const auto add = [&](Chore chore, std::uint32_t immediate) {
    Step& step = block.steps.emplace_back(place);
    step.run = handler_for(chore);
    step.immediate = immediate;
    step.rs1 = instruction.rs1;
  };
  if (runs_cached_code()) {
    if (place.index == 0 || port_->code_line_of(place.pc) == place.pc) {
      add(Chore::kEnterLine, place.pc);
    }
    if (instruction.length == 4 && port_->code_line_of(place.pc + 2) == place.pc + 2) {
      add(Chore::kEnterLine, place.pc + 2);
    }
  }
  if (instruction.operation == Operation::kJalr && !isa_.has(Extension::kC)) {
    add(Chore::kCheckTarget, instruction.immediate);
  }
  if (log_ != nullptr) {
    add(Chore::kLog, action_kind_of(instruction));
  }
}

BlockEngine::Step BlockEngine::make_step(const Instruction& instruction, const Step& place) const {
  const Operation operation = instruction.operation;
  Step step = place;
  step.run = handler_for(instruction);
  step.immediate = instruction.immediate;
  step.rd = instruction.rd;
  step.rs1 = instruction.rs1;
  step.rs2 = instruction.rs2;
  step.length = instruction.length;
  if (operation == Operation::kJal || is_branch(operation)) {
    step.immediate += place.pc;
  } else if (operation == Operation::kFenceI) {
    step.immediate = place.pc + instruction.length;
  } else if (is_divide(operation)) {
    step.immediate = timing_.usual_cost(instruction, isa_).busy - timing_.divide_by_zero.busy;
  } else if (is_float_arithmetic(operation)) {
    step.immediate = instruction.immediate << 8 | instruction.rounding;
  }
  const Cost cost = is_branch(operation) ? timing_.taken_branch : timing_.jump;
  step.jump_cycles = place.start_cycles + cost.busy + cost.gap;
  step.jump_gap_cycles = cost.gap;
  return step;
}

BlockEngine::Step BlockEngine::place_after(const Instruction& instruction,
                                           const Step& place) const {
  Step next;
  next.pc = place.pc + instruction.length;
  next.index = place.index + 1;
  next.start_cycles = place.start_cycles + timing_.usual_cost(instruction, isa_).busy;
  return next;
}

unsigned BlockEngine::split_fetch_cycles(std::uint64_t target) const {
  const bool split = target % 4 != 0 && memory_.range().contains(target, 2) &&
                     !is_compressed(memory_.load<std::uint16_t>(target));
  return split ? timing_.split_fetch_cycles : 0;
}

// CoreMemory watches the stores to the RAM itself, at no cost.
void BlockEngine::open_window(Access access, AddressRange allowed, std::uint32_t address) {
  const bool is_in_ram = memory_.range().contains(address);
  const bool loads = access == Access::kLoad;
  if (stops_ != nullptr && (loads || !is_in_ram)) {
    for (const AddressRange& watched : loads ? stops_->loads : stops_->stores) {
      allowed = beside(allowed, watched, address);
    }
  }
  Windows& windows = is_in_ram ? in_ram_ : beyond_ram_;
  (loads ? windows.loads : windows.stores) = allowed;
}

void BlockEngine::protection_changed() {
  in_ram_ = {};
  beyond_ram_ = {};
  start_epoch();
}

void BlockEngine::start_epoch() {
  epoch_ += kEpochStep;
  if (epoch_ < kEpochStep) {
    shortcuts_.fill({});
    epoch_ += kEpochStep;
  }
}

}  // namespace nocvp::riscv
