#include "platform/model/traffic/synthetic_traffic.h"

#include <algorithm>

namespace nocvp {
namespace {

[[noreturn, gnu::noinline]] void refuse_destination(const PacketRequest& request) {
  throw std::logic_error(
      fmt::format("the traffic pattern sends from node {} to node {}, which does not exist",
                  raw(request.source), raw(request.destination)));
}

}  // namespace

SyntheticTraffic::SyntheticTraffic(const Config& config, const TrafficPattern& pattern,
                                   const std::vector<double>& rates, unsigned least_flits)
    : pattern_(pattern),
      gaps_(config.traffic.gaps),
      lengths_(config.traffic.lengths),
      packet_flits_(config.traffic.packet_flits),
      most_flits_(config.traffic.most_packet_flits),
      mean_flits_(config.traffic.mean_packet_flits()),
      least_flits_(least_flits),
      further_flits_(1.0 / (packet_flits_ - least_flits + 1)),
      nodes_(rates.size()) {
  generators_.reserve(nodes_);
  for (std::uint32_t node = 0; node < nodes_; ++node) {
    generators_.emplace_back(*this, config.seed, NodeId{node},
                             pattern.sends(NodeId{node}) ? rates[node] : 0);
  }
}

void SyntheticTraffic::visit_waiting(Cycle end, const Visitor& visit) const {
  for (const Generator& generator : generators_) {
    for (Generator ahead = generator; ahead.next_creation() < end;) {
      visit(ahead.take());
    }
  }
}

SyntheticTraffic::Generator::Generator(const SyntheticTraffic& traffic, std::uint64_t seed,
                                       NodeId node, double rate)
    : traffic_(traffic),
      random_(seed, "traffic", raw(node)),
      node_(node),
      packets_per_cycle_(rate / traffic.mean_flits_),
      idle_cycles_(packets_per_cycle_),
      next_id_(PacketId{raw(node)}) {
  if (packets_per_cycle_ == 0) {
    next_ = kNever;
  } else {
    draw_creation(Cycle{0});
  }
}

PacketRequest SyntheticTraffic::Generator::take() {
  PacketRequest request{next_id_, node_, traffic_.pattern_.destination(node_, random_),
                        traffic_.packet_flits_, next_};
  if (raw(request.destination) >= traffic_.nodes_) {
    refuse_destination(request);
  }
  if (traffic_.lengths_ == Lengths::kExponential) {
    request.flits = std::min<std::uint64_t>(
        traffic_.least_flits_ + traffic_.further_flits_(random_), kMaxPacketFlits);
  } else if (traffic_.most_flits_ > request.flits) {
    request.flits += random_.below(traffic_.most_flits_ - request.flits + 1);
  }
  next_id_ = PacketId{raw(next_id_) + traffic_.nodes_};
  draw_creation(next_ + 1);
  return request;
}

void SyntheticTraffic::Generator::draw_creation(Cycle first_trial) {
  if (traffic_.gaps_ == Gaps::kBernoulli) {
    next_ = after(first_trial, idle_cycles_(random_));
    return;
  }
  const double gap = next_fraction_ + random_.exponential(1 / packets_per_cycle_);
  next_ = after(next_, whole_part(gap));
  next_fraction_ = gap - std::floor(gap);
}

}  // namespace nocvp
