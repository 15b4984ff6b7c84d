#pragma once

#include <deque>
#include <queue>
#include <unordered_map>

#include "platform/model/workload/workload.h"

namespace nocvp {

// A workload whose packets depend on those that have arrived. A derived class gets its own notes
// back: when a timer is due, and in the cycle after a packet has arrived.
class ReactiveWorkload : public Workload, public Clocked, Listener<Packet> {
 public:
  PacketSource* source(NodeId node) final { return &queues_[raw(node)]; }
  void connect(NodeId node, Clocked& interface) final { queues_[raw(node)].interface = &interface; }
  void visit_waiting(Cycle end, const Visitor& visit) const final;
  [[nodiscard]] bool is_busy() const final {
    return !has_begun_ || !events_.empty() || !travelling_.empty();
  }
  bool step(Cycle now) final;

 protected:
  struct Note {
    unsigned kind = 0;
    std::uint64_t subject = 0;
    std::uint64_t detail = 0;
  };

  ReactiveWorkload(Fabric& fabric, unsigned nodes);

  virtual void begin() = 0;
  virtual void handle(const Note& note, Cycle now) = 0;
  virtual void packet_ended(const Packet& /*packet*/) {}
  // A node's packets leave in the order of their sending. The cycle is not in the past.
  virtual void tail_leaves(PacketId /*packet*/, Cycle /*cycle*/) {}

  // From outside a step, the cycle must be a later one.
  void set_timer(Cycle cycle, const Note& note);
  // The note never comes back if the packet is dropped.
  void send_packet(const PacketRequest& packet, const Note& note);
  // In as many packets as it takes, or in none within a node.
  void send_message(NodeId from, NodeId to, std::uint64_t bytes, const Note& note);

  [[nodiscard]] unsigned nodes() const { return queues_.size(); }

 private:
  struct Event {
    Cycle cycle;
    Note note;

    // The order of a cycle's arrivals must not matter.
    bool operator<(const Event& other) const {
      return std::tie(other.cycle, other.note.kind, other.note.subject, other.note.detail) <
             std::tie(cycle, note.kind, note.subject, note.detail);
    }
  };

  struct Parcel {
    Note note;
    std::uint64_t missing_packets = 1;
  };

  struct SourceQueue final : PacketQueue {
    PacketRequest take() override {
      taken = packets.front().id;
      return PacketQueue::take();
    }
    void tail_leaves(Cycle cycle) override { owner->tail_leaves(taken, cycle); }

    ReactiveWorkload* owner = nullptr;
    PacketId taken{};
  };

  void on(const Packet& packet) final;
  void enqueue(const PacketRequest& packet, const std::shared_ptr<Parcel>& parcel);

  FlitFormat format_;
  std::vector<SourceQueue> queues_;
  std::priority_queue<Event> events_;
  std::unordered_map<PacketId, std::shared_ptr<Parcel>> travelling_;
  std::uint64_t packets_ = 0;
  bool has_begun_ = false;
};

// The flits of a packet with that many bytes.
inline unsigned flits_for(std::uint64_t bytes, const FlitFormat& format) {
  return format.envelope_flits() +
         std::max<std::uint64_t>((bytes + format.flit_bytes() - 1) / format.flit_bytes(), 1);
}

}  // namespace nocvp
