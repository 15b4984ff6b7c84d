#include "platform/model/traffic/trace_replay.h"

namespace nocvp {

TraceReplay::TraceReplay(ClockDomain& clock, const std::filesystem::path& path, unsigned nodes,
                         const TraceSurvey& survey)
    : Clocked(clock, Phase::kStimulus),
      file_(nodes, survey.converted.value_or(path), survey.classes),
      disorder_cycles_(survey.disorder_cycles),
      classes_(survey.classes),
      node_queues_(count_queues(classes_)),
      queues_(std::size_t{nodes} * node_queues_) {}

bool TraceReplay::step(Cycle now) {
  constexpr std::uint64_t kPacketsPerLook = 1 << 16;
  while (!flooded_ && next_creation() <= now) {
    const PacketRequest& packet = upcoming_.top();
    queues_[raw(packet.source) * node_queues_ +
            (classes_.empty() ? 0 : classes_[raw(packet.message_class)].queue)]
        .add(packet);
    upcoming_.pop();
    if (++created_ % kPacketsPerLook == 0) {
      check_backlog();
    }
  }
  set_alarm(flooded_ ? kNever : next_creation());
  return false;
}

void TraceReplay::check_backlog() {
  constexpr std::size_t kMostWaitingPackets = 4'000'000;
  std::size_t waiting = 0;
  const PacketQueue* longest = queues_.data();
  for (const PacketQueue& queue : queues_) {
    waiting += queue.packets.size();
    longest = queue.packets.size() > longest->packets.size() ? &queue : longest;
  }
  if (waiting > kMostWaitingPackets) {
    flooded_ = static_cast<NodeId>((longest - queues_.data()) / node_queues_);
  }
}

Cycle TraceReplay::next_creation() {
  while (!all_read_ &&
         (upcoming_.empty() || latest_read_ - upcoming_.top().created < disorder_cycles_)) {
    const std::optional<PacketRequest> packet = file_.next();
    all_read_ = !packet;
    if (packet) {
      latest_read_ = std::max(latest_read_, packet->created);
      upcoming_.push(*packet);
    }
  }
  return upcoming_.empty() ? kNever : upcoming_.top().created;
}

void TraceReplay::visit_waiting(Cycle /*end*/, const Visitor& visit) const {
  for (const PacketQueue& queue : queues_) {
    for (const PacketRequest& packet : queue.packets) {
      visit(packet);
    }
  }
}

}  // namespace nocvp
