#include "hw/memory/memory_node.h"

#include <algorithm>
#include <cstring>

#include "hw/kernel/picoseconds.h"
#include "hw/memory/memory_system.h"

namespace nocvp {
namespace {

std::uint64_t atomic_result(AtomicOperation operation, std::uint64_t old, std::uint64_t operand,
                            unsigned bytes) {
  const std::uint64_t sign = bit(8 * bytes - 1);
  const bool is_less = (old ^ sign) < (operand ^ sign);
  switch (operation) {
    case AtomicOperation::kAdd: return old + operand;
    case AtomicOperation::kXor: return old ^ operand;
    case AtomicOperation::kAnd: return old & operand;
    case AtomicOperation::kOr: return old | operand;
    case AtomicOperation::kMin: return is_less ? old : operand;
    case AtomicOperation::kMax: return is_less ? operand : old;
    case AtomicOperation::kMinUnsigned: return std::min(old, operand);
    case AtomicOperation::kMaxUnsigned: return std::max(old, operand);
    default: return operand;
  }
}

}  // namespace

// The port to a tile's own memories moves a flit in each cycle, as its network interface does.
MemoryNode::MemoryNode(MemorySystem& system, NodeId node)
    : Clocked(system.fabric().clock, Phase::kStimulus),
      system_(system),
      id_(node),
      plan_(system.plan().nodes[raw(node)]),
      ram_port_({MemoryTiming::kFixed, 1, std::max(4U, system.fabric().format.flit_bytes())}, {},
                1) {
  for (const LocalRegion& region : plan_.regions) {
    regions_.emplace_back(region);
  }
  if (plan_.timing) {
    controller_.emplace(*plan_.timing, plan_.clock, std::llround(in_picoseconds(clock().period())));
  }
}

const MemoryNode::Region* MemoryNode::region_at(std::uint32_t address) const {
  const auto found = std::find_if(regions_.begin(), regions_.end(), [&](const Region& region) {
    return region.range.contains(address);
  });
  return found == regions_.end() ? nullptr : &*found;
}

std::uint32_t MemoryNode::span_at(std::uint32_t address) const {
  if (const SharedRange* const shared = system_.plan().range_at(address)) {
    return shared->span_at(address);
  }
  const Region* const region = region_at(address);
  const AddressRange ram = ram_ != nullptr ? ram_->ram_range() : AddressRange{};
  const AddressRange range = region != nullptr ? region->range : ram;
  return range.contains(address) ? range.bytes - (address - range.base) : 0;
}

NodeId MemoryNode::holder_of(std::uint32_t address) const {
  const SharedRange* const shared = system_.plan().range_at(address);
  return shared != nullptr ? shared->node_at(address) : id_;
}

void MemoryNode::issue(MemoryAccess access, Cycle start) {
  access.source = id_;
  access.issued = start;
  const NodeId target = holder_of(access.address);
  if (target != id_) {
    queue_.begin_access();
  }
  system_.begin_access();
  system_.send(std::move(access), id_, target, start);
}

void MemoryNode::receive(MemoryAccess access, Cycle due, PacketId packet) {
  inbox_.emplace(std::pair(due, packet), std::move(access));
  set_alarm(inbox_.begin()->first.first);
}

bool MemoryNode::access_directly(bool writes, std::uint32_t address, unsigned char* data,
                                 unsigned bytes, bool is_debug) {
  const SharedRange* const shared = system_.plan().range_at(address);
  const Region* const region = region_at(address);
  if (shared != nullptr && !shared->ram_address) {
    if (ForeignMemory* const foreign = system_.node(shared->node_at(address)).foreign_) {
      return foreign->transfer(writes, shared->offset_in_node(address), data, bytes, is_debug);
    }
  }
  if (shared != nullptr && shared->ram_address) {
    system_.node(shared->nodes.front())
        .ram_->access_ram(writes, *shared->ram_address + address - shared->range.base, data, bytes,
                          is_debug);
  } else if (shared == nullptr && region == nullptr) {
    ram_->access_ram(writes, address, data, bytes, is_debug);
  } else {
    if (region != nullptr && !region->is_rom) {
      hold_core();
    }
    unsigned char* const stored =
        shared != nullptr ? system_.store(*shared).at(address) : region->at(address);
    std::memcpy(writes ? stored : data, writes ? data : stored, bytes);
  }
  return true;
}

bool MemoryNode::step(Cycle now) {
  while (!inbox_.empty() && inbox_.begin()->first.first <= now) {
    MemoryAccess access = std::move(inbox_.extract(inbox_.begin()).mapped());
    if (access.is_answered) {
      system_.end_access();
      if (holder_of(access.address) != id_) {
        queue_.end_access();
      }
      access.requester->complete(access, now);
    } else {
      serve(std::move(access), now);
    }
  }
  for (MemoryController* const each : {&ram_port_, controller_ ? &*controller_ : nullptr}) {
    if (each == nullptr) {
      continue;
    }
    for (MemoryController::Answer& answer : each->step(now)) {
      const NodeId source = answer.access.source;
      system_.send(std::move(answer.access), id_, source, answer.ready);
    }
  }
  signals_changed(now);
  set_alarm(inbox_.empty() ? kNever : inbox_.begin()->first.first);
  return controller_ && controller_->has_work();
}

void MemoryNode::serve(MemoryAccess access, Cycle now) {
  const SharedRange* const shared = system_.plan().range_at(access.address);
  const bool is_stored = shared != nullptr && !shared->ram_address;
  if (is_stored && foreign_ != nullptr) {
    foreign_->serve(std::move(access), now);
    return;
  }
  if (system_.watcher != nullptr) {
    system_.watcher->before_access(access);
  }
  perform(access);
  if (system_.watcher != nullptr) {
    system_.watcher->after_access(access);
  }
  const std::uint32_t offset = is_stored ? shared->offset_in_node(access.address) : 0;
  (is_stored && controller_ ? *controller_ : ram_port_).add(std::move(access), offset, now);
}

void MemoryNode::answer_later(MemoryAccess access, Cycle arrival, const sc_core::sc_time& delay) {
  const auto period = clock().period().value();
  const Cycle end{((sc_core::sc_time_stamp() + delay).value() + period - 1) / period};
  if (controller_) {
    controller_->add_timed(std::move(access), arrival, std::max(end, clock().next_for_outside()));
  }
  wake_from_outside();
}

void MemoryNode::perform(MemoryAccess& access) {
  const SharedRange* const shared = system_.plan().range_at(access.address);
  const Region* const region = region_at(access.address);
  const bool is_stored = shared != nullptr && !shared->ram_address;
  const auto bytes = static_cast<unsigned>(access.data.size());
  if (access.kind == MemoryAccess::Kind::kRead) {
    access.ok = access_directly(false, access.address, access.data.data(), bytes, false);
    if (is_stored && !access.is_of_cache) {
      system_.store(*shared).check_read(access.source, access.pc, access.address,
                                        access.data.data(), bytes);
    }
  } else if (region != nullptr && region->is_rom) {
    access.ok = false;
  } else if (access.kind == MemoryAccess::Kind::kWrite) {
    write(access, access.data.data());
  } else {
    operate(access);
  }
  access.is_answered = true;
}

// A write ends every reservation on its bytes.
void MemoryNode::write(MemoryAccess& access, unsigned char* data) {
  const AddressRange written{access.address, static_cast<std::uint32_t>(access.data.size())};
  const SharedRange* const shared = system_.plan().range_at(written.base);
  if (shared != nullptr && access.is_of_cache) {
    system_.store(*shared).check_write_back(access.source, access.pc, written.base, data,
                                            written.bytes);
  }
  access.ok = access_directly(true, written.base, data, written.bytes, false);
  if (shared != nullptr && !shared->ram_address && !access.is_of_cache) {
    system_.store(*shared).note_write(access.source, written.base, data, written.bytes);
  }
  for (auto held = reservations_.begin(); held != reservations_.end();) {
    held = written.overlaps(held->second.range) ? reservations_.erase(held) : std::next(held);
  }
}

// The owner of a window stores into it unseen, so a reservation also holds the value that was read.
void MemoryNode::operate(MemoryAccess& access) {
  const auto bytes = static_cast<unsigned>(access.data.size());
  std::uint64_t old = 0;
  std::uint64_t operand = 0;
  access.ok = access_directly(false, access.address, bytes_of(old), bytes, false);
  std::memcpy(&operand, access.data.data(), bytes);
  const SharedRange* const shared = system_.plan().range_at(access.address);
  if (shared != nullptr && !shared->ram_address) {
    system_.store(*shared).check_read(access.source, access.pc, access.address, bytes_of(old),
                                      bytes);
  }
  std::uint64_t answer = old;
  bool writes = true;
  if (access.operation == AtomicOperation::kReserve) {
    reservations_[access.source] = {{access.address, bytes}, old};
    writes = false;
  } else if (access.operation == AtomicOperation::kStoreIfReserved) {
    const auto held = reservations_.extract(access.source);
    writes = held && held.mapped().range.base == access.address && held.mapped().value == old;
    answer = writes ? 0 : 1;
  }
  if (writes && access.ok) {
    std::uint64_t result = atomic_result(access.operation, old, operand, bytes);
    write(access, bytes_of(result));
  }
  std::memcpy(access.data.data(), &answer, bytes);
}

std::vector<Signal> MemoryNode::signals() const {
  return {{"", "reads", 64, true},
          {"", "writes", 64, true},
          {"", "atomics", 64, true},
          {"", "bytes", 64, true}};
}

void MemoryNode::sample(Cycle /*now*/, std::uint64_t* values) const {
  const MemoryFigures figures = controller_ ? controller_->figures() : MemoryFigures{};
  for (const std::uint64_t count :
       {figures.reads, figures.writes, figures.atomics, figures.bytes}) {
    *values++ = count;
  }
}

}  // namespace nocvp
