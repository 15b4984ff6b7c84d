#include "platform/plan/run_plan.h"

#include <algorithm>
#include <limits>

#include "platform/input/foreign/foreign_tables.h"
#include "platform/io/errors.h"
#include "platform/io/input_warnings.h"
#include "platform/plan/channel_bound.h"
#include "platform/plan/clock_plan.h"
#include "platform/plan/keys/edited_keys.h"
#include "platform/plan/level_plan.h"
#include "platform/plan/load_config.h"
#include "platform/plan/memory_check.h"
#include "platform/plan/pe_plan.h"
#include "platform/plan/routing_check.h"
#include "platform/plan/unread_keys.h"
#include "platform/plan/workload_check.h"

namespace nocvp {
namespace {

std::string too_short(const RunPlan& plan) {
  return fmt::format(
      "a packet of the {} router has a header, a size and a payload; give {} flits or more",
      plan.config.network.router, plan.format().least_flits());
}

std::string objection_to_row(const RunPlan& plan, const PacketRequest& packet) {
  if (plan.firmware[raw(packet.source)] || plan.is_own(packet.source)) {
    return fmt::format("src is {}, which runs firmware; send from a node without any",
                       raw(packet.source));
  }
  if (packet.source == packet.destination && !plan.router->no_traffic_to_self.empty()) {
    return plan.router->no_traffic_to_self + "; give another dst";
  }
  return packet.flits < plan.format().least_flits() ? too_short(plan) : "";
}

void check_packet_lengths(const Config& config) {
  const TrafficConfig& traffic = config.traffic;
  if (traffic.most_packet_flits != 0 &&
      (traffic.most_packet_flits < traffic.packet_flits || traffic.lengths != Lengths::kFixed)) {
    throw InputError(config.where("traffic.most_packet_flits"),
                     "give at least traffic.packet_flits, {}, and leave traffic.lengths out",
                     traffic.packet_flits);
  }
}

void plan_pattern(RunPlan& plan) {
  const Config& config = plan.config;
  check_packet_lengths(config);
  plan.pattern = PatternRegistry::make(config.traffic.pattern, config, *plan.topology);
  const Grid& grid = plan.topology->grid;
  if (plan.pattern->uses_coordinates() && !plan.topology->is_grid() && grid.width == grid.nodes()) {
    plan.warnings.push_back(fmt::format(
        "{}: {} takes the {} nodes for one ring in the order of their ids, since a {} has no "
        "coordinates; a network.size such as 4x4 gives them some",
        config.where("traffic.pattern"), config.traffic.pattern, grid.nodes(),
        config.network.topology == "custom" ? "graph" : config.network.topology));
  }
  const auto own_rates = spread_over(config.traffic.node_rates, plan.nodes(), "node", "a rate");
  bool any_sends = false;
  for (std::uint32_t node = 0; node < plan.nodes(); ++node) {
    const double rate = own_rates[node] != nullptr
                            ? own_rates[node]->value
                            : plan.pattern->rate(NodeId{node}).value_or(config.traffic.rate);
    plan.rates.push_back(plan.firmware[node] || plan.is_own(NodeId{node}) ? 0 : rate);
    any_sends = any_sends || plan.pattern->sends(NodeId{node});
  }
  if (plan.pe_nodes.size() == plan.nodes()) {
    plan.pattern.reset();
  } else if (!any_sends) {
    throw InputError(config.where("traffic.pattern"),
                     "with {} on {} every node could only address itself; set "
                     "traffic.include_self to true, or change the pattern or network.size",
                     config.traffic.pattern, config.network.size.text());
  } else if (config.traffic.packet_flits < plan.format().least_flits()) {
    throw InputError(config.where("traffic.packet_flits"), "{}", too_short(plan));
  } else if (config.traffic.include_self && !plan.router->no_traffic_to_self.empty()) {
    throw InputError(config.where("traffic.include_self"), "{}; set it to false",
                     plan.router->no_traffic_to_self);
  }
}

void plan_traffic(RunPlan& plan) {
  const TrafficConfig& traffic = plan.config.traffic;
  if (!traffic.enabled.value_or(false)) {
    return;
  }
  if (traffic.trace.empty()) {
    plan_pattern(plan);
    return;
  }
  const TextSource table = as_trace_table(traffic.trace, traffic.packet_flits,
                                          traffic.most_packet_flits, plan.config.seed);
  plan.trace = survey_trace_table(table, plan.nodes(), [&](const PacketRequest& packet) {
    return objection_to_row(plan, packet);
  });
  plan.input_files.push_back(traffic.trace);
  if (plan.trace->rows == 0) {
    plan.warnings.push_back(traffic.trace.string() + " has no packets");
  }
}

// An acknowledgement crosses the network, and may have to wait behind whole packets on its way.
std::uint64_t fitting_timeout_cycles(const RunPlan& plan) {
  const Config& config = plan.config;
  const Topology& topology = *plan.topology;
  const Grid& grid = topology.grid;
  // Outside a grid, a route is at worst as long as one to router 0 and one from there.
  const std::uint64_t routers =
      topology.is_grid()
          ? grid.width + grid.height + grid.depth - 2
          : 2 * topology.routers_within(NodeId{0}, topology.routers).back().second + 1;
  const std::uint64_t pattern_flits =
      plan.pattern ? std::max(config.traffic.packet_flits, config.traffic.most_packet_flits) : 0;
  const std::uint64_t packet_flits = plan.trace ? plan.trace->most_flits : pattern_flits;
  return 256 +
         8 * routers *
             plan.router->timing.hop_cycles(std::max(topology.longest_link_cycles(), 1U)) +
         16 * packet_flits;
}

void check_links_can_recover(const RunPlan& plan) {
  const Config& config = plan.config;
  if (!plan.faults.links_can_fail() || config.links.protection != Protection::kRetransmit ||
      config.network.moves_whole_packets()) {
    return;
  }
  const std::string where = config.where(config.faults.empty() ? "links.bit_error_rate" : "faults");
  if (!plan.router->no_retransmission.empty()) {
    throw InputError(where, "{}", plan.router->no_retransmission);
  }
  if (config.links.fail_stop_errors != 0 && plan.format().vcs == 1 &&
      plan.topology->has_one_way_links()) {
    throw InputError(
        where,
        "where links go one way, the routing round a stopped link needs 2 VCs; use the vc router "
        "with that many, or set links.fail_stop_errors to 0");
  }
}

void plan_reliability(RunPlan& plan) {
  const Config& config = plan.config;
  plan.faults = plan_faults(config, *plan.topology, plan.format());
  plan_level(plan);
  check_links_can_recover(plan);
  if (config.ni.interleaves && config.ni.reliable) {
    throw InputError(
        config.where("ni.interleave"),
        "a reliable interface sends one packet at a time; set this or ni.reliable to false");
  }
  plan.ni = config.ni;
  plan.ni.stall_cycles =
      config.verify.subject == VerifySubject::kNone ? 0 : config.verify.stall_cycles;
  plan.ni.register_cycles = plan.router->node_links.register_cycles;
  if (plan.ni.timeout_cycles == 0) {
    plan.ni.timeout_cycles = fitting_timeout_cycles(plan);
  }
  // A protected link delivers or stops, so a silent destination that can be reached is only slow.
  if (config.links.protection == Protection::kRetransmit || !plan.faults.links_can_fail()) {
    plan.ni.retries = std::numeric_limits<unsigned>::max();
  }
  if (config.links.fail_stop_errors > config.links.fail_stop_window_cycles &&
      plan.faults.links_can_fail()) {
    plan.warnings.emplace_back(
        "no link will stop: it sees at most an error a cycle, and links.fail_stop_errors is above "
        "links.fail_stop_window_cycles");
  }
}

void plan_waves(RunPlan& plan) {
  const WavesConfig& waves = plan.config.waves;
  plan.wave_nodes = waves.nodes.resolve(plan.nodes(), plan.config.where("waves.nodes"));
  plan.wave_window = {Cycle{waves.from_cycle},
                      after(Cycle{waves.to_cycle.value_or(raw(kNever))}, 1)};
  if (plan.wave_window.to <= plan.wave_window.from) {
    throw InputError(plan.config.where("waves.to_cycle"),
                     "this is before waves.from_cycle; give {} or more", waves.from_cycle);
  }
}

}  // namespace

CycleRange RunPlan::window() const {
  if (runs_to_an_end()) {
    return {};
  }
  const Cycle start{config.run.warmup_cycles};
  return {start, after(start, config.run.cycles)};
}

RunPlan plan_run(Config config, RoutingCheck routing_check) {
  check_edited_keys(config);
  // Check the statistics' declarations here, so that a malformed one does not show only at the end
  // of a run.
  static_cast<void>(declared_statistics());
  const ComponentsInUse components;
  const Size given_size = config.network.size;
  settle_traffic(config);
  const InputWarnings of_files;
  RunPlan plan;
  static_cast<NetworkPlan&>(plan) = plan_network(config);
  plan.config = std::move(config);
  if (plan.config.file_is_empty) {
    plan.warnings.push_back(plan.config.file.string() + " sets no key");
  }

  plan.warnings.insert(plan.warnings.end(), plan.config.import_notes.begin(),
                       plan.config.import_notes.end());
  plan_clock(plan);
  plan_waves(plan);
  plan_pes(plan);
  plan_traffic(plan);
  plan_workload(plan);
  plan.warnings.insert(plan.warnings.end(), of_files.lines().begin(), of_files.lines().end());
  plan_reliability(plan);
  check_time_of_pins(plan);
  check_unread_keys(plan, components, given_size);
  check_memory(plan);
  advise_on_routing(plan);
  if (routing_check == RoutingCheck::kForRun) {
    check_routing_for_run(plan);
  }
  return plan;
}

}  // namespace nocvp
