// This file holds the part of Processor that reaches the memories beyond its RAM.

#include <algorithm>
#include <cstring>

#include "hw/memory/memory_registers.h"
#include "hw/pe/outer_memory.h"
#include "hw/tlm/register_target.h"

namespace nocvp {
namespace {

CorePort::Bytes bytes_of_value(std::uint64_t value, unsigned bytes, bool is_big_endian) {
  CorePort::Bytes data{};
  for (unsigned index = 0; index < bytes; ++index) {
    data[is_big_endian ? bytes - 1 - index : index] = value >> (8 * index);
  }
  return data;
}

std::uint64_t value_of_bytes(const CorePort::Bytes& data, unsigned bytes, bool is_big_endian) {
  std::uint64_t value = 0;
  for (unsigned index = 0; index < bytes; ++index) {
    value |= std::uint64_t{data[is_big_endian ? bytes - 1 - index : index]} << (8 * index);
  }
  return value;
}

}  // namespace

void Processor::OuterMemory::access_ram(bool writes, std::uint32_t address, unsigned char* data,
                                        unsigned bytes, bool is_debug) {
  const tlm::tlm_command command = writes ? tlm::TLM_WRITE_COMMAND : tlm::TLM_READ_COMMAND;
  if (is_debug) {
    processor_.debug_access(command, address, data, bytes);
    return;
  }
  tlm::tlm_generic_payload transaction;
  sc_core::sc_time delay = sc_core::SC_ZERO_TIME;
  prepare_transaction(transaction, command, address, data, bytes);
  processor_.dma_transport(transaction, delay);
}

void Processor::OuterMemory::resume_in(Cycle cycle) {
  processor_.is_waiting_on_memory_ = false;
  processor_.core_->idle_until(cycle);
  processor_.wake();
}

CoreHost::DeviceReply Processor::OuterMemory::reply(CorePort::Outcome outcome, std::uint32_t value,
                                                    unsigned delay_cycles) {
  const bool waits = outcome == CorePort::Outcome::kWaits;
  processor_.is_waiting_on_bus_ = processor_.is_waiting_on_memory_ = waits;
  return {outcome == CorePort::Outcome::kDone, value, delay_cycles, waits};
}

void Processor::lend_ram(MemoryNode& memory_node) {
  outer_ = std::make_unique<OuterMemory>(*this);
  memory_node.set_ram(*outer_);
}

void Processor::attach(MemoryNode& memory_node) {
  lend_ram(memory_node);
  outer_->port.emplace(memory_node, *outer_, 2 * kMaxRunAheadCycles);
}

CorePort* Processor::port() const { return outer_ && outer_->port ? &*outer_->port : nullptr; }

bool Processor::is_outer(std::uint32_t address) const {
  return port() != nullptr && (kCacheControlRange.contains(address) || port()->serves(address));
}

CoreHost::DeviceReply Processor::access_outer(bool writes, std::uint32_t address,
                                              std::uint64_t& value, unsigned bytes) {
  if (kCacheControlRange.contains(address)) {
    const std::uint32_t offset = address - kCacheControlRange.base;
    if (bytes > 4) {
      return {};
    }
    if (writes) {
      return outer_->reply(port()->maintain(offset, value, outer_->caller()), 0);
    }
    const Cache& cache = port()->dcache();
    return {offset == CACHE_LINE_BYTES, cache.exists() ? cache.parameters().line_bytes : 0};
  }
  for (const auto& [word, own] :
       {std::pair(tohost_, &outer_->own_tohost), std::pair(fromhost_, &outer_->own_fromhost)}) {
    if (word && AddressRange{*word, sizeof *own}.contains(address, bytes)) {
      unsigned char* const place = bytes_of(*own) + (address - *word);
      writes ? std::memcpy(place, &value, bytes) : std::memcpy(&value, place, bytes);
      return {true, static_cast<std::uint32_t>(value)};
    }
  }
  CorePort::Bytes data = bytes_of_value(value, bytes, is_big_endian_);
  const CorePort::Outcome outcome =
      port()->access(writes ? CorePort::Use::kStore : CorePort::Use::kLoad, address, data, bytes,
                     outer_->caller());
  value = value_of_bytes(data, bytes, is_big_endian_);
  return outer_->reply(outcome, value, port()->wait_cycles_at(address));
}

CoreHost::DeviceReply Processor::fetch_code(std::uint32_t address) {
  if (port() == nullptr) {
    return {};
  }
  CorePort::Bytes data{};
  const CorePort::Outcome outcome =
      port()->access(CorePort::Use::kFetch, address, data, 4, outer_->caller());
  return outer_->reply(outcome, value_of_bytes(data, 4, is_big_endian_),
                       port()->wait_cycles_at(address));
}

std::optional<std::uint16_t> Processor::peek_code(std::uint32_t address) {
  CorePort::Bytes data{};
  if (port() == nullptr ||
      port()->debug_access(CorePort::Use::kFetch, address, data.data(), 2) != 2) {
    return std::nullopt;
  }
  return value_of_bytes(data, 2, is_big_endian_);
}

CoreHost::DeviceReply Processor::operate_on(std::uint32_t address, AtomicOperation operation,
                                            std::uint32_t operand) {
  std::uint64_t value = operand;
  return operate(address, operation, value, sizeof operand);
}

CoreHost::DeviceReply Processor::operate(std::uint32_t address, AtomicOperation operation,
                                         std::uint64_t& value, unsigned bytes) {
  if (port() == nullptr || !port()->serves(address)) {
    return {};
  }
  CorePort::Bytes data = bytes_of_value(value, bytes, false);
  const CorePort::Outcome outcome =
      port()->operate(operation, address, data, bytes, outer_->caller());
  value = value_of_bytes(data, bytes, false);
  return outer_->reply(outcome, value);
}

// The console's request holds a command above a letter. Only the command to print gets an answer.
void Processor::tohost_written() {
  constexpr std::uint64_t kPrint = kHtifConsole << 8 | 1;
  const std::uint32_t tohost = tohost_.value_or(0);
  const bool is_own = is_outer(tohost);
  if (!host_calls_ || !memory_) {
    return;
  }
  const bool is_in_ram = memory_->range().contains(tohost, 8);
  const std::uint64_t in_ram = is_in_ram ? memory_->load<std::uint64_t>(tohost) : 0;
  const std::uint64_t request = is_own ? std::exchange(outer_->own_tohost, 0) : in_ram;
  if (request >> 56 != kHtifConsole) {
    if (is_own) {
      outer_->own_fromhost |= host_calls_->serve_request(request) ? 1 : 0;
    } else {
      host_calls_->serve_tohost(tohost, fromhost_);
    }
    return;
  }
  if (is_in_ram) {
    memory_->store(tohost, 0, 8);
  }
  if (request >> 48 == kPrint) {
    print(static_cast<char>(request));
    const std::uint64_t answer = kPrint << 48 | 0x100 | (request & 0xff);
    if (fromhost_ && memory_->range().contains(*fromhost_, 8)) {
      memory_->store(*fromhost_, answer, 8);
    } else if (is_own) {
      outer_->own_fromhost = answer;
    }
  }
}

}  // namespace nocvp
