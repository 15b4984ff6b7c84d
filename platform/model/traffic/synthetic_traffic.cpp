#include "platform/model/traffic/synthetic_traffic.h"

namespace nocvp {

SyntheticTraffic::SyntheticTraffic(const Config& config, const TrafficPattern& pattern,
                                   const std::vector<double>& rates, unsigned least_flits)
    : shape_(config.traffic, pattern, rates.size(), least_flits) {
  sources_.reserve(rates.size());
  for (std::uint32_t node = 0; node < rates.size(); ++node) {
    sources_.emplace_back(stop_,
                          TrafficGenerator(shape_, {config.seed, "traffic", node}, NodeId{node},
                                           pattern.sends(NodeId{node}) ? rates[node] : 0,
                                           {PacketId{node}, rates.size()}));
  }
}

void SyntheticTraffic::visit_waiting(Cycle end, const Visitor& visit) const {
  for (const Source& source : sources_) {
    for (Source ahead = source; ahead.next_creation() < end;) {
      visit(ahead.take());
    }
  }
}

}  // namespace nocvp
