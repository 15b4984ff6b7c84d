#include "platform/config/keys.h"

#include "platform/config/stored_config.h"

#include <algorithm>
#include <limits>
#include <set>

#include "hw/pe/core.h"
#include "hw/router/router_kind.h"
#include "hw/rtl/router_pins.h"
#include "hw/tasks/task_registers.h"
#include "hw/vni/vni_registers.h"
#include "platform/topology/topologies.h"
#include "platform/workload/traffic_pattern.h"

namespace nocvp {
namespace {

using namespace values;

constexpr std::uint64_t kAnyWhole = std::numeric_limits<std::uint64_t>::max();
constexpr unsigned kMaxStageCycles = 64;
constexpr unsigned kMaxWindowCycles = 1'000'000'000;

std::vector<Key> network_keys(NetworkConfig& network) {
  std::vector<std::string> routings = RoutingRegistry::names();
  routings.insert(routings.begin(), "auto");
  const std::vector<std::string> built = RtlRegistry::names();
  std::set<std::string> models(built.begin(), built.end());
  models.insert("hermes");
  return {
      {"network.level", choice(network.level, {"interface", "capacity", "flit", "hardware"}), "",
       "Level of detail of the network"},
      {"network.hardware_nodes", nodes(network.hardware_nodes), "",
       "The routers that are RTL at the hardware level; the others stay at flit level"},
      {"network.rtl", choice(network.rtl, {models.begin(), models.end()}), "",
       "The RTL of those routers"},
      {"network.topology", choice(network.topology, TopologyRegistry::names()), "",
       "How the routers are joined"},
      {"network.size", size(network.size), "nodes",
       "Node id = (z * height + y) * width + x; rings and trees take a count"},
      {"network.tree_arity", whole(network.tree_arity, 2, kMaxRouterPorts - 2), "",
       "Children of a router in a tree"},
      {"network.graph", path_or_null(network.graph), "",
       "CSV with from,to: the links of a custom topology"},
      {"network.routing", choice(network.routing, routings), "",
       "Routing algorithm; auto is xy on a mesh, else the topology's deadlock-free choice"},
      {"network.router_routing",
       node_choices(network.router_routing, routings, "{5: yx, 8-11: table}"), "",
       "Algorithms of single routers, in place of network.routing"},
      {"network.forbidden_turns", turns(network.forbidden_turns), "",
       "Of turn_model; north_west is the turn from travelling north to west"},
      {"network.routes", path_or_null(network.routes), "",
       "CSV with router,dst,next for table, or src,dst,route for source"},
  };
}

std::vector<Key> router_keys(NetworkConfig& network) {
  StageDelays& delays = network.delays;
  return {
      {"network.router", choice(network.router, RouterRegistry::names()), "", "Kind of router"},
      {"network.priority", choice(network.priority, {"oldest", "fixed"}), "",
       "Which flit the deflection router serves first"},
      {"network.selection", choice(network.selection, {"random", "free_buffers"}), "",
       "How the vc router picks among the outputs of an adaptive route"},
      {"network.vcs", whole(network.format.vcs, 1, kMaxVcs), "", "Virtual channels of each port"},
      {"network.buffer_flits", whole(network.format.buffer_flits, 1, kMaxBufferFlits), "flits",
       "Depth of each virtual channel's input buffer"},
      {"network.output_buffer_flits", whole(network.output_buffer_flits, 0, kMaxBufferFlits),
       "flits", "Depth of each virtual channel's output buffer; 0 is none"},
      {"network.flit_bits", multiple_of(8, network.format.flit_bits, kMaxFlitBits), "bits",
       "Payload of a flit"},
      {"network.flow_control", choice(network.flow_control, {"credit", "on_off"}), "",
       "How a sender learns of free buffer space"},
      {"network.route_cycles", whole(delays.route_cycles, 0, kMaxStageCycles), "cycles",
       "Route computation; 0 shares a cycle with the next stage"},
      {"network.vc_allocation_cycles", whole(delays.vc_allocation_cycles, 0, kMaxStageCycles),
       "cycles", "VC allocation; 0 shares a cycle with the next stage"},
      {"network.switch_allocation_cycles",
       whole(delays.switch_allocation_cycles, 1, kMaxStageCycles), "cycles",
       "Switch allocation, pipelined"},
      {"network.switch_traversal_cycles", whole(delays.switch_traversal_cycles, 0, kMaxStageCycles),
       "cycles", "Switch traversal, pipelined"},
      {"network.credit_cycles", whole(delays.credit_cycles, 0, kMaxStageCycles), "cycles",
       "From a freed slot in a router until its credit is on the link"},
  };
}

std::vector<Key> capacity_keys(CapacityParameters& capacity) {
  return {
      {"capacity.switch", choice(capacity.kind, {"router", "queue"}), "",
       "A model of network.router, or one queue with random times"},
      {"capacity.fail_stop_ratio", real(capacity.fail_stop_ratio, 0, 1), "",
       "A link stops if it would damage this share of packets"},
      {"capacity.queue_messages", whole(capacity.queue_messages, 1, 1'000'000), "messages",
       "That a queue switch holds, with the one that it serves"},
      {"capacity.service_cycles", real(capacity.service_cycles, 0, 1e9), "cycles",
       "Mean of its exponential service time"},
      {"capacity.transmission_cycles", real(capacity.transmission_cycles, 0, 1e9), "cycles",
       "Mean of the exponential time from there to the next"},
  };
}

std::vector<Key> link_keys(LinkParameters& links, std::vector<FaultEntry>& schedule) {
  return {
      {"links.latency_cycles", whole(links.latency_cycles, 1, kMaxLinkCycles), "cycles",
       "Of flits and credits between two routers; a custom graph can give each link its own"},
      {"links.bit_error_rate", real(links.bit_error_rate, 0, 1), "",
       "Chance that noise flips a wire in a transfer"},
      {"links.protection", choice(links.protection, {"retransmit", "none"}), "",
       "Check each flit and send it again, or let errors through"},
      {"links.crc", choice(links.crc, {"crc8", "crc16", "crc32"}), "",
       "The check over a flit's payload and control bits"},
      {"links.spare_wires", whole(links.spare_wires, 0, kMaxSpareWires), "wires",
       "In each direction, to take the place of bad ones"},
      {"links.half_width", flag(links.half_width), "",
       "With no spare left, go on over half the wires"},
      {"links.test_errors", whole(links.test_errors, 0, kMaxWindowCycles), "errors",
       "This many within the window start a test of the wires; 0 is a quarter of fail_stop_errors, "
       "or 8 if that is 0"},
      {"links.fail_stop_errors",
       whole(links.fail_stop_errors, 0, std::numeric_limits<unsigned>::max()), "errors",
       "This many within the window stop the link; 0 never does"},
      {"links.fail_stop_window_cycles", whole(links.fail_stop_window_cycles, 1, kMaxWindowCycles),
       "cycles", "The window in which errors count"},
      {"links.reroute_cycles", whole(links.reroute_cycles, 0, kMaxWindowCycles), "cycles",
       "Least time from a link's stop to the new routing"},
      {"faults", faults(schedule), "",
       "Noise, stuck wires, dead links and dead routers, as docs/faults.md describes"},
  };
}

std::vector<Key> ni_keys(NiParameters& ni) {
  return {
      {"ni.queue_packets", whole(ni.queue_packets, 0, 1'000'000), "packets",
       "Bound on the source FIFO of a node without firmware, which drops what finds it full; 0 is "
       "none"},
      {"ni.interleave", flag(ni.interleaves), "",
       "A node without firmware sends a packet on each VC at once, as in gpNoCsim"},
      {"ni.reliable", flag(ni.reliable), "",
       "Acknowledge, resend and remove duplicates from end to end"},
      {"ni.window_packets", whole(ni.window_packets, 1, 1024), "packets",
       "How many a reliable interface keeps for resending"},
      {"ni.timeout_cycles", whole(ni.timeout_cycles, 0, kMaxWindowCycles), "cycles",
       "Before the first resend; 0 is 256, plus 8 times the latency across the empty network, plus "
       "16 for each flit of a traffic packet"},
      {"ni.retries", whole(ni.retries, 0, 1'000'000), "",
       "Resends with no progress before a destination is given up; only over links with no "
       "protection"},
  };
}

std::vector<Key> traffic_keys(TrafficConfig& traffic) {
  return {
      {"traffic.enabled", flag_or_auto(traffic.enabled), "",
       "Drives the nodes without firmware; auto is off if there is firmware and no other traffic "
       "key "
       "is given"},
      {"traffic.pattern", choice(traffic.pattern, PatternRegistry::names()), "",
       "Where packets go"},
      {"traffic.rate", real(traffic.rate, 0, 1), "flits/node/cycle", "Offered load"},
      {"traffic.node_rates", node_numbers(traffic.node_rates, 0, 1, "{3: 0.5, 8-11: 0}"),
       "flits/cycle", "Rates of single nodes, in place of traffic.rate"},
      {"traffic.gaps", choice(traffic.gaps, {"bernoulli", "exponential"}), "",
       "A trial in each cycle, or a Poisson process"},
      {"traffic.packet_flits", whole(traffic.packet_flits, 1, kMaxPacketFlits), "flits",
       "Length of a packet, or its mean"},
      {"traffic.most_packet_flits", whole(traffic.most_packet_flits, 0, kMaxPacketFlits), "flits",
       "Makes lengths uniform from traffic.packet_flits up to this; 0 does not"},
      {"traffic.lengths", choice(traffic.lengths, {"fixed", "exponential"}), "",
       "Distribution of packet lengths"},
      {"traffic.include_self", flag(traffic.include_self), "",
       "Lets a node address itself, as BookSim does"},
      {"traffic.hotspot_nodes", nodes(traffic.hotspot_nodes), "", "Targets of the hotspot pattern"},
      {"traffic.hotspot_fraction", real(traffic.hotspot_fraction, 0, 1), "",
       "Share of packets aimed at a hotspot; the rest is uniform"},
      {"traffic.local_hops", whole(traffic.local_hops, 1, kMaxNodes), "hops",
       "Reach of the local pattern"},
      {"traffic.local_fraction", real(traffic.local_fraction, 0, 1), "",
       "Share of packets aimed within that reach; the rest is uniform"},
      {"traffic.table", path_or_null(traffic.table), "",
       "CSV with src,dst,packet_rate, for the table pattern"},
      {"traffic.trace", path_or_null(traffic.trace), "",
       "CSV with cycle,src,dst,flits; replaces the pattern"},
      {"traffic.replay", choice(traffic.replay, {"time", "dependencies"}), "",
       "With dependencies, a late packet of a recording delays those that followed it"},
  };
}

std::vector<Key> workload_keys(WorkloadConfig& work) {
  return {
      {"workload.kind",
       choice(work.kind, {"none", "random_tasks", "graph", "distributor", "memory"}), "",
       "Tasks without firmware, as docs/workloads.md describes"},
      {"workload.graph", path_or_null(work.graph), "",
       "A task graph in YAML or TGFF; it implies that kind"},
      {"workload.mapping", mapping(work.mapping), "",
       "Nodes of its tasks, in place of the graph's own"},
      {"workload.placement", choice(work.placement, {"given", "round_robin"}), "",
       "Of the tasks that have no node"},
      {"workload.iterations", whole(work.iterations, 1, kAnyWhole), "", "How often a graph runs"},
      {"workload.period_cycles", whole(work.period_cycles, 0, kAnyWhole), "cycles",
       "Between the runs of tasks with no input; 0 is the graph's own"},
      {"workload.tgff_cycles", real(work.tgff_cycles, 0, 1e12), "cycles",
       "In a TGFF file's unit of time"},
      {"workload.tgff_bytes", real(work.tgff_bytes, 0, 1e12), "bytes", "In its unit of volume"},
      {"workload.speeds", node_numbers(work.speeds, 1e-3, 1e3, "{0-3: 2, 4: 0.5}"), "",
       "Of single PEs; the others have 1"},
      {"workload.task_cycles", whole(work.task_cycles, 1, kMaxWindowCycles), "cycles",
       "Mean work of a random or distributed task; with memory, the most"},
      {"workload.message_bytes", whole(work.message_bytes, 1, kMaxWindowCycles), "bytes",
       "Of their messages; with random_tasks, the mean"},
      {"workload.successors", whole(work.successors, 0, 64), "",
       "Messages that a random task sends"},
      {"workload.tasks", whole(work.tasks, 1, kAnyWhole), "",
       "How many come, with distributor and memory"},
      {"workload.gap_cycles", real(work.gap_cycles, 0.1, 1e12), "cycles",
       "Mean of the exponential time between two"},
      {"workload.arrivals", whole_list(work.arrivals, 0, kMaxWindowCycles, true), "cycles",
       "The cycle and the work of each distributed task, in place of chance"},
      {"workload.policy", choice(work.policy, {"round_robin", "adaptive"}), "",
       "Of the distributor"},
      {"workload.stages", whole(work.stages, 1, 64), "PEs", "That each of its tasks passes"},
      {"workload.memory_cycles", whole(work.memory_cycles, 0, kMaxWindowCycles), "cycles",
       "The most that a memory takes"},
      {"workload.log_cycles", whole(work.log_cycles, 1, kAnyWhole), "cycles",
       "Between the rows of workload.csv"},
  };
}

std::vector<Key> pe_keys(Config& config) {
  PeParameters& pe = config.pe;
  return {
      {"pe.firmware", node_paths(config.firmware), "",
       "ELF for all nodes or for some; --firmware replaces it"},
      {"pe.isa", choice(pe.isa, CoreRegistry::names()), "", "Instruction set: Ibex or Plasma"},
      {"pe.node_isa", node_choices(config.node_isas, CoreRegistry::names(), "{4-7: mips1}"), "",
       "Of single PEs, in place of pe.isa"},
      {"pe.memory_kib", whole(pe.memory_kib, 1, kMaxRamBytes / 1024), "KiB",
       "RAM of each PE, up to 256 MiB; allocated only when touched"},
      {"pe.timing", choice(pe.timing, {"pipeline", "functional"}), "",
       "The cycles of the real core, or one cycle an instruction"},
      {"pe.sync", choice(pe.sync, {"exact", "lockstep"}), "",
       "Run ahead of the clock, or keep in step with it; the results are the same"},
  };
}

std::vector<Key> kernel_keys(Config& config) {
  KernelConfig& kernel = config.kernel;
  return {
      {"applications", applications(config.applications), "",
       "Task graphs for the kernel, as docs/kernel.md describes"},
      {"kernel.master", whole(kernel.master, 0, kMaxNodes - 1), "node",
       "The PE with the task repository; it runs no tasks"},
      {"kernel.slaves", nodes(kernel.slaves), "",
       "The PEs that run tasks; all is every other node without firmware"},
      {"kernel.pages", whole(kernel.pages, 1, KERNEL_MAX_PAGES), "tasks", "That a slave can hold"},
      {"kernel.page_kib", multiple_of(4, kernel.page_kib, kMaxRamBytes / 1024), "KiB",
       "Memory of a task"},
      {"kernel.slice_cycles", whole(kernel.slice_cycles, 1000, kMaxWindowCycles), "cycles",
       "That a task may run while another waits for its turn"},
      {"kernel.parameters", parameters(kernel.parameters), "",
       "Values for every application that has such a parameter"},
  };
}

std::vector<Key> vni_keys(VniConfig& vni) {
  return {
      {"vni.nodes", nodes_or_null(vni.nodes), "", "The PEs with a virtual network interface"},
      {"vni.input_nodes", nodes(vni.input_nodes), "", "Those of them that get frames"},
      {"vni.buffer_bytes", whole(vni.buffer_bytes, 1, VNI_MAX_BUFFER_BYTES), "bytes",
       "Of the input buffer, and of the output buffer"},
      {"vni.line_mbps", real(vni.line_mbps, 0.001, 1e6), "Mbit/s",
       "At which frames leave the output buffer"},
      {"vni.pcap", path_or_null(vni.pcap), "",
       "A pcap or pcapng file, whose frames come at their own times"},
      {"vni.mpeg", path_or_null(vni.mpeg), "",
       "An MPEG-1 video stream, whose first picture the generator sends"},
      {"vni.rate", real(vni.rate, 0.001, 1e9), "frames/s", "Of the generator"},
      {"vni.frames", whole_or_null(vni.frames), "frames",
       "How many come; null is the whole file or picture, and else 100"},
      {"vni.start_cycle", whole(vni.start_cycle, 0, kAnyWhole), "cycle",
       "When the first frame comes"},
      {"vni.frame_bytes", whole(vni.frame_bytes, 14, 65535), "bytes",
       "Of the generator's frames, without vni.mpeg"},
      {"vni.blocks_per_frame", whole(vni.blocks_per_frame, 1, 1024), "blocks",
       "Of 8x8 pixels, with vni.mpeg"},
  };
}

std::vector<Key> run_keys(RunConfig& run, WavesConfig& waves) {
  return {
      {"run.warmup_cycles", whole(run.warmup_cycles, 0, kAnyWhole), "cycles",
       "Synthetic traffic before the measured window"},
      {"run.cycles", whole(run.cycles, 1, kAnyWhole), "cycles", "The measured window"},
      {"run.drain_cycles", whole(run.drain_cycles, 0, kAnyWhole), "cycles",
       "How long the measured packets then have to arrive"},
      {"run.max_cycles", whole(run.max_cycles, 1, kAnyWhole), "cycles",
       "Firmware and traces run to their end, or fail here"},
      {"run.threads", whole(run.threads, 1, 256), "threads",
       "That step a large network of vc routers; the results stay the same"},
      {"run.shuffle_steps", flag(run.shuffle_steps), "",
       "Steps modules in random order, to check that a model does not depend on it"},
      {"run.choices", whole_list(run.choices, 0, kMaxNodes, true), "",
       "Stalls, errors and selections of a replay, as `nocvp verify` writes them"},
      {"waves.nodes", nodes(waves.nodes), "", "Tiles in the waveform"},
      {"waves.from_cycle", whole(waves.from_cycle, 0, kAnyWhole), "cycle",
       "First cycle in the waveform"},
      {"waves.to_cycle", whole_or_null(waves.to_cycle), "cycle",
       "Last cycle in the waveform; null is the end of the run"},
  };
}

}  // namespace

std::vector<Key> key_table(Config& config) {
  std::vector<Key> keys{
      {"seed", whole(config.seed, 0, kAnyWhole), "", "Root of all random streams"},
      {"clock_mhz", real(config.clock_mhz, 0.001, 100000), "MHz",
       "Sets the time in waveforms and in semihosting"},
  };
  for (const std::vector<Key>& section :
       {network_keys(config.network), router_keys(config.network), capacity_keys(config.capacity),
        link_keys(config.links, config.faults), ni_keys(config.ni), traffic_keys(config.traffic),
        workload_keys(config.workload), pe_keys(config), kernel_keys(config), vni_keys(config.vni),
        run_keys(config.run, config.waves), energy_keys(config.energy), sweep_keys(config.sweep),
        verify_keys(config.verify), cosim_keys(config.cosim)}) {
    keys.insert(keys.end(), section.begin(), section.end());
  }
  return keys;
}

Json config_as_json(Config config) {
  if (!config.traffic.enabled && gives_traffic(config)) {
    config.traffic.enabled = true;
  }
  Json json;
  for (const Key& key : key_table(config)) {
    std::string pointer = "/" + key.name;
    std::replace(pointer.begin(), pointer.end(), '.', '/');
    json[Json::json_pointer(pointer)] = key.value.write();
  }
  // Planning a run sets the size to the graph's count of nodes. Until then it is not known.
  if (config.network.topology == "custom" && !sizes_custom_graph(config) &&
      !config.network.size.is_count) {
    json["network"].erase("size");
  }
  return json;
}

}  // namespace nocvp
