#include "platform/run/summary.h"

#include <sys/resource.h>

#include <array>

#include "platform/plan/keys/keys.h"

namespace nocvp {
namespace {

// Writes an object member by member, with a line for each element of a list. The lists of a large
// network would not fit in memory as a whole tree.
class SummaryWriter {
 public:
  explicit SummaryWriter(OutputFile file) : file_(std::move(file)) {}

  void member(const char* name, const Json& value) { begin(name) << json_text(value); }

  template <class Item, class ToJson>
  void list(const char* name, const std::vector<Item>& items, ToJson to_json) {
    begin(name) << '[';
    for (std::size_t index = 0; index < items.size(); ++index) {
      file_ << (index == 0 ? "\n    " : ",\n    ") << json_text(to_json(items[index], index));
    }
    file_ << (items.empty() ? "]" : "\n  ]");
  }

  void close() {
    file_ << "\n}\n";
    file_.close();
  }

 private:
  OutputFile& begin(const char* name) {
    return file_ << std::exchange(separator_, ",\n") << "  \"" << name << "\": ";
  }

  OutputFile file_;
  const char* separator_ = "{\n";
};

Json latency_json(const std::optional<LatencyFigures>& latency) {
  if (!latency) {
    return {
        {"mean", nullptr}, {"p50", nullptr}, {"p99", nullptr}, {"p999", nullptr}, {"max", nullptr}};
  }
  return {{"mean", latency->mean},
          {"p50", latency->p50},
          {"p99", latency->p99},
          {"p999", latency->p999},
          {"max", latency->max}};
}

Json packets_json(const PacketCounts& packets) {
  return {{"offered", packets.offered},
          {"delivered", packets.delivered},
          {"dropped", packets.dropped},
          {"in_flight", packets.in_flight},
          {"corrupted", packets.corrupted}};
}

Json class_json(const ClassMetrics& metrics, std::size_t /*index*/) {
  const std::optional<ClassMetrics::Source>& least = metrics.least_served;
  return {{"name", metrics.name},
          {"packets", packets_json(metrics.packets)},
          {"latency_cycles", latency_json(metrics.latency_cycles)},
          {"round_trip_cycles", latency_json(metrics.round_trip_cycles)},
          {"throughput",
           {{"offered", or_null(metrics.offered)}, {"accepted", or_null(metrics.accepted)}}},
          {"least_served", least ? Json{{"node", raw(least->node)},
                                        {"offered", least->offered},
                                        {"accepted", least->accepted}}
                                 : Json()}};
}

Json pe_json(const RunPlan& plan, const PeResult& pe) {
  Json json{{"id", raw(pe.node)},
            {"exit_code", or_null(pe.exit_code)},
            {"instructions", pe.instructions},
            {"cycles", pe.cycles}};
  if (!plan.config.tiles.empty()) {
    json["clock_mhz"] = plan.config.clock_mhz / plan.cores[raw(pe.node)].clock.ratio.period();
  }
  if (const std::optional<PeMemoryResult>& memory = pe.memory) {
    json.update({{"icache", {{"hits", memory->icache_hits}, {"misses", memory->icache_misses}}},
                 {"dcache",
                  {{"hits", memory->dcache_hits},
                   {"misses", memory->dcache_misses},
                   {"write_backs", memory->write_backs}}},
                 {"memory_requests", memory->requests},
                 {"stalled_cycles", memory->stalled_cycles},
                 {"dma_bytes", memory->dma_bytes}});
  }
  return json;
}

Json memory_json(const MemoryResult& memory, std::size_t /*index*/) {
  return {{"id", raw(memory.node)},
          {"timing", memory.timing},
          {"reads", memory.reads},
          {"writes", memory.writes},
          {"atomics", memory.atomics},
          {"bytes", memory.bytes},
          {"megabytes_per_second", memory.megabytes_per_second},
          {"queued_cycles", or_null(memory.queued_cycles)},
          {"latency_cycles", or_null(memory.latency_cycles)},
          {"row_hit_share", or_null(memory.row_hit_share)}};
}

Json cycle_json(Cycle cycle) { return cycle == kNever ? Json() : Json(raw(cycle)); }

Json task_json(const KernelPlan& kernel, const TaskRecord& task, unsigned id) {
  const PlannedApplication& application = kernel.applications[kernel.tasks[id].application];
  return {{"id", id},
          {"application", application.name},
          {"name", kernel.graph_task(id).name},
          {"node", task.state ? Json(raw(task.state->node)) : Json()},
          {"page", task.state ? Json(task.page) : Json()},
          {"status", task.status()},
          {"exit_code", task.stop && !task.has_trapped()
                            ? Json(static_cast<std::int32_t>(task.stop->value))
                            : Json()},
          {"arrived", raw(application.arrival)},
          {"allocated", cycle_json(task.allocated)},
          {"started", cycle_json(task.started)},
          {"ended", cycle_json(task.ended)},
          {"running_cycles", task.running_cycles},
          {"ready_cycles", task.ready_cycles},
          {"blocked_cycles", task.blocked_cycles},
          {"preemptions", task.preemptions},
          {"messages_sent", task.messages_sent},
          {"messages_received", task.messages_received}};
}

Json vni_json(NodeId node, const VniCounts& counts) {
  return {{"node", raw(node)},
          {"frames_offered", counts.offered},
          {"frames_in", counts.accepted},
          {"frames_dropped", counts.dropped},
          {"frames_out", counts.sent},
          {"frames_refused", counts.refused}};
}

Json node_json(const NodeMetrics& node, std::size_t index) {
  return {{"id", index},
          {"packets", node.packets},
          {"offered", or_null(node.offered)},
          {"accepted", or_null(node.accepted)},
          {"latency_cycles", or_null(node.latency_cycles)},
          {"hop_count", or_null(node.hop_count)},
          {"link_utilisation", or_null(node.link_utilisation)},
          {"buffer_utilisation", or_null(node.buffer_utilisation)}};
}

Json health_json(const LinkHealth& health) {
  return {{"retransmissions", health.retransmissions},
          {"wires", health.wires},
          {"transfers", health.transfers},
          {"faulty_transfers", health.faulty_transfers},
          {"missed_errors", health.missed_errors},
          {"faulty_feedback", health.faulty_feedback},
          {"dropped_flits", health.dropped_flits},
          {"wire_tests", health.wire_tests},
          {"spares_used", health.spares_used}};
}

constexpr std::array kLinkKinds{"router", "injection", "ejection"};

Json channel_bound_json(const Metrics& metrics) {
  const std::optional<ChannelBound>& bound = metrics.channel_bound;
  if (!bound) {
    return {};
  }
  const LinkMetrics& link = metrics.links[bound->link];
  return {{"rate", or_null(bound->rate)},
          {"load", bound->load},
          {"kind", kLinkKinds[raw(link.kind)]},
          {"from", raw(link.from)},
          {"to", raw(link.to)}};
}

Json declared_statistics_json(const ChipStatistics& statistics) {
  constexpr std::array kKinds{"counter", "mean", "histogram"};
  Json all = Json::object();
  for (const DeclaredStatistic& statistic : declared_statistics()) {
    const StatisticSamples* const samples = statistics.find(statistic.name);
    if (samples == nullptr) {
      continue;
    }
    Json& json = all[statistic.name] = {{"kind", kKinds[raw(statistic.kind)]},
                                        {"label", statistic.label},
                                        {"unit", statistic.unit},
                                        {"value", or_null(main_figure(statistic, *samples))},
                                        {"samples", samples->count()}};
    if (statistic.kind == StatisticKind::kHistogram) {
      json["max"] = samples->count() == 0 ? Json() : Json(samples->max());
      json["bin_width"] = samples->bin_width();
      json["bins"] = samples->bins();
    }
  }
  return all;
}

Json steady_state_json(const std::optional<SteadyState>& state) {
  return state ? Json{{"settled", state->has_settled}, {"latency_cycles", state->latency_cycles}}
               : Json();
}

Json link_json(const LinkMetrics& link, const Topology& topology) {
  Json json{{"kind", kLinkKinds[raw(link.kind)]},
            {"from", raw(link.from)},
            {"to", raw(link.to)},
            {"port", link.output ? topology.port_names[raw(*link.output)] : "local"},
            {"latency_cycles", link.latency_cycles},
            {"flits", link.flits},
            {"utilisation", or_null(link.utilisation)},
            {"buffer_utilisation", or_null(link.buffer_utilisation)}};
  if (link.health) {
    json.update(health_json(*link.health));
    json["half_width"] = link.health->half_width;
    json["stopped_cycle"] = cycle_json(link.health->stopped);
  }
  return json;
}

Json links_json(const FaultFigures& figures) {
  Json json = health_json(figures.links);
  json.erase("wires");  // the number of wires is a figure of each link, and its sum means nothing
  json["half_width"] = figures.half_width_links;
  json["stopped"] = figures.stopped;
  json["reroutes"] = figures.reroutes;
  return json;
}

Json drops_json(const Metrics& metrics) {
  Json json;
  for (std::size_t reason = 1; reason < metrics.drops.size(); ++reason) {
    json[kDropReasonNames[reason]] = metrics.drops[reason];
  }
  return json;
}

// Returns a placed fault in the form of an entry of the key `faults`.
Json placed_fault_json(const PlacedFault& fault, std::size_t /*index*/) {
  const WireFault& damage = fault.damage;
  FaultEntry entry;
  entry.kind = damage.kind;
  entry.first_cycle = entry.last_cycle = raw(damage.cycles.from);
  entry.until = damage.cycles.to == kNever ? std::nullopt : std::optional(raw(damage.cycles.to));
  entry.on_router = fault.on_router;
  entry.router = raw(fault.from);
  entry.link = {raw(fault.from), raw(fault.to)};
  entry.one_way = fault.one_way;
  entry.wire = damage.wire;
  entry.value = damage.value;
  entry.bit_error_rate = damage.bit_error_rate;
  return values::fault_json(entry);
}

Json places_json(const std::vector<NetworkGraph::Drawing::Point>& places) {
  Json json = Json::array();
  for (const auto& [x, y] : places) {
    json.push_back({std::round(1000 * x) / 1000, std::round(1000 * y) / 1000});
  }
  return json;
}

Json network_json(const RunPlan& plan, const FaultFigures& faults) {
  const HeadTiming& timing = plan.router->timing;
  Json json{{"nodes", plan.nodes()},
            {"routers", plan.topology->routers},
            {"routing", faults.last_routing.empty() ? plan.routing_name : faults.last_routing},
            {"first_routing", plan.routing_name},
            {"injection_cycles", timing.injection_cycles},
            {"router_cycles", timing.router_cycles},
            {"link_cycles", timing.link_cycles}};
  for (const HeadTiming& own : plan.router->timing_by_router) {
    json["cycles_by_router"].push_back({own.router_cycles, own.link_cycles});
  }
  if (const NetworkGraph::Drawing& drawing = plan.topology->drawing; !drawing.routers.empty()) {
    json["drawing"] = {{"routers", places_json(drawing.routers)},
                       {"nodes", places_json(drawing.nodes)},
                       {"bends_links", drawing.bends_links},
                       {"stretches", drawing.stretches}};
  }
  return json;
}

Json deflection_json(const DeflectionFigures& figures) {
  return {{"age", or_null(figures.age)},
          {"hops", or_null(figures.hops)},
          {"deflections", or_null(figures.deflections)},
          {"pending_flits", or_null(figures.pending_flits)},
          {"pending_change", or_null(figures.pending_change)},
          {"throughput", or_null(figures.throughput)}};
}

Json energy_json(const Metrics& metrics) {
  Json parts;
  for (std::size_t part = 0; part < kEnergyParts.size(); ++part) {
    parts[kEnergyParts[part]] = metrics.energy.parts_pj[part];
  }
  return {{"total_pj", metrics.energy.total_pj()},
          {"network_pj", metrics.energy.network_pj()},
          {"network_pj_per_bit", or_null(metrics.network_pj_per_bit)},
          {"power_mw", or_null(metrics.power_mw)},
          {"parts_pj", parts}};
}

Json latency_parts_json(const Metrics& metrics) {
  Json parts;
  for (std::size_t part = 0; part < PacketShapes::kPartNames.size(); ++part) {
    parts[PacketShapes::kPartNames[part]] =
        or_null(ratio(metrics.shapes.part_cycles[part], metrics.packets.delivered));
  }
  return parts;
}

Json workload_json(const WorkloadFigures& figures, Cycle end) {
  Json json{{"issued", figures.issued},
            {"completed", figures.completed},
            {"hit_ratio", or_null(ratio(figures.completed, figures.issued))},
            {"task_cycles", or_null(ratio(figures.task_cycles, figures.completed))},
            {"pe_utilisation", Json::array()},
            {"tasks", Json::array()}};
  for (const std::uint64_t cycles : figures.busy_cycles) {
    json["pe_utilisation"].push_back(or_null(ratio(cycles, raw(end))));
  }
  for (const WorkloadFigures::Task& task : figures.tasks) {
    json["tasks"].push_back({{"name", task.name},
                             {"node", raw(task.node)},
                             {"runs", task.runs},
                             {"last_end", task.runs == 0 ? Json() : Json(raw(task.last_end))}});
  }
  return json;
}

Json host_json(const RunResult& result) {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return {{"version", NOCVP_VERSION},
          {"seconds", result.host_seconds},
          {"peak_memory_kib", usage.ru_maxrss},
          {"module_steps", result.module_steps},
          {"credits_audited", result.credits_audited}};
}

}  // namespace

void write_summary(const OutputFolder& folder, const RunPlan& plan, const RunResult& result) {
  const Metrics& metrics = result.metrics;
  SummaryWriter summary(folder.create("summary.json"));
  summary.member("format", kSummaryFormat);
  summary.member("status", status_name(result.outcome.status));
  summary.member("reasons", result.outcome.reasons);
  summary.member("cycles", raw(result.outcome.end));
  summary.member("window", {{"first_cycle", raw(metrics.window.from)},
                            {"cycles", metrics.window.to - metrics.window.from}});
  summary.member("packets", packets_json(metrics.packets));
  summary.member("latency_cycles", latency_json(metrics.latency_cycles));
  summary.member("throughput",
                 {{"offered", or_null(metrics.offered)}, {"accepted", or_null(metrics.accepted)}});
  summary.member("channel_bound", channel_bound_json(metrics));
  summary.member("steady_state", steady_state_json(metrics.steady_state));
  summary.member("routers_per_packet", or_null(metrics.routers_per_packet));
  summary.member("hop_count", or_null(metrics.hop_count));
  summary.member("link_utilisation", or_null(metrics.link_utilisation));
  summary.member("buffer_utilisation", or_null(metrics.buffer_utilisation));
  summary.member("energy", energy_json(metrics));
  summary.member("latency_parts", latency_parts_json(metrics));
  summary.member("latency_histogram", {{"bin_cycles", metrics.latency_bins.width},
                                       {"packets", metrics.latency_bins.counts}});
  summary.member("traffic_matrix", {{"group_nodes", 1U << metrics.shapes.group_bits},
                                    {"groups", metrics.shapes.groups},
                                    {"flits", metrics.shapes.flits}});
  if (metrics.deflection) {
    summary.member("deflection", deflection_json(*metrics.deflection));
  }
  if (!result.workload.busy_cycles.empty()) {
    summary.member("workload", workload_json(result.workload, result.outcome.end));
  }
  if (plan.traffic.has_batches()) {
    summary.member("batch_cycles", result.workload.batch_cycles);
  }
  summary.member("statistics", declared_statistics_json(metrics.declared));
  summary.member("drops", drops_json(metrics));
  summary.member("links", links_json(metrics.faults));
  summary.member("ni", {{"resends", metrics.faults.resends},
                        {"duplicates", metrics.faults.duplicates},
                        {"acknowledgements", metrics.faults.acknowledgements}});
  summary.member("network", network_json(plan, metrics.faults));
  summary.list("faults", plan.faults.faults, placed_fault_json);
  summary.list("pes", result.pes,
               [&](const PeResult& pe, std::size_t /*index*/) { return pe_json(plan, pe); });
  if (!result.memories.empty()) {
    summary.list("memories", result.memories, memory_json);
  }
  summary.list("tasks", result.tasks, [&](const TaskRecord& task, std::size_t id) {
    return task_json(*plan.kernel, task, id);
  });
  summary.list("vni", result.vnis, [&](const VniCounts& counts, std::size_t index) {
    return vni_json(plan.vni_nodes[index], counts);
  });
  summary.list("by_class", metrics.classes, class_json);
  summary.list("by_node", metrics.nodes, node_json);
  summary.list("by_link", metrics.links, [&](const LinkMetrics& link, std::size_t /*index*/) {
    return link_json(link, *plan.topology);
  });
  summary.member("config", config_as_json(plan.config));
  summary.member("host", host_json(result));
  summary.close();
}

}  // namespace nocvp
