#pragma once

#include <algorithm>
#include <cstring>
#include <functional>
#include <map>
#include <vector>

#include "hw/kernel/fabric.h"
#include "hw/ni/message.h"

namespace nocvp {

// The requests and replies of memory accesses that wait at a node's network interface.
class AccessQueue {
 public:
  void connect(Clocked& interface) { interface_ = &interface; }

  // The packet may have a creation time that is still to come.
  void push(const PacketRequest& packet, std::vector<unsigned char> payload) {
    waiting_.emplace(std::pair(packet.created, packet.id), Entry{packet, std::move(payload)});
    interface_->wake();
  }

  [[nodiscard]] Cycle next_creation() const {
    return waiting_.empty() ? kNever : waiting_.begin()->first.first;
  }

  PacketRequest take() {
    Entry entry = std::move(waiting_.extract(waiting_.begin()).mapped());
    leaving_ = std::move(entry.payload);
    return entry.packet;
  }

  // Gives the bits of a flit of the packet that was taken last.
  void fill(Flit flit, const FlitFormat& format, FlitBits& bits) const {
    const FlitSlice part = slice(flit, format, 0, leaving_.size());
    bits = {};
    std::memcpy(bits.data(), &leaving_[part.in_part], part.bytes);
  }

  void visit_waiting(const std::function<void(const PacketRequest&)>& visit) const {
    for (const auto& entry : waiting_) {
      visit(entry.second.packet);
    }
  }

  // These two count the node's own accesses to other nodes. Firmware that waits for one accepts no
  // message that is in the way of its reply, so meanwhile the interface takes messages beyond its
  // buffers.
  void begin_access() {
    ++open_accesses_;
    interface_->wake();
  }
  void end_access() { --open_accesses_; }
  [[nodiscard]] bool awaits_replies() const { return open_accesses_ != 0; }

 private:
  struct Entry {
    PacketRequest packet;
    std::vector<unsigned char> payload;
  };

  Clocked* interface_ = nullptr;
  std::map<std::pair<Cycle, PacketId>, Entry> waiting_;
  std::vector<unsigned char> leaving_;
  unsigned open_accesses_ = 0;
};

}  // namespace nocvp
