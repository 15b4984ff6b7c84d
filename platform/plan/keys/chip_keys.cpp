// The keys of a chip and its run that belong to no component.

#include "platform/plan/keys/keys.h"

#include <algorithm>
#include <set>

#include "hw/router/router_kind.h"
#include "hw/rtl/router_pins.h"
#include "platform/model/topology/topologies.h"
#include "platform/model/traffic/traffic_pattern.h"
#include "platform/model/workload/workload_registry.h"
#include "platform/plan/keys/class_values.h"
#include "platform/plan/keys/tile_values.h"

namespace nocvp {
namespace {

using namespace values;

std::vector<Key> network_keys(NetworkConfig& network) {
  std::vector<std::string> routings = RoutingRegistry::names();
  routings.insert(routings.begin(), "auto");
  const std::vector<std::string> built = RtlRegistry::names();
  std::set<std::string> models(built.begin(), built.end());
  models.insert(kBuiltInRtl);
  return {
      {"network.level", choice(network.level, {"interface", "capacity", "flit", "hardware"}), "",
       "Level of detail at which the network is simulated"},
      {"network.hardware_nodes", nodes(network.hardware_nodes), "",
       "Routers that are RTL at the hardware level; the others stay at flit level"},
      {"network.rtl", choice(network.rtl, {models.begin(), models.end()}), "",
       "RTL model that stands for a router at the hardware level"},
      {"network.topology", choice(network.topology, TopologyRegistry::names()), "",
       "Shape in which the routers are joined"},
      {"network.size", size(network.size), "nodes",
       "Routers along each side of a mesh, torus or flattened butterfly, or the number of nodes of "
       "any other topology; an id is (z * height + y) * width + x"},
      {"network.planes", whole(network.planes, 1, kMaxPlanes), "",
       "Number of equal physical networks side by side, to all of which every node is joined"},
      {"network.routing", choice(network.routing, routings), "",
       "Routing algorithm; auto is xy on a mesh, and else the topology's deadlock-free choice"},
      {"network.router_routing",
       node_choices(network.router_routing, routings, "{5: yx, 8-11: table}"), "",
       "Routing algorithms of single routers, in place of network.routing"},
  };
}

std::vector<Key> router_keys(NetworkConfig& network) {
  return {
      {"network.router", choice(network.router, RouterRegistry::names()), "",
       "Kind of router that the network is made of"},
      {"network.flit_bits", multiple_of(8, network.format.flit_bits, kMaxFlitBits), "bits",
       "Width of the payload that one flit carries"},
      {"network.router_delays", router_delays(network.router_delays), "cycles",
       "Times of the pipeline stages of single routers, in place of network.route_cycles and the "
       "like"},
  };
}

std::vector<Key> capacity_keys(CapacityParameters& capacity) {
  return {
      {"capacity.switch", choice(capacity.kind, {"router", "queue"}), "",
       "Switch of the capacity level: a model of network.router, or one queue with random service "
       "times"},
      {"capacity.fail_stop_ratio", real(capacity.fail_stop_ratio, 0, 1), "",
       "At the capacity level, a link stops if it would damage this share of the packets"},
      {"capacity.queue_messages", whole(capacity.queue_messages, 1, 1'000'000), "messages",
       "Messages that a queue switch holds, including the one that it serves"},
      {"capacity.service_cycles", real(capacity.service_cycles, 0, 1e9), "cycles",
       "Mean of a queue switch's exponential service time"},
      {"capacity.transmission_cycles", real(capacity.transmission_cycles, 0, 1e9), "cycles",
       "Mean of the exponential time from one queue switch to the next"},
  };
}

std::vector<Key> link_keys(LinkParameters& links, std::vector<FaultEntry>& schedule) {
  return {
      {"links.latency_cycles", whole(links.latency_cycles, 1, kMaxLinkCycles), "cycles",
       "Time that a flit or a credit takes between two routers; a custom graph can give each link "
       "its own"},
      {"links.bit_error_rate", real(links.bit_error_rate, 0, 1), "",
       "Chance that noise flips a wire of a link in one transfer"},
      {"links.protection", choice(links.protection, {"retransmit", "none"}), "",
       "Whether a link checks each flit and sends it again after an error, or lets errors through"},
      {"links.crc", choice(links.crc, {"crc8", "crc16", "crc32"}), "",
       "Cyclic redundancy check that covers a flit's payload and control bits on a link"},
      {"links.spare_wires", whole(links.spare_wires, 0, kMaxSpareWires), "wires",
       "Wires in each direction of a link that can take the place of broken ones"},
      {"links.half_width", flag(links.half_width), "",
       "Lets a link with no spare wire left go on over half its wires, at half its speed"},
      {"links.test_errors", whole(links.test_errors, 0, kMaxWindowCycles), "errors",
       "Errors within the fail-stop window that make a link test its wires; 0 means a quarter of "
       "links.fail_stop_errors, or 8 if that is 0"},
      {"links.fail_stop_errors",
       whole(links.fail_stop_errors, 0, std::numeric_limits<unsigned>::max()), "errors",
       "Errors within the fail-stop window that stop a link for good; with 0 a link never stops"},
      {"links.fail_stop_window_cycles", whole(links.fail_stop_window_cycles, 1, kMaxWindowCycles),
       "cycles", "Length of the sliding window in which a link counts its errors"},
      {"links.reroute_cycles", whole(links.reroute_cycles, 0, kMaxWindowCycles), "cycles",
       "Least time from the stop of a link until the new routing is in force"},
      {"faults", faults(schedule), "",
       "Schedule of noise, stuck wires, dead links and dead routers, as docs/faults.md describes"},
  };
}

std::vector<Key> ni_keys(NiParameters& ni) {
  return {
      {"ni.queue_packets", whole(ni.queue_packets, 0, 1'000'000), "packets",
       "Size of the source queue of a node without firmware, which drops a packet that finds it "
       "full; 0 means no bound"},
      {"ni.interleave", flag(ni.interleaves), "",
       "Lets a node without firmware send a packet on each VC at the same time, as in gpNoCsim"},
      {"ni.restart_vcs", flag(ni.sharing.restarts_vcs), "",
       "Makes a packet wait for its class's first VC if the last packet of its queue took a VC of "
       "another class, as in BookSim"},
      {"ni.reliable", flag(ni.reliable), "",
       "Makes the network interfaces acknowledge packets, resend lost ones and remove duplicates"},
      {"ni.window_packets", whole(ni.window_packets, 1, 1024), "packets",
       "Packets that a reliable interface keeps for resending"},
      {"ni.timeout_cycles", whole(ni.timeout_cycles, 0, kMaxWindowCycles), "cycles",
       "Time until a reliable interface first resends a packet; 0 means 256, plus 8 times the "
       "latency across the empty network, plus 16 for each flit of a traffic packet"},
      {"ni.retries", whole(ni.retries, 0, 1'000'000), "",
       "Resends with no progress after which a reliable interface gives a destination up; it "
       "counts only over links with no protection"},
  };
}

std::vector<Key> traffic_keys(TrafficConfig& traffic) {
  return {
      {"traffic.enabled", flag_or_auto(traffic.enabled), "",
       "Whether the nodes without firmware send traffic; auto means yes, unless there is other "
       "work and no other traffic key is given"},
      {"traffic.pattern", choice(traffic.pattern, PatternRegistry::names()), "",
       "Rule by which synthetic traffic picks the destination of a packet"},
      {"traffic.rate", real(traffic.rate, 0, 1), "flits/node/cycle",
       "Load that each node offers with synthetic traffic"},
      {"traffic.node_rates", node_numbers(traffic.node_rates, 0, 1, "{3: 0.5, 8-11: 0}"),
       "flits/cycle", "Offered loads of single nodes, in place of traffic.rate"},
      {"traffic.gaps", choice(traffic.gaps, {"bernoulli", "exponential"}), "",
       "Process that creates a node's packets: a Bernoulli trial in each cycle, or exponential "
       "gaps"},
      {"traffic.packet_flits", whole(traffic.packet_flits, 1, kMaxPacketFlits), "flits",
       "Length of a synthetic packet, or the mean of exponential lengths"},
      {"traffic.most_packet_flits", whole(traffic.most_packet_flits, 0, kMaxPacketFlits), "flits",
       "Draws packet lengths uniformly from traffic.packet_flits up to this; 0 turns that off"},
      {"traffic.lengths", choice(traffic.lengths, {"fixed", "exponential"}), "",
       "Distribution of the lengths of synthetic packets"},
      {"traffic.packet_mix", length_weights(traffic.packet_mix), "",
       "Lengths of synthetic packets in flits, each with its weight, in place of "
       "traffic.packet_flits"},
      {"traffic.burst_cycles", real(traffic.burst_cycles, 0, 1e9), "cycles",
       "Mean length of the bursts in which a node creates all its packets; 0 means no bursts"},
      {"traffic.idle_cycles", real(traffic.idle_cycles, 0, 1e9), "cycles",
       "Mean time between two bursts of a node"},
      {"traffic.outstanding", whole(traffic.outstanding, 0, 65536), "packets",
       "Packets of a node that may be under way or unanswered before it pauses; 0 means no bound"},
      {"traffic.batch_packets", whole(traffic.batch_packets, 0, 1'000'000'000), "packets",
       "Makes each node send this many packets as fast as it can, in place of a load; 0 turns that "
       "off"},
      {"traffic.batches", whole(traffic.batches, 1, 1'000'000), "",
       "Number of batches, each of which begins when all packets of the one before have arrived"},
      {"traffic.include_self", flag(traffic.include_self), "",
       "Lets a node send synthetic packets to itself, as BookSim does"},
      {"traffic.trace", path_or_null(traffic.trace), "",
       "CSV file with the columns cycle,src,dst,flits, whose packets replace the synthetic "
       "traffic"},
      {"traffic.replay", choice(traffic.replay, {"time", "dependencies"}), "",
       "Whether a trace's packets keep their cycles, or a late packet of a recording delays those "
       "that followed it"},
  };
}

Value workload_kind(WorkloadConfig& workload) {
  std::vector<std::string> names = WorkloadRegistry::names();
  names.insert(names.begin(), "none");
  std::string unused;
  Value value = choice(unused, names);
  value.read = [&workload, names](const Setting& setting) {
    workload.set_kind(names[read_choice(setting, names)]);
  };
  value.write = [&workload] { return Json(workload.kind_name()); };
  return value;
}

std::vector<Key> workload_keys(WorkloadConfig& work) {
  return {
      {"workload.kind", workload_kind(work), "",
       "Workload of tasks that runs on all nodes without firmware, as docs/workloads.md describes"},
      {"workload.speeds", node_numbers(work.speeds, 1e-3, 1e3, "{0-3: 2, 4: 0.5}"), "",
       "Speeds of single PEs in a workload of tasks; the others have the speed 1"},
      {"workload.log_cycles", whole(work.log_cycles, 1, kAnyWhole), "cycles",
       "Time between two rows of workload.csv"},
  };
}

std::vector<Key> run_keys(RunConfig& run, WavesConfig& waves) {
  return {
      {"run.warmup_cycles", whole(run.warmup_cycles, 0, kAnyWhole), "cycles",
       "Time for which synthetic traffic runs before the measured window opens"},
      {"run.cycles", whole(run.cycles, 1, kAnyWhole), "cycles",
       "Length of the window in which synthetic traffic is measured"},
      {"run.drain_cycles", whole(run.drain_cycles, 0, kAnyWhole), "cycles",
       "Time that the measured packets have to arrive after the window has closed"},
      {"run.max_cycles", whole(run.max_cycles, 1, kAnyWhole), "cycles",
       "Cycle at which a run of firmware, tasks or a trace fails if it has not ended"},
      {"run.threads", whole(run.threads, 1, 256), "threads",
       "Host threads that step a large network of vc routers; the results stay the same"},
      {"run.shuffle_steps", flag(run.shuffle_steps), "",
       "Steps the modules in random order, to check that a model does not depend on their order"},
      {"run.choices", whole_list(run.choices, 0, kMaxNodes, true), "",
       "Stalls, errors and selections that the replay of a counterexample makes, as `nocvp verify` "
       "writes them"},
      {"waves.nodes", nodes(waves.nodes), "", "Nodes whose tiles the waveform shows"},
      {"waves.from_cycle", whole(waves.from_cycle, 0, kAnyWhole), "cycle",
       "First cycle that the waveform shows"},
      {"waves.to_cycle", whole_or_null(waves.to_cycle), "cycle",
       "Last cycle that the waveform shows; null means the end of the run"},
  };
}

}  // namespace

std::vector<Key> chip_keys(Config& config) {
  std::vector<Key> keys{
      {"seed", whole(config.seed, 0, kAnyWhole), "",
       "Seed from which every random stream of a run is derived"},
      {"clock_mhz", real(config.clock_mhz, 0.001, 100000), "MHz",
       "Clock of the network and of each tile without its own, which turns cycles into time for "
       "waveforms, frames, power, DRAM and semihosting"},
  };
  for (const std::vector<Key>& section :
       {network_keys(config.network), router_keys(config.network), capacity_keys(config.capacity),
        link_keys(config.links, config.faults), ni_keys(config.ni), traffic_keys(config.traffic),
        workload_keys(config.workload), pe_keys(config), latency_keys(config.pe.latencies),
        kernel_keys(config), vni_keys(config.vni), run_keys(config.run, config.waves)}) {
    keys.insert(keys.end(), section.begin(), section.end());
  }
  keys.push_back({"tiles", tile_map(config.tiles), "",
                  "Clocks, memory maps, caches and memories of single nodes, as docs/memory.md "
                  "describes"});
  keys.push_back({"classes", class_list(config.classes), "",
                  "Message classes, each with its VCs, plane, priority, reply and traffic, as "
                  "docs/classes.md describes"});
  return keys;
}

std::vector<Key> keys_of_traffic(Config& config) {
  std::vector<Key> keys = key_table(config);
  keys.erase(std::remove_if(keys.begin(), keys.end(),
                            [](const Key& key) { return key.name.rfind("traffic.", 0) != 0; }),
             keys.end());
  return keys;
}

}  // namespace nocvp
