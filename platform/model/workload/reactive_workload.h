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
  // Reports the cycle in which a packet's last flit leaves its node: the current cycle or a later
  // one. A node's packets leave in the order in which they were sent.
  virtual void tail_leaves(PacketId /*packet*/, Cycle /*cycle*/) {}

  // Has handle() called with `note` in `cycle`. A caller outside step() must give a cycle after the
  // current one.
  void set_timer(Cycle cycle, const Note& note);
  // Sends a packet, and has handle() called with `note` once it has arrived. The note never comes
  // back if the packet is dropped.
  void send_packet(const PacketRequest& packet, const Note& note);
  // Sends `bytes` in as many packets as they need; the note comes back when all have arrived. A
  // message within one node takes no packet.
  void send_message(NodeId from, NodeId to, std::uint64_t bytes, const Note& note);

  [[nodiscard]] unsigned nodes() const { return queues_.size(); }

 private:
  struct Event {
    Cycle cycle;
    Note note;

    // Orders events by cycle and then by note, so that the order in which a cycle's packets arrive
    // does not matter.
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

// Returns the length in flits of a packet that carries `bytes` of payload.
inline unsigned flits_for(std::uint64_t bytes, const FlitFormat& format) {
  return format.envelope_flits() +
         std::max<std::uint64_t>((bytes + format.flit_bytes() - 1) / format.flit_bytes(), 1);
}

}  // namespace nocvp
