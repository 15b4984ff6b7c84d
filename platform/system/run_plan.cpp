#include "platform/system/run_plan.h"

#include <unistd.h>

#include <algorithm>
#include <limits>
#include <map>

#include "platform/io/errors.h"

namespace nocvp {
namespace {

// Gives each node its entry of a list. An entry for all nodes yields to one that names the node.
template <class Value>
std::vector<const ForNodes<Value>*> spread_over_nodes(const std::vector<ForNodes<Value>>& list,
                                                      unsigned nodes, const char* what) {
  std::vector<const ForNodes<Value>*> by_node(nodes);
  for (const bool for_all : {true, false}) {
    for (const ForNodes<Value>& entry : list) {
      if (entry.nodes.is_all() != for_all) {
        continue;
      }
      for (const NodeId node : entry.nodes.resolve(nodes, entry.where)) {
        const ForNodes<Value>*& given = by_node[raw(node)];
        if (given != nullptr && given->nodes.is_all() == for_all) {
          throw InputError(entry.where, "node {} already has {}, from {}; name each node once",
                           raw(node), what, given->where);
        }
        given = &entry;
      }
    }
  }
  return by_node;
}

void check_buffer_memory(const RunPlan& plan) {
  const FlitFormat& format = plan.config.network.format;
  const std::uint64_t needed = plan.nodes() * plan.topology->port_names.size() *
                               format.vc_stride() * format.buffer_flits * sizeof(Flit);
  const auto installed =
      static_cast<std::uint64_t>(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGESIZE);
  if (needed > installed) {
    throw InputError(plan.config.where("network.size"),
                     "the buffers would take {} MiB, and this machine has {} MiB of memory; lower "
                     "network.size, network.vcs or network.buffer_flits",
                     needed >> 20, installed >> 20);
  }
}

void plan_firmware(RunPlan& plan) {
  const auto assigned = spread_over_nodes(plan.config.firmware, plan.nodes(), "firmware");
  for (std::uint32_t node = 0; node < plan.nodes(); ++node) {
    if (assigned[node] != nullptr) {
      plan.pe_nodes.push_back(NodeId{node});
    }
  }
  if (plan.pe_nodes.size() > kMaxPes) {
    throw InputError(plan.config.firmware.back().where,
                     "{} PEs are over the limit of {}; name fewer nodes, as in 0-{}=ELF",
                     plan.pe_nodes.size(), kMaxPes, kMaxPes - 1);
  }
  std::map<std::filesystem::path, std::shared_ptr<const Firmware>> by_path;
  for (const auto& entry : plan.config.firmware) {
    if (by_path.count(entry.value) == 0) {
      by_path[entry.value] =
          std::make_shared<const Firmware>(read_firmware(entry.value, plan.config.pe.ram()));
      plan.input_files.push_back(entry.value);
    }
  }
  plan.firmware.resize(plan.nodes());
  for (const NodeId node : plan.pe_nodes) {
    plan.firmware[raw(node)] = by_path[assigned[raw(node)]->value];
  }
}

void plan_pattern(RunPlan& plan) {
  const Config& config = plan.config;
  plan.pattern = PatternRegistry::make(config.traffic.pattern, config);
  const auto own_rates = spread_over_nodes(config.traffic.node_rates, plan.nodes(), "a rate");
  bool any_sends = false;
  for (std::uint32_t node = 0; node < plan.nodes(); ++node) {
    const double rate = own_rates[node] != nullptr ? own_rates[node]->value : config.traffic.rate;
    plan.rates.push_back(plan.firmware[node] ? 0 : rate);
    any_sends = any_sends || plan.pattern->sends(NodeId{node});
  }
  if (plan.pe_nodes.size() == plan.nodes()) {
    plan.warnings.emplace_back("every node runs firmware, so the traffic keys have no effect");
    plan.pattern.reset();
  } else if (!any_sends) {
    throw InputError(config.where("traffic.pattern"),
                     "with {} on {}x{} every node could only address itself; set "
                     "traffic.include_self to true, or change the pattern or network.size",
                     config.traffic.pattern, config.network.size.width, config.network.size.height);
  }
}

void plan_traffic(RunPlan& plan) {
  const TrafficConfig& traffic = plan.config.traffic;
  if (!traffic.enabled.value_or(plan.pe_nodes.empty())) {
    return;
  }
  if (traffic.trace.empty()) {
    plan_pattern(plan);
    return;
  }
  plan.trace = survey_trace(traffic.trace, plan.nodes(), plan.pe_nodes);
  plan.input_files.push_back(traffic.trace);
  if (plan.trace->rows == 0) {
    plan.warnings.push_back(traffic.trace.string() + " has no packets");
  }
}

// An acknowledgement crosses the network, and may have to wait behind whole packets on its way.
std::uint64_t fitting_timeout_cycles(const RunPlan& plan) {
  const Config& config = plan.config;
  const StageDelays& delays = config.network.delays;
  const std::uint64_t routers = config.network.size.width + config.network.size.height - 1;
  const std::uint64_t pattern_flits = plan.pattern ? config.traffic.packet_flits : 0;
  const std::uint64_t packet_flits = plan.trace ? plan.trace->most_flits : pattern_flits;
  return 256 +
         8 * routers *
             (delays.head_cycles() + delays.output_cycles() + config.links.latency_cycles) +
         16 * packet_flits;
}

void plan_reliability(RunPlan& plan) {
  const Config& config = plan.config;
  plan.faults = plan_faults(config, *plan.topology);
  plan.ni = config.ni;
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

RunPlan plan_run(Config config) {
  RunPlan plan;
  plan.config = std::move(config);
  const NetworkConfig& network = plan.config.network;
  plan.topology = TopologyRegistry::make(network.topology, network.size);
  plan.routing = RoutingRegistry::make(
      network.routing == "auto" ? plan.topology->default_routing : network.routing, network.size);
  plan.input_files.push_back(plan.config.file);
  if (plan.config.file_is_empty) {
    plan.warnings.push_back(plan.config.file.string() + " sets no key");
  }
  check_buffer_memory(plan);
  plan_waves(plan);
  plan_firmware(plan);
  plan_traffic(plan);
  plan_reliability(plan);
  return plan;
}

}  // namespace nocvp
