#pragma once

#include <deque>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include "hw/ni/resend_store.h"

namespace nocvp {

// The receiving side of a reliable interface: it gives out each source's packets once and in order,
// and knows who is owed an acknowledgement. A source's window bounds what it holds.
class ReorderStore {
 public:
  struct OwedAcknowledgement {
    NodeId source;
    PacketId packet;  // the latest packet that gave cause for it
    Acknowledgement acknowledgement;
  };

  // Returns false for a duplicate.
  bool add(const Packet& packet, const std::vector<Flit>& flits) {
    Peer& peer = owe(packet);
    return packet.sequence >= peer.progress.received &&
           peer.early.emplace(packet.sequence, flits).second;
  }

  [[nodiscard]] bool has_taken(const Packet& packet) const {
    const auto peer = peers_.find(packet.source);
    return peer != peers_.end() && packet.sequence < peer->second.progress.received;
  }

  std::optional<std::vector<Flit>> take_next(NodeId source) {
    Peer& peer = peers_[source];
    auto next = peer.early.extract(peer.progress.received);
    if (next.empty()) {
      return std::nullopt;
    }
    ++peer.progress.received;
    return std::move(next.mapped());
  }

  void consumed(const Packet& packet) { ++owe(packet).progress.consumed; }

  [[nodiscard]] bool owes_acknowledgement() const { return !owed_.empty(); }

  // One acknowledgement covers all that has happened since the last one to that source.
  OwedAcknowledgement take_acknowledgement() {
    const NodeId source = owed_.front();
    owed_.pop_front();
    Peer& peer = peers_[source];
    peer.is_owed = false;
    return {source, peer.latest, peer.progress};
  }

 private:
  struct Peer {
    Acknowledgement progress;
    std::map<std::uint64_t, std::vector<Flit>> early;
    PacketId latest{};
    bool is_owed = false;
  };

  Peer& owe(const Packet& packet) {
    Peer& peer = peers_[packet.source];
    peer.latest = packet.id;
    if (!std::exchange(peer.is_owed, true)) {
      owed_.push_back(packet.source);
    }
    return peer;
  }

  std::map<NodeId, Peer> peers_;
  std::deque<NodeId> owed_;
};

}  // namespace nocvp
