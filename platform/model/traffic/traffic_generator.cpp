#include "platform/model/traffic/traffic_generator.h"

#include <algorithm>
#include <cmath>

namespace nocvp {
namespace {

[[noreturn, gnu::noinline]] void refuse_destination(const PacketRequest& request) {
  throw std::logic_error(
      fmt::format("the traffic pattern sends from node {} to node {}, which does not exist",
                  raw(request.source), raw(request.destination)));
}

}  // namespace

PacketLengths::PacketLengths(const TrafficConfig& traffic, unsigned least_flits)
    : kind_(traffic.lengths),
      packet_flits_(traffic.packet_flits),
      most_flits_(traffic.most_packet_flits),
      least_flits_(least_flits),
      further_flits_(1.0 / (packet_flits_ - least_flits + 1)) {
  for (const auto& [flits, weight] : traffic.packet_mix) {
    mix_.emplace_back(weight + (mix_.empty() ? 0 : mix_.back().first), flits);
  }
}

unsigned PacketLengths::draw(RandomStream& random) const {
  if (!mix_.empty()) {
    const std::pair drawn(random.fraction() * mix_.back().first, 0U);
    return std::lower_bound(mix_.begin(), mix_.end() - 1, drawn)->second;
  }
  if (kind_ == Lengths::kExponential) {
    return std::min<std::uint64_t>(least_flits_ + further_flits_(random), kMaxPacketFlits);
  }
  return packet_flits_ +
         (most_flits_ > packet_flits_ ? random.below(most_flits_ - packet_flits_ + 1) : 0);
}

TrafficShape::TrafficShape(const TrafficConfig& traffic, const TrafficPattern& given_pattern,
                           unsigned node_count, unsigned least_flits)
    : pattern(given_pattern),
      is_timed(given_pattern.is_timed()),
      gaps(traffic.gaps),
      lengths(traffic, least_flits),
      mean_flits(traffic.mean_packet_flits()),
      nodes(node_count),
      burst_cycles(traffic.burst_cycles),
      burst_share(traffic.burst_share()),
      further_burst_cycles(1 / std::max(traffic.burst_cycles, 1.0)),
      further_idle_cycles(1 / std::max(traffic.idle_cycles, 1.0)) {}

TrafficGenerator::TrafficGenerator(const TrafficShape& shape, RandomStream random, NodeId node,
                                   double rate, Numbering ids)
    : shape_(&shape),
      random_(random),
      node_(node),
      packets_per_cycle_(rate / shape.mean_flits / shape.burst_share),
      idle_cycles_(packets_per_cycle_),
      ids_(ids) {
  if (packets_per_cycle_ == 0) {
    next_ = kNever;
    return;
  }
  if (shape.burst_cycles != 0) {
    begin_burst(
        Cycle{random_.chance(shape.burst_share) ? 0 : 1 + shape.further_idle_cycles(random_)});
  }
  draw_creation(Cycle{0});
}

void TrafficGenerator::pause_until(Cycle cycle) {
  if (next_ >= cycle) {
    return;
  }
  next_ = cycle;
  if (shape_->is_timed) {
    skip_flows_that_are_off();
  }
}

PacketRequest TrafficGenerator::take() {
  PacketRequest request{
      ids_.first, node_,
      shape_->is_timed ? timed_destination_ : shape_->pattern.destination(node_, random_), 0,
      next_};
  if (raw(request.destination) >= shape_->nodes) {
    refuse_destination(request);
  }
  request.flits = shape_->lengths.draw(random_);
  ids_.first = PacketId{raw(ids_.first) + ids_.step};
  draw_creation(next_ + 1);
  return request;
}

void TrafficGenerator::draw_creation(Cycle first_trial) {
  draw_trial(first_trial);
  if (shape_->is_timed) {
    skip_flows_that_are_off();
  }
}

void TrafficGenerator::draw_trial(Cycle first_trial) {
  if (shape_->gaps == Gaps::kBernoulli) {
    const std::uint64_t failures = idle_cycles_(random_);
    next_ = shape_->burst_cycles == 0 ? after(first_trial, failures)
                                      : after_burst_cycles(first_trial, failures);
    return;
  }
  const double gap = next_fraction_ + random_.exponential(1 / packets_per_cycle_);
  next_ = after(next_, whole_part(gap));
  next_fraction_ = gap - std::floor(gap);
}

void TrafficGenerator::begin_burst(Cycle cycle) {
  burst_ = {cycle, after(cycle, 1 + shape_->further_burst_cycles(random_))};
}

// Returns the cycle of a burst that has that many cycles of bursts between `from` and itself. Over
// thousands of bursts only their share of the time matters, so a longer gap is taken in one step.
Cycle TrafficGenerator::after_burst_cycles(Cycle from, std::uint64_t cycles) {
  constexpr double kMostBursts = 4096;
  if (static_cast<double>(cycles) > kMostBursts * shape_->burst_cycles) {
    begin_burst(after(from, whole_part(static_cast<double>(cycles) / shape_->burst_share)));
    return burst_.from;
  }
  for (; burst_.to != kNever;
       begin_burst(after(burst_.to, 1 + shape_->further_idle_cycles(random_)))) {
    const Cycle start = std::clamp(from, burst_.from, burst_.to);
    if (cycles < burst_.to - start) {
      return start + cycles;
    }
    cycles -= burst_.to - start;
  }
  return kNever;
}

// Packets are drawn as if all flows were on, and those of a flow that is off are left out.
void TrafficGenerator::skip_flows_that_are_off() {
  while (next_ != kNever) {
    if (const Cycle active = shape_->pattern.next_active(node_, next_); active != next_) {
      next_ = active;
      next_fraction_ = 0;
      draw_trial(active);
    } else if (const auto destination = shape_->pattern.destination_at(node_, next_, random_)) {
      timed_destination_ = *destination;
      return;
    } else {
      draw_trial(next_ + 1);
    }
  }
}

}  // namespace nocvp
