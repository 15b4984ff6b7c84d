#include "platform/model/workload/reactive_workload.h"

namespace nocvp {

ReactiveWorkload::ReactiveWorkload(Fabric& fabric, unsigned nodes)
    : Clocked(fabric.clock, Phase::kStimulus), format_(fabric.format), queues_(nodes) {
  for (SourceQueue& queue : queues_) {
    queue.owner = this;
  }
  fabric.probes.packet_ended.subscribe(*this);
}

void ReactiveWorkload::visit_waiting(Cycle /*end*/, const Visitor& visit) const {
  for (const SourceQueue& queue : queues_) {
    std::for_each(queue.packets.begin(), queue.packets.end(), visit);
  }
}

bool ReactiveWorkload::step(Cycle now) {
  if (!std::exchange(has_begun_, true)) {
    begin();
  }
  while (!events_.empty() && events_.top().cycle <= now) {
    const Note note = events_.top().note;
    events_.pop();
    handle(note, now);
  }
  set_alarm(events_.empty() ? kNever : events_.top().cycle);
  return false;
}

void ReactiveWorkload::set_timer(Cycle cycle, const Note& note) {
  events_.push({cycle, note});
  set_alarm(events_.top().cycle);
}

void ReactiveWorkload::enqueue(const PacketRequest& packet, const std::shared_ptr<Parcel>& parcel) {
  travelling_.emplace(packet.id, parcel);
  queues_[raw(packet.source)].add(packet);
}

void ReactiveWorkload::send_packet(const PacketRequest& packet, const Note& note) {
  enqueue(packet, std::make_shared<Parcel>(Parcel{note}));
}

void ReactiveWorkload::send_message(NodeId from, NodeId to, std::uint64_t bytes, const Note& note) {
  if (from == to) {
    set_timer(clock().now(), note);
    return;
  }
  const auto parcel = std::make_shared<Parcel>(Parcel{note, 0});
  const std::uint64_t most =
      std::uint64_t{kMaxPacketFlits - format_.envelope_flits()} * format_.flit_bytes();
  do {
    ++parcel->missing_packets;
    enqueue(
        {PacketId{packets_++}, from, to, flits_for(std::min(bytes, most), format_), clock().now()},
        parcel);
    bytes -= std::min(bytes, most);
  } while (bytes != 0);
}

void ReactiveWorkload::on(const Packet& packet) {
  // Other traffic may run beside the workload.
  if (packet.status == PacketStatus::kInFlight || travelling_.count(packet.id) == 0) {
    return;
  }
  packet_ended(packet);
  const std::shared_ptr<Parcel> parcel = travelling_.extract(packet.id).mapped();
  if (packet.status != PacketStatus::kDropped && --parcel->missing_packets == 0) {
    set_timer(clock().now() + 1, parcel->note);
  }
}

}  // namespace nocvp
