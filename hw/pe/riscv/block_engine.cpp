#include "hw/pe/riscv/block_engine.h"

namespace nocvp::riscv {
namespace {

// Past this many decoded instructions (6 MiB) all blocks are forgotten.
constexpr std::size_t kMaxDecodedSteps = std::size_t{1} << 18;

}  // namespace

bool BlockEngine::run_blocks(Cycle until) {
  if (decoded_steps_ > kMaxDecodedSteps) {
    memory_.forget_code();
  }
  if (code_version_ != memory_.code_version()) {
    code_version_ = memory_.code_version();
    blocks_.clear();
    decoded_steps_ = 0;
    start_epoch();
  }
  const Step* const steps = find_block(state_.pc);
  chain_until_ = until;
  return steps != nullptr && steps->run(*this, steps, state_.cycle, state_.instructions);
}

void BlockEngine::run_one(const Instruction& instruction) {
  Step place;
  place.pc = state_.pc;
  std::array<Step, 2> steps{make_step(instruction, place), place_after(instruction, place)};
  steps[1].run = end_of_block_handler();
  chain_until_ = Cycle{0};
  steps[0].run(*this, steps.data(), state_.cycle, state_.instructions);
}

const BlockEngine::Step* BlockEngine::find_block(std::uint32_t address) {
  Shortcut& shortcut = shortcut_for(address);
  if (shortcut.key == epoch_ + address) {
    return shortcut.steps;
  }
  const AddressRange allowed = state_.csrs.pmp().allowed_around(
      address, Access::kFetch, state_.csrs.privilege(), memory_.range());
  if (!allowed.contains(address, 4)) {
    return nullptr;
  }
  Block& block = blocks_[address];
  if (block.steps.empty() || !allowed.contains(address, block.bytes)) {
    block = decode_block(address, allowed);
    decoded_steps_ += block.steps.size();
    memory_.watch_code({address, block.bytes});
  }
  shortcut = {epoch_ + address, block.steps.data(), split_fetch_cycles(address)};
  return shortcut.steps;
}

// `allowed` must hold at least the four bytes at `address`.
BlockEngine::Block BlockEngine::decode_block(std::uint32_t address, AddressRange allowed) const {
  Block block;
  Step place;
  place.pc = address;
  while (place.start_cycles < kBlockCycles - 1 && allowed.contains(place.pc, 4)) {
    const Instruction instruction = decode(memory_.load<std::uint32_t>(place.pc));
    block.bytes += instruction.length;
    if (!is_plain(instruction.operation) ||
        (stops_at_code_fences_ && instruction.operation == Operation::kFenceI)) {
      break;
    }
    block.steps.push_back(make_step(instruction, place));
    place = place_after(instruction, place);
    if (is_jump(instruction.operation)) {
      break;
    }
  }
  // An empty block would chain to itself for ever.
  place.run = block.steps.empty() ? stop_handler() : end_of_block_handler();
  block.steps.push_back(place);
  block.steps.shrink_to_fit();
  return block;
}

BlockEngine::Step BlockEngine::make_step(const Instruction& instruction, const Step& place) const {
  const Operation operation = instruction.operation;
  Step step = place;
  step.run = handler_for(operation);
  step.immediate = instruction.immediate;
  step.rd = instruction.rd;
  step.rs1 = instruction.rs1;
  step.rs2 = instruction.rs2;
  step.length = instruction.length;
  if (operation == Operation::kAuipc || operation == Operation::kJal || is_branch(operation)) {
    step.immediate += place.pc;
  } else if (operation == Operation::kFenceI) {
    step.immediate = place.pc + instruction.length;
  } else if (is_divide(operation)) {
    step.immediate = timing_.divide.busy - timing_.divide_by_zero.busy;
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
  next.start_cycles = place.start_cycles + timing_.usual_cost(instruction.operation).busy;
  return next;
}

unsigned BlockEngine::split_fetch_cycles(std::uint32_t target) const {
  const bool split = target % 4 != 0 && memory_.range().contains(target, 2) &&
                     !is_compressed(memory_.load<std::uint16_t>(target));
  return split ? timing_.split_fetch_cycles : 0;
}

void BlockEngine::open_window(Access access, AddressRange allowed) {
  (access == Access::kLoad ? load_window_ : store_window_) = allowed;
}

void BlockEngine::protection_changed() {
  load_window_ = {};
  store_window_ = {};
  start_epoch();
}

void BlockEngine::start_epoch() {
  epoch_ += std::uint64_t{1} << 32;
  if (epoch_ == 0) {
    shortcuts_.fill({});
    epoch_ = std::uint64_t{1} << 32;
  }
}

}  // namespace nocvp::riscv
