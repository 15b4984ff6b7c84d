#include "hw/ni/traffic_ni.h"

namespace nocvp {

TrafficNi::TrafficNi(const sc_core::sc_module_name& name, Fabric& fabric, NodeId node,
                     std::vector<PacketSource*> sources, const NiParameters& parameters)
    : NetworkInterface(name, fabric, node, parameters, false),
      sources_(std::move(sources)),
      most_stall_cycles_(parameters.stall_cycles) {
  sources_.resize(count_queues(fabric.classes));
  for (unsigned queue = 0; queue < sources_.size(); ++queue) {
    // The classes of one queue all have its bound.
    unsigned room = parameters.queue_packets;
    for (const MessageClass& each : fabric.classes) {
      room = each.queue == queue ? each.queue_packets : room;
    }
    if (sources_[queue] != nullptr && room != 0) {
      bounded_queues_.emplace_back(queue, std::make_unique<BoundedQueue>(*sources_[queue], room));
      sources_[queue] = bounded_queues_.back().second.get();
    }
  }
  source_ = sources_.front();
}

[[gnu::flatten]] bool TrafficNi::step(Cycle now) {
  for (const auto& [index, queue] : bounded_queues_) {
    queue->fill(fabric(), now, packets_leaving(index));
  }
  send_step(now);
  Cycle next_fill = kNever;
  for (const auto& entry : bounded_queues_) {
    next_fill = std::min(next_fill, std::max(entry.second->next_fill(), now + 1));
  }
  const bool stalls = !kept_credits_.empty() && stall();
  return plan_sending(now, next_fill) || stalls;
}

bool TrafficNi::stall() {
  stalled_cycles_ =
      stalled_cycles_ < most_stall_cycles_ && choose(2) == 1 ? stalled_cycles_ + 1 : 0;
  for (; stalled_cycles_ == 0 && !kept_credits_.empty(); kept_credits_.pop_back()) {
    return_credit(kept_credits_.back());
  }
  return stalled_cycles_ != 0;
}

void TrafficNi::visit_state(StateCodec& state) {
  NetworkInterface::visit_state(state);
  state(stalled_cycles_);
  state.list(kept_credits_, [&](VcId& vc) { state(vc); });
}

void TrafficNi::visit_waiting(const std::function<void(const PacketRequest&)>& visit) const {
  for (const auto& entry : bounded_queues_) {
    std::for_each(entry.second->waiting().begin(), entry.second->waiting().end(), visit);
  }
}

void TrafficNi::fill_payload(Flit flit, FlitBits& bits) {
  const std::uint64_t words = fabric().packets.flit_words();
  std::uint64_t state =
      scramble(raw(fabric().packets[flit.packet()].id)) + kGoldenRatio * flit.index() * words;
  for (unsigned word = 0; word < words; ++word) {
    bits[word] = scramble(state += kGoldenRatio);
  }
  if (flit.is_tail()) {
    source_->tail_leaves(clock().now());
  }
}

void TrafficNi::deliver(Flit flit) {
  if (most_stall_cycles_ == 0) {
    return_credit(fabric().plane_vc_of(flit));
  } else {
    kept_credits_.push_back(fabric().plane_vc_of(flit));
    wake();
  }
  consume(flit);
}

}  // namespace nocvp
