// This file holds the part of Tracker that watches other bus masters than the cores.

#include <algorithm>

#include "hw/memory/dma_engine.h"
#include "platform/observe/history/tracker.h"

namespace nocvp {

void Tracker::before_dma(const Processor& processor, AddressRange range, bool writes) {
  pass({processor.node(), range, writes}, false);
}

void Tracker::after_dma(const Processor& processor, AddressRange range, bool writes) {
  pass({processor.node(), range, writes}, true);
}

void Tracker::before_access(const MemoryAccess& access) {
  access_ = &access;
  if (const std::optional<Transfer> transfer = outer_transfer(access)) {
    pass(*transfer, false);
  }
}

void Tracker::after_access(const MemoryAccess& access) {
  if (const std::optional<Transfer> transfer = outer_transfer(access)) {
    pass(*transfer, true);
  }
  access_ = nullptr;
}

// A core's access is seen at its instruction, and an access to a RAM by that RAM's processor.
std::optional<Tracker::Transfer> Tracker::outer_transfer(const MemoryAccess& access) const {
  if (dynamic_cast<const BlockMover*>(access.requester) == nullptr ||
      chip_.processor(access.source).parameters().ram().contains(access.address)) {
    return std::nullopt;
  }
  return Transfer{access.source,
                  {access.address, static_cast<std::uint32_t>(access.data.size())},
                  access.kind == MemoryAccess::Kind::kWrite,
                  chip_.plan().memory.range_at(access.address) != nullptr};
}

// Going forward the chip stops after a transfer, and going back before it. Either way GDB finds
// the value changed.
void Tracker::pass(const Transfer& transfer, bool is_done) {
  if (!has_begun_ || printed_alone_) {
    return;
  }
  const bool is_first = moment_.cycle != clock().now() || moment_.stage != Moment::Stage::kDma;
  moment_ = {clock().now(), Moment::Stage::kDma, {}, is_first ? 0 : moment_.count + 1};
  if (is_done && !course_.looks_back && !course_.points.empty()) {
    if (Hit hit = hit_of(transfer); hit.cause != Hit::Cause::kNone) {
      stop(std::move(hit));
    }
  }
  stop_on_arrival();
  if (!is_done && course_.looks_back) {
    if (Hit hit = hit_of(transfer); hit.cause != Hit::Cause::kNone) {
      last_hit_ = std::move(hit);
    }
  }
}

Hit Tracker::hit_of(const Transfer& transfer) const {
  for (DebugPoint point : course_.points) {
    if (!(transfer.writes ? point.sees_stores() : point.sees_loads()) ||
        !transfer.range.overlaps(point.range())) {
      continue;
    }
    if (const std::optional<NodeId> node = watching_pe(transfer, point.process)) {
      point.address = std::max(point.address, transfer.range.base);
      return {Hit::Cause::kDma, moment_, *node, point,
              fmt::format("nocvp: {} {} {} bytes at {:#x} in cycle {}\n",
                          master_name(transfer.node), transfer.writes ? "wrote" : "read",
                          transfer.range.bytes, transfer.range.base, raw(moment_.cycle))};
    }
  }
  return {};
}

// Any PE can report a transfer in a shared memory, but that of the master comes first.
std::optional<NodeId> Tracker::watching_pe(const Transfer& transfer, unsigned process) const {
  const auto watches = [&](NodeId node) {
    return process_of(node) == process && pace_of(node) != Course::Pace::kIgnored;
  };
  if (watches(transfer.node)) {
    return transfer.node;
  }
  const std::vector<NodeId>& nodes = chip_.plan().pe_nodes;
  const auto other =
      transfer.is_shared ? std::find_if(nodes.begin(), nodes.end(), watches) : nodes.end();
  return other == nodes.end() ? std::nullopt : std::optional(*other);
}

// Only the NI reaches a RAM without the memory system.
std::string Tracker::master_name(NodeId node) const {
  if (access_ == nullptr) {
    return fmt::format("the NI of PE {}", raw(node));
  }
  const char* master = "the core";
  if (dynamic_cast<const DmaEngine*>(access_->requester) != nullptr) {
    master = "the DMA engine";
  } else if (dynamic_cast<const BlockMover*>(access_->requester) != nullptr) {
    master = "a bus master";
  }
  return fmt::format("{} of PE {}", master, raw(access_->source));
}

}  // namespace nocvp
