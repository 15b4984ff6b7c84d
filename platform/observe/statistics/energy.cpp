#include "platform/observe/statistics/energy.h"

#include <numeric>

#include "platform/chip/network.h"

namespace nocvp {

EventCounts count_network_events(const Chip& chip) {
  const auto [injected, crossed, ejected] = chip.network().totals();
  return {injected, crossed, ejected, chip.retransmissions()};
}

double Energy::network_pj() const {
  return std::accumulate(parts_pj.begin(), parts_pj.end() - 2, 0.0);
}

double Energy::total_pj() const { return std::accumulate(parts_pj.begin(), parts_pj.end(), 0.0); }

EnergyModel::EnergyModel(const RunPlan& plan)
    : table_(plan.config.energy),
      width_(plan.format().flit_bits / 32.0),
      cycle_nanoseconds_(1000 / plan.config.clock_mhz),
      input_buffers_(plan.format().framing == Framing::kLoneFlits ? 0 : 1),
      output_buffers_(plan.config.network.output_buffer_flits == 0 ? 0 : 1),
      pe_leakage_mw_(static_cast<double>(plan.pe_nodes.size()) * table_.pe_leakage_mw) {
  const auto links = static_cast<double>(plan.topology->connections.size());
  const NetworkConfig& network = plan.config.network;
  const double slots =
      input_buffers_ * (links + plan.nodes()) *
      (plan.format().vcs * (network.format.buffer_flits + network.output_buffer_flits) +
       plan.format().shared_flits);
  network_leakage_mw_ =
      width_ * plan.planes *
      (slots / 8 * table_.buffer_leakage_mw + plan.topology->routers * table_.router_leakage_mw +
       links * table_.link_leakage_mw);
}

Energy EnergyModel::of(const EventCounts& events, std::uint64_t cycles) const {
  const auto entered = static_cast<double>(events.injected + events.crossed);
  const auto left = static_cast<double>(events.crossed + events.ejected);
  const double writes = input_buffers_ * entered + output_buffers_ * left;
  const double reads = (input_buffers_ + output_buffers_) * left;
  const double nanoseconds = static_cast<double>(cycles) * cycle_nanoseconds_;
  return {{width_ * (writes * table_.buffer_write_pj + reads * table_.buffer_read_pj),
           width_ * left * table_.crossbar_pj, left * table_.arbiter_pj,
           width_ * static_cast<double>(events.crossed) * table_.link_pj,
           width_ * static_cast<double>(events.retransmitted) * table_.retransmission_pj,
           network_leakage_mw_ * nanoseconds,
           static_cast<double>(events.instructions) * table_.instruction_pj,
           pe_leakage_mw_ * nanoseconds},
          nanoseconds};
}

}  // namespace nocvp
