#include "platform/model/traffic/mixed_traffic.h"

#include <algorithm>

namespace nocvp {

void MixedTraffic::Senders::add(const Sender& sender, unsigned outstanding) {
  senders_.push_back(sender);
  if (outstanding != 0 && (permits_.empty() || outstanding < permits_.size())) {
    permits_.resize(outstanding);
  }
}

Cycle MixedTraffic::Senders::creation_of(const Sender& sender) const {
  const Cycle of_batch = sender.batch_left == 0 ? kNever : batch_turn_;
  const Cycle wanted = sender.batch_packets != 0 ? of_batch : sender.generator.next_creation();
  if (!sender.is_bounded) {
    return wanted;
  }
  return permits_.empty() ? kNever : std::max(wanted, permits_.front());
}

Cycle MixedTraffic::Senders::next_creation() const {
  Cycle first = kNever;
  for (const Sender& sender : senders_) {
    first = std::min(first, creation_of(sender));
  }
  return first;
}

// Among senders that are due together, that with the most left of its batch goes first.
PacketRequest MixedTraffic::Senders::take(Cycle now) {
  const auto urgency = [&](const Sender& sender) {
    return std::tuple(creation_of(sender), ~sender.batch_left, sender.generator.next_creation());
  };
  Sender& sender = *std::min_element(
      senders_.begin(), senders_.end(),
      [&](const auto& left, const auto& right) { return urgency(left) < urgency(right); });
  const Cycle created = creation_of(sender);
  sender.generator.pause_until(created);
  PacketRequest packet = sender.generator.take();
  packet.message_class = sender.message_class;
  packet.created = sender.batch_packets != 0 ? now : created;
  if (sender.is_bounded) {
    permits_.pop_front();
  }
  if (sender.batch_packets != 0) {
    --sender.batch_left;
    batch_turn_ = kNever;
    batch_packet_ = packet.id;
  }
  return packet;
}

std::uint64_t MixedTraffic::Senders::begin_batch(Cycle now) {
  std::uint64_t packets = 0;
  for (Sender& sender : senders_) {
    packets += sender.batch_left = sender.batch_packets;
  }
  batch_turn_ = now;
  return packets;
}

void MixedTraffic::Senders::settle(PacketId packet, ClassId message_class, Cycle now) {
  for (const Sender& sender : senders_) {
    if (sender.message_class == message_class && sender.is_bounded) {
      permits_.push_back(now);
    }
  }
  // A packet that is refused at its source has no tail that leaves.
  if (packet == batch_packet_) {
    batch_turn_ = std::min(batch_turn_, now);
  }
}

void MixedTraffic::Senders::tail_leaves(Cycle cycle) {
  batch_turn_ = std::min(batch_turn_, cycle + 1);
}

Cycle MixedTraffic::SourceQueue::next_creation() const {
  return std::min({replies.empty() ? kNever : replies.front().created,
                   traffic->before_stop(senders.next_creation()),
                   other == nullptr ? kNever : other->next_creation()});
}

PacketRequest MixedTraffic::SourceQueue::take() {
  took_from_other = false;
  if (!replies.empty()) {
    const PacketRequest reply = replies.front();
    replies.pop_front();
    return reply;
  }
  took_from_other =
      other != nullptr && other->next_creation() <= traffic->before_stop(senders.next_creation());
  return took_from_other ? other->take() : senders.take(traffic->clock().now());
}

void MixedTraffic::SourceQueue::tail_leaves(Cycle cycle) {
  senders.tail_leaves(cycle);
  if (took_from_other) {
    other->tail_leaves(cycle);
  }
}

MixedTraffic::MixedTraffic(Fabric& fabric, const TrafficPlan& plan, std::unique_ptr<Workload> other,
                           PacketId first_id)
    : Clocked(fabric.clock, Phase::kStimulus),
      fabric_(fabric),
      plan_(plan),
      other_(std::move(other)),
      first_id_(first_id),
      node_queues_(count_queues(fabric.classes)),
      queues_(plan.is_open.size() * node_queues_),
      interfaces_(plan.is_open.size()) {
  for (std::size_t index = 0; index < queues_.size(); ++index) {
    queues_[index].traffic = this;
    queues_[index].other = other_
                               ? other_->source_of_queue(static_cast<NodeId>(index / node_queues_),
                                                         index % node_queues_)
                               : nullptr;
  }
  for (std::size_t index = 0; index < plan.by_class.size(); ++index) {
    reply_lengths_.emplace_back(plan.by_class[index].config->traffic, fabric.format.least_flits());
    add_senders(index);
  }
  if (plan.has_batches()) {
    batches_left_ = plan.by_class.front().config->traffic.batches;
    begin_batch(Cycle{0});
  }
  fabric.probes.packet_ended.subscribe(*this);
}

void MixedTraffic::add_senders(std::size_t class_index) {
  const ClassTraffic& own = plan_.by_class[class_index];
  if (own.pattern == nullptr) {
    return;
  }
  const TrafficConfig& traffic = own.config->traffic;
  const auto message_class = static_cast<ClassId>(class_index);
  const std::uint64_t nodes = interfaces_.size();
  const TrafficShape& shape =
      shapes_.emplace_back(traffic, *own.pattern, nodes, fabric_.format.least_flits());
  for (std::uint32_t node = 0; node < nodes; ++node) {
    if (own.rates[node] != 0 && own.pattern->sends(NodeId{node})) {
      const TrafficGenerator generator(
          shape, {own.config->seed, "traffic", class_index << 32 | node}, NodeId{node},
          own.rates[node],
          {PacketId{raw(first_id_) + class_index * nodes + node}, plan_.by_class.size() * nodes});
      queue_of(NodeId{node}, message_class)
          .senders.add(
              {generator, message_class, traffic.outstanding != 0, traffic.batch_packets, 0},
              traffic.outstanding);
    }
  }
}

MixedTraffic::SourceQueue& MixedTraffic::queue_of(NodeId node, ClassId message_class) {
  return queues_[raw(node) * node_queues_ +
                 (fabric_.classes.empty() ? 0 : fabric_.classes[raw(message_class)].queue)];
}

void MixedTraffic::connect(NodeId node, Clocked& interface) {
  interfaces_[raw(node)] = &interface;
  if (other_) {
    other_->connect(node, interface);
  }
}

void MixedTraffic::stop_at(Cycle cycle) {
  stop_ = cycle;
  if (other_) {
    other_->stop_at(cycle);
  }
}

void MixedTraffic::on(const Packet& packet) {
  if (packet.status == PacketStatus::kInFlight || packet.is_message || packet.is_access) {
    return;
  }
  const Cycle now = clock().now();
  if (const std::optional<ClassId> reply = plan_.reply_to(packet, fabric_.classes)) {
    RandomStream random(plan_.by_class.front().config->seed, "reply", raw(packet.id));
    const PacketRequest answer{PacketId{raw(packet.id) + kReplyIdOffset},
                               packet.destination,
                               packet.source,
                               reply_lengths_[raw(*reply)].draw(random),
                               now + fabric_.classes[raw(packet.message_class)].service_cycles,
                               packet.began(),
                               packet.is_reply() ? packet.request_class : packet.message_class,
                               *reply};
    served_replies_.emplace(std::pair(std::max(answer.created, now + 1), answer.id), answer);
    plan_step();
  } else if (const PacketId request{raw(packet.id) % kReplyIdOffset};
             request >= first_id_ && plan_.is_closed_loop()) {
    settled_.emplace_back(now + 1, request);
    plan_step();
  }
}

void MixedTraffic::plan_step() {
  set_alarm(std::min(served_replies_.empty() ? kNever : served_replies_.begin()->first.first,
                     settled_.empty() ? kNever : settled_.front().first));
}

bool MixedTraffic::step(Cycle now) {
  for (; !served_replies_.empty() && served_replies_.begin()->first.first <= now;
       served_replies_.erase(served_replies_.begin())) {
    const PacketRequest& reply = served_replies_.begin()->second;
    queue_of(reply.source, reply.message_class).replies.push_back(reply);
    interfaces_[raw(reply.source)]->wake();
  }
  auto next = settled_.begin();
  for (; next != settled_.end() && next->first <= now; ++next) {
    settle(next->second, now);
  }
  settled_.erase(settled_.begin(), next);
  plan_step();
  return false;
}

void MixedTraffic::settle(PacketId request, Cycle now) {
  const std::uint64_t number = raw(request) - raw(first_id_);
  const auto node = static_cast<NodeId>(number % interfaces_.size());
  if (!plan_.is_open[raw(node)]) {
    return;  // a message that its own interface has refused
  }
  const std::size_t class_index = number / interfaces_.size() % plan_.by_class.size();
  const auto message_class = static_cast<ClassId>(class_index);
  queue_of(node, message_class).senders.settle(request, message_class, now);
  interfaces_[raw(node)]->wake();
  if (plan_.by_class[class_index].sends_batches() && --open_batch_packets_ == 0) {
    batch_cycles_.push_back(now - batch_start_);
    if (--batches_left_ != 0) {
      begin_batch(now);
    }
  }
}

void MixedTraffic::begin_batch(Cycle now) {
  batch_start_ = now;
  for (SourceQueue& queue : queues_) {
    open_batch_packets_ += queue.senders.begin_batch(now);
  }
  batches_left_ = open_batch_packets_ == 0 ? 0 : batches_left_;
  for (Clocked* const interface : interfaces_) {
    if (interface != nullptr) {
      interface->wake();
    }
  }
}

// A packet of a batch does not exist before it is taken.
void MixedTraffic::visit_waiting(Cycle end, const Visitor& visit) const {
  for (const SourceQueue& queue : queues_) {
    std::for_each(queue.replies.begin(), queue.replies.end(), visit);
    Senders ahead = queue.senders;
    for (ahead.stop_batches(); before_stop(ahead.next_creation()) < end;) {
      visit(ahead.take(end));
    }
  }
  for (const auto& entry : served_replies_) {
    visit(entry.second);
  }
  if (other_) {
    other_->visit_waiting(end, visit);
  }
}

std::optional<NodeId> MixedTraffic::flooded_node() const {
  return other_ ? other_->flooded_node() : std::nullopt;
}

bool MixedTraffic::is_busy() const { return batches_left_ != 0 || (other_ && other_->is_busy()); }

std::vector<std::string> MixedTraffic::unfinished_work() const {
  return other_ ? other_->unfinished_work() : std::vector<std::string>{};
}

WorkloadFigures MixedTraffic::figures(Cycle end) const {
  WorkloadFigures figures = other_ ? other_->figures(end) : WorkloadFigures{};
  figures.batch_cycles = batch_cycles_;
  return figures;
}

}  // namespace nocvp
