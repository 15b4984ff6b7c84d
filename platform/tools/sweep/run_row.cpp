#include "platform/tools/sweep/run_row.h"

#include <algorithm>
#include <deque>
#include <numeric>
#include <set>

namespace nocvp {
namespace {

using Result = const RunResult&;

template <auto Field>
Figure metric_figure(Result result) {
  return result.metrics.*Field;
}

template <auto Field>
Figure packet_count(Result result) {
  return result.metrics.packets.*Field;
}

template <auto Field>
Figure latency_figure(Result result) {
  const std::optional<LatencyFigures>& latency = result.metrics.latency_cycles;
  return latency ? Figure((*latency).*Field) : std::nullopt;
}

template <auto Field>
Figure deflection_figure(Result result) {
  return result.metrics.deflection ? (*result.metrics.deflection).*Field : std::nullopt;
}

Figure frame_loss(Result result) {
  VniCounts all;
  for (const VniCounts& counts : result.vnis) {
    all.offered += counts.offered;
    all.dropped += counts.dropped;
  }
  return ratio(all.dropped, all.offered);
}

template <auto Hits, auto Misses>
Figure miss_ratio(Result result) {
  PeMemoryResult all;
  for (const PeResult& pe : result.pes) {
    all.*Hits += pe.memory.value_or(PeMemoryResult{}).*Hits;
    all.*Misses += pe.memory.value_or(PeMemoryResult{}).*Misses;
  }
  return ratio(all.*Misses, all.*Hits + all.*Misses);
}

Figure memory_stall_share(Result result) {
  std::uint64_t stalled = 0;
  std::uint64_t cycles = 0;
  for (const PeResult& pe : result.pes) {
    stalled += pe.memory ? pe.memory->stalled_cycles : 0;
    cycles += pe.memory ? pe.cycles : 0;
  }
  return ratio(stalled, cycles);
}

Figure memory_bandwidth(Result result) {
  Figure sum;
  for (const MemoryResult& memory : result.memories) {
    sum = sum.value_or(0) + memory.megabytes_per_second;
  }
  return sum;
}

std::vector<SweepMetric> platform_metrics() {
  return {
      {"cycles", "Length of the run (cycles)",
       [](Result result) -> Figure { return raw(result.outcome.end); }},
      {"packets_offered", "Packets offered", packet_count<&PacketCounts::offered>},
      {"packets_delivered", "Packets delivered", packet_count<&PacketCounts::delivered>},
      {"packets_dropped", "Packets dropped", packet_count<&PacketCounts::dropped>},
      {"packets_in_flight", "Packets in flight at the end", packet_count<&PacketCounts::in_flight>},
      {"packets_corrupted", "Packets corrupted", packet_count<&PacketCounts::corrupted>},
      {"latency_mean", "Mean latency (cycles)", latency_figure<&LatencyFigures::mean>},
      {"latency_p50", "Median latency (cycles)", latency_figure<&LatencyFigures::p50>},
      {"latency_p99", "99th percentile of latency (cycles)", latency_figure<&LatencyFigures::p99>},
      {"latency_max", "Longest latency (cycles)", latency_figure<&LatencyFigures::max>},
      {"throughput_offered", "Offered load (flits per node and cycle)",
       metric_figure<&Metrics::offered>},
      {"throughput_accepted", "Throughput (flits per node and cycle)",
       metric_figure<&Metrics::accepted>},
      {"routers_per_packet", "Routers per packet", metric_figure<&Metrics::routers_per_packet>},
      {"hop_count", "Hop count", metric_figure<&Metrics::hop_count>},
      {"link_utilisation", "Link utilisation", metric_figure<&Metrics::link_utilisation>},
      {"buffer_utilisation", "Buffer utilisation", metric_figure<&Metrics::buffer_utilisation>},
      {"retransmissions", "Retransmissions",
       [](Result result) -> Figure { return result.metrics.faults.links.retransmissions; }},
      {"links_stopped", "Links stopped",
       [](Result result) -> Figure { return result.metrics.faults.stopped.size(); }},
      {"instructions", "Instructions",
       [](Result result) -> Figure { return result.metrics.events.instructions; }},
      {"frame_loss", "Share of frames that the VNI drops", frame_loss},
      {"channel_loss", "Share of frames lost on the channel",
       [](Result result) { return ratio(result.air.lost, result.air.lost + result.air.received); }},
      {"frame_latency_us", "Latency of a frame (us)",
       [](Result result) { return ratio(result.air.latency_ns / 1e3, result.air.received); }},
      {"hit_ratio", "Hit ratio",
       [](Result result) { return ratio(result.workload.completed, result.workload.issued); }},
      {"task_cycles", "Mean time of a task (cycles)",
       [](Result result) { return ratio(result.workload.task_cycles, result.workload.completed); }},
      {"pe_utilisation", "Mean PE utilisation",
       [](Result result) { return result.workload.mean_utilisation(result.outcome.end); }},
      {"energy_pj", "Energy (pJ)",
       [](Result result) -> Figure { return result.metrics.energy.total_pj(); }},
      {"network_pj_per_bit", "Energy of the network (pJ per delivered bit)",
       metric_figure<&Metrics::network_pj_per_bit>},
      {"power_mw", "Power (mW)", metric_figure<&Metrics::power_mw>},
      {"deflection_age", "Age of a flit (cycles)", deflection_figure<&DeflectionFigures::age>},
      {"deflection_hops", "Hops of a flit", deflection_figure<&DeflectionFigures::hops>},
      {"deflections", "Deflections of a flit", deflection_figure<&DeflectionFigures::deflections>},
      {"pending_flits", "Pending flits per node",
       deflection_figure<&DeflectionFigures::pending_flits>},
      {"pending_change", "Change in pending flits per node and cycle",
       deflection_figure<&DeflectionFigures::pending_change>},
      {"rate_bound", "Rate that fills the busiest link (flits per node and cycle)",
       [](Result result) {
         return result.metrics.channel_bound ? result.metrics.channel_bound->rate : std::nullopt;
       }},
      {"latency_p999", "99.9th percentile of latency (cycles)",
       latency_figure<&LatencyFigures::p999>},
      {"batch_cycles", "Mean time of a batch (cycles)",
       [](Result result) {
         const std::vector<std::uint64_t>& cycles = result.workload.batch_cycles;
         return ratio(std::accumulate(cycles.begin(), cycles.end(), 0.0), cycles.size());
       }},
      {"icache_miss_ratio", "Miss ratio of the instruction caches",
       miss_ratio<&PeMemoryResult::icache_hits, &PeMemoryResult::icache_misses>},
      {"dcache_miss_ratio", "Miss ratio of the data caches",
       miss_ratio<&PeMemoryResult::dcache_hits, &PeMemoryResult::dcache_misses>},
      {"memory_stall_share", "Share of the PEs' cycles that wait for a memory", memory_stall_share},
      {"memory_megabytes_per_second", "Traffic of all memories (MB/s)", memory_bandwidth},
  };
}

// Adds a declared statistic to the metrics. It has no figure in a run in which no module has asked
// for it.
void add_metric(std::vector<SweepMetric>& metrics, const DeclaredStatistic& statistic,
                bool is_max) {
  static std::deque<std::string> texts;
  const std::string& name = texts.emplace_back(statistic.name + (is_max ? "_max" : ""));
  const auto has_name = [&](const SweepMetric& metric) { return name == metric.name; };
  const std::set<std::string> other_columns{"case",   "seed",   "seeds",
                                            "status", "reason", "saturation_rate"};
  if (std::any_of(metrics.begin(), metrics.end(), has_name) || other_columns.count(name) != 0) {
    throw std::logic_error(
        fmt::format("sweep.csv has a column {} already; rename that statistic", name));
  }
  const std::string& label =
      texts.emplace_back(statistic.label + (is_max ? ", maximum" : "") +
                         (statistic.unit.empty() ? "" : " (" + statistic.unit + ")"));
  metrics.push_back({name.c_str(), label.c_str(), [statistic, is_max](Result result) -> Figure {
                       const StatisticSamples* const samples =
                           result.metrics.declared.find(statistic.name);
                       if (samples == nullptr || (is_max && samples->count() == 0)) {
                         return std::nullopt;
                       }
                       return is_max ? samples->max() : main_figure(statistic, *samples);
                     }});
}

template <auto Times, auto Field>
Figure class_time(const ClassMetrics& metrics) {
  const std::optional<LatencyFigures>& times = metrics.*Times;
  return times ? Figure((*times).*Field) : std::nullopt;
}

std::vector<SweepMetric> all_metrics() {
  std::vector<SweepMetric> metrics = platform_metrics();
  for (const DeclaredStatistic& statistic : declared_statistics()) {
    add_metric(metrics, statistic, false);
    if (statistic.kind == StatisticKind::kHistogram) {
      add_metric(metrics, statistic, true);
    }
  }
  return metrics;
}

}  // namespace

const std::vector<SweepMetric>& sweep_metrics() {
  static const std::vector<SweepMetric> metrics = all_metrics();
  return metrics;
}

const std::vector<ClassMetric>& class_metrics() {
  constexpr auto kLatency = &ClassMetrics::latency_cycles;
  constexpr auto kRoundTrip = &ClassMetrics::round_trip_cycles;
  static const std::vector<ClassMetric> metrics{
      {"latency_mean", "Mean latency (cycles)", class_time<kLatency, &LatencyFigures::mean>},
      {"latency_p99", "99th percentile of latency (cycles)",
       class_time<kLatency, &LatencyFigures::p99>},
      {"latency_p999", "99.9th percentile of latency (cycles)",
       class_time<kLatency, &LatencyFigures::p999>},
      {"round_trip_mean", "Mean round trip (cycles)",
       class_time<kRoundTrip, &LatencyFigures::mean>},
      {"round_trip_p99", "99th percentile of round trips (cycles)",
       class_time<kRoundTrip, &LatencyFigures::p99>},
      {"throughput_offered", "Offered load (flits per node and cycle)",
       [](const ClassMetrics& own) { return own.offered; }},
      {"throughput_accepted", "Throughput (flits per node and cycle)",
       [](const ClassMetrics& own) { return own.accepted; }},
      {"least_served", "Throughput of the least-served source (flits per cycle)",
       [](const ClassMetrics& own) {
         return own.least_served ? Figure(own.least_served->accepted) : std::nullopt;
       }}};
  return metrics;
}

std::optional<std::size_t> find_metric(const std::string& name) {
  for (std::size_t index = 0; index < sweep_metrics().size(); ++index) {
    if (name == sweep_metrics()[index].name) {
      return index;
    }
  }
  return std::nullopt;
}

RunRow RunRow::of(const RunResult& result) {
  const std::vector<std::string>& reasons = result.outcome.reasons;
  RunRow row{status_name(result.outcome.status), reasons.empty() ? "" : reasons.front(), {}};
  row.warnings = result.warnings;
  for (const std::string& warning : row.warnings) {
    row.reason += (row.reason.empty() ? "" : " | ") + warning;
  }
  for (const SweepMetric& metric : sweep_metrics()) {
    row.figures.push_back(metric.read(result));
  }
  for (const ClassMetrics& own : result.metrics.classes) {
    for (const ClassMetric& metric : class_metrics()) {
      if (const Figure figure = metric.read(own)) {
        row.by_class[own.name + "." + metric.name] = *figure;
      }
    }
  }
  return row;
}

RunRow RunRow::crashed(const std::string& reason) {
  return {kCrashed, reason, std::vector<Figure>(sweep_metrics().size())};
}

std::string RunRow::text() const {
  Json json{status, reason};
  for (const Figure& figure : figures) {
    json.push_back(or_null(figure));
  }
  json.push_back(by_class);
  if (!warnings.empty()) {
    json.push_back(warnings);
  }
  return json_text(json);
}

std::optional<RunRow> RunRow::parse(std::string_view text) {
  Json json = Json::parse(text, nullptr, false);
  std::vector<std::string> warnings;
  if (json.is_array() && !json.empty() && json.back().is_array()) {
    for (const Json& warning : json.back()) {
      warnings.push_back(warning.is_string() ? warning.get<std::string>() : "");
    }
    json.erase(json.size() - 1);
  }
  if (!json.is_array() || json.size() != 3 + sweep_metrics().size() || !json.back().is_object() ||
      !json[0].is_string() || !json[1].is_string()) {
    return std::nullopt;
  }
  RunRow row{json[0], json[1], {}, {}, std::move(warnings)};
  for (std::size_t index = 2; index + 1 < json.size(); ++index) {
    row.figures.push_back(json[index].is_number() ? Figure(json[index].get<double>())
                                                  : std::nullopt);
  }
  for (const auto& entry : json.back().items()) {
    if (entry.value().is_number()) {
      row.by_class[entry.key()] = entry.value();
    }
  }
  return row;
}

}  // namespace nocvp
