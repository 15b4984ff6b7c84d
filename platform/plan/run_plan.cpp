#include "platform/plan/run_plan.h"

#include <algorithm>
#include <limits>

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
#include "platform/plan/tiles/host_plan.h"
#include "platform/plan/traffic_check.h"
#include "platform/plan/unread_keys.h"
#include "platform/plan/workload_check.h"

namespace nocvp {
namespace {

// An acknowledgement crosses the network, and may have to wait behind whole packets on its way.
std::uint64_t fitting_timeout_cycles(const RunPlan& plan) {
  const Topology& topology = *plan.topology;
  const Grid& grid = topology.grid;
  // Outside a grid, a route is at worst as long as one to router 0 and one from there.
  const std::uint64_t routers =
      topology.is_grid()
          ? grid.width + grid.height + grid.depth - 2
          : 2 * topology.routers_within(NodeId{0}, topology.routers).back().second + 1;
  std::uint64_t packet_flits = plan.trace ? plan.trace->most_flits : 0;
  for (const ClassTraffic& each : plan.traffic.by_class) {
    packet_flits = std::max<std::uint64_t>(
        packet_flits, each.sends() ? each.config->traffic.longest_packet_flits() : 0);
  }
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
  const bool has_one_vc =
      plan.format().vcs == 1 || std::any_of(plan.classes.begin(), plan.classes.end(),
                                            [](const MessageClass& each) { return each.vcs == 1; });
  if (config.links.fail_stop_errors != 0 && has_one_vc && plan.topology->has_one_way_links()) {
    throw InputError(
        where,
        "where links go one way, the routing round a stopped link needs 2 VCs in each class; use "
        "the vc router with that many, or set links.fail_stop_errors to 0");
  }
}

void check_faulty_links(const RunPlan& plan) {
  const Config& config = plan.config;
  const std::string where = config.where(config.faults.empty() ? "links.bit_error_rate" : "faults");
  for (const auto& entry : plan.faults.by_connection) {
    if (const Connection& link = plan.topology->connections[entry.first]; link.flit_cycles != 1) {
      throw InputError(
          where,
          "the link from router {} to {} is narrower than a flit, and such a link cannot "
          "fail; give only other links faults",
          raw(link.from), raw(link.to));
    }
  }
  const bool can_stop =
      config.links.protection == Protection::kRetransmit &&
      (config.links.fail_stop_errors != 0 || config.network.moves_whole_packets());
  if (plan.faults.links_can_fail() && can_stop && !plan.topology->exits.empty()) {
    throw InputError(
        where,
        "a butterfly has no way round a link that stops; set links.protection to none, "
        "or at flit level links.fail_stop_errors to 0");
  }
}

void check_interfaces(const RunPlan& plan) {
  const Config& config = plan.config;
  if (config.ni.interleaves &&
      (!plan.classes.empty() || plan.planes > 1 || plan.format().shared_flits != 0 ||
       plan.router->sharing.waits_for_tail_credit)) {
    throw InputError(
        config.where("ni.interleave"),
        "this does not go with classes, planes, shared buffers or waiting for the tail's "
        "credit; set it to false");
  }
  if (config.ni.reliable && has_bounded_replies(plan.classes)) {
    throw InputError(config.where("ni.reliable"),
                     "a reliable interface takes every packet, and cannot leave a request in the "
                     "network; give the classes of replies queue_packets: 0");
  }
}

void plan_reliability(RunPlan& plan) {
  const Config& config = plan.config;
  plan.faults = plan_faults(config, *plan.topology, plan.format());
  plan_level(plan);
  check_faulty_links(plan);
  check_links_can_recover(plan);
  check_interfaces(plan);
  if (config.ni.interleaves && config.ni.reliable) {
    throw InputError(
        config.where("ni.interleave"),
        "a reliable interface sends one packet at a time; set this or ni.reliable to false");
  }
  plan.ni = config.ni;
  plan.ni.sharing = plan.router->sharing;
  plan.ni.sharing.restarts_vcs = config.ni.sharing.restarts_vcs;
  plan.ni.stall_cycles =
      config.verify.subject == VerifySubject::kNone ? 0 : config.verify.stall_cycles;
  plan.ni.register_cycles = plan.router->node_links.register_cycles;
  if (plan.ni.timeout_cycles == 0) {
    plan.ni.timeout_cycles = fitting_timeout_cycles(plan);
  }
  plan.memory.timeout_cycles = plan.ni.timeout_cycles;
  // A protected link delivers or stops, so a silent destination that can be reached is only slow.
  if (config.links.protection == Protection::kRetransmit || !plan.faults.links_can_fail()) {
    plan.ni.retries = std::numeric_limits<unsigned>::max();
  }
  if (config.links.fail_stop_errors > config.links.fail_stop_window_cycles &&
      plan.faults.links_can_fail() && !config.network.moves_whole_packets()) {
    plan.warnings.emplace_back(
        "no link will stop: it sees at most an error a cycle, and links.fail_stop_errors is above "
        "links.fail_stop_window_cycles");
  }
}

void plan_host_access(RunPlan& plan) {
  std::vector<NodeId> kernel_nodes;
  std::copy_if(plan.pe_nodes.begin(), plan.pe_nodes.end(), std::back_inserter(kernel_nodes),
               [&](NodeId node) {
                 return plan.kernel &&
                        (node == plan.kernel->master || plan.kernel->slave_index(node));
               });
  plan.host = std::make_shared<const HostPlan>(
      plan_host({plan.config, plan.pe_nodes, plan.isas, kernel_nodes, plan.firmware, plan.warnings,
                 plan.input_files}));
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
  plan_host_access(plan);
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
