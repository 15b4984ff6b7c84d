#include "platform/cli/run_report.h"

#include <fmt/format.h>

#include "platform/plan/channel_bound.h"

namespace nocvp {
namespace {

void print_network(const Metrics& metrics) {
  const PacketCounts& packets = metrics.packets;
  print_row("packets",
            fmt::format("{} offered, {} delivered, {} dropped, {} in flight, {} corrupted",
                        packets.offered, packets.delivered, packets.dropped, packets.in_flight,
                        packets.corrupted));
  if (packets.offered == 0) {
    return;
  }
  const char* const no_latency =
      packets.in_flight != 0 ? "- (measured packets are still in flight)" : "-";
  print_row("latency", metrics.latency_cycles ? latency_text(*metrics.latency_cycles) : no_latency);
  print_row("throughput",
            fmt::format("{} offered, {} accepted flits/node/cycle", figure_text(metrics.offered, 4),
                        figure_text(metrics.accepted, 4)));
  if (metrics.channel_bound) {
    print_channel_bound(*metrics.channel_bound);
  }
  print_row("hop count", fmt::format("{} links, {} routers", figure_text(metrics.hop_count, 2),
                                     figure_text(metrics.routers_per_packet, 2)));
  const std::string links = fmt::format("links {}%", figure_text(metrics.link_utilisation, 2, 100));
  if (!metrics.deflection) {
    print_row("utilisation", fmt::format("{}, buffers {}%", links,
                                         figure_text(metrics.buffer_utilisation, 2, 100)));
    return;
  }
  const DeflectionFigures& figures = *metrics.deflection;
  print_row("utilisation", links);
  print_row("each flit",
            fmt::format("age {}, {} hops, {} deflections", figure_text(figures.age, 2),
                        figure_text(figures.hops, 2), figure_text(figures.deflections, 2)));
  print_row("pending", fmt::format("{} flits a node, changing by {} a cycle",
                                   figure_text(figures.pending_flits, 2),
                                   figure_text(figures.pending_change, 4)));
}

void print_classes(const std::vector<ClassMetrics>& classes) {
  for (const ClassMetrics& each : classes) {
    print_row("class", fmt::format("{}: {} packets, {} offered, {} accepted flits/node/cycle",
                                   each.name, each.packets.offered, figure_text(each.offered, 4),
                                   figure_text(each.accepted, 4)));
    for (const auto& [label, figures] : {std::pair("latency", each.latency_cycles),
                                         std::pair("round trip", each.round_trip_cycles)}) {
      if (figures) {
        print_row("", fmt::format("{}: mean {:.2f}, p99 {}, p99.9 {}, max {} cycles", label,
                                  figures->mean, figures->p99, figures->p999, figures->max));
      }
    }
    if (each.least_served) {
      print_row("", fmt::format("least served: node {}, {:.4f} of {:.4f} flits/cycle",
                                raw(each.least_served->node), each.least_served->accepted,
                                each.least_served->offered));
    }
  }
}

void print_batches(const std::vector<std::uint64_t>& cycles) {
  const auto [least, most] = std::minmax_element(cycles.begin(), cycles.end());
  print_row(
      "batches",
      fmt::format(
          "{}, of {} cycles on average, from {} to {}", cycles.size(),
          figure_text(ratio(std::accumulate(cycles.begin(), cycles.end(), 0.0), cycles.size()), 1),
          *least, *most));
}

void print_faults(const RunPlan& plan, const Metrics& metrics) {
  std::vector<std::string> drops;
  for (std::size_t reason = 0; reason < metrics.drops.size(); ++reason) {
    if (metrics.drops[reason] != 0) {
      drops.push_back(fmt::format("{} {}", metrics.drops[reason], kDropReasonNames[reason]));
    }
  }
  if (!drops.empty()) {
    print_row("dropped", fmt::format("{}", fmt::join(drops, ", ")));
  }
  const FaultFigures& figures = metrics.faults;
  const LinkHealth& links = figures.links;
  if (plan.faults.links_can_fail()) {
    print_row("link errors",
              fmt::format("{} caught and {} missed in {} transfers, {} retransmissions",
                          links.faulty_transfers, links.missed_errors, links.transfers,
                          links.retransmissions));
  }
  if (links.wire_tests != 0) {
    print_row("wire tests",
              fmt::format("{}; spares in use: {}; directions at half width: {}", links.wire_tests,
                          links.spares_used, figures.half_width_links));
  }
  if (!figures.stopped.empty()) {
    constexpr std::size_t kMostNamed = 8;
    std::string names;
    auto link = figures.stopped.begin();
    for (std::size_t named = 0; named < kMostNamed && link != figures.stopped.end();
         ++named, ++link) {
      names += fmt::format("{}[{}]", named == 0 ? "" : ", ", fmt::join(*link, ", "));
    }
    print_row("stopped",
              names + (link == figures.stopped.end()
                           ? ""
                           : fmt::format(" and {} more", figures.stopped.size() - kMostNamed)));
  }
  if (plan.ni.reliable) {
    print_row("end to end", fmt::format("{} resends, {} duplicates removed", figures.resends,
                                        figures.duplicates));
  }
}

void print_tasks(const KernelPlan& kernel, const std::vector<TaskRecord>& tasks) {
  constexpr std::size_t kMostListedTasks = 16;
  const auto succeeded = std::count_if(tasks.begin(), tasks.end(), [](const TaskRecord& task) {
    return task.stop && !task.has_failed();
  });
  print_row("tasks", fmt::format("{} of {} exited with 0", succeeded, tasks.size()));
  for (unsigned id = 0; tasks.size() <= kMostListedTasks && id < tasks.size(); ++id) {
    const TaskRecord& task = tasks[id];
    print_row(
        "",
        fmt::format("{:<15} PE {:<3} {:>10} cycles running, {:>10} blocked; {} messages in, {} out",
                    kernel.label(id), task.state ? std::to_string(raw(task.state->node)) : "-",
                    task.running_cycles, task.blocked_cycles, task.messages_received,
                    task.messages_sent));
  }
}

void print_frames(const std::vector<VniCounts>& vnis) {
  VniCounts all;
  for (const VniCounts& counts : vnis) {
    all.offered += counts.offered;
    all.dropped += counts.dropped;
    all.sent += counts.sent;
  }
  print_row("frames", fmt::format("{} offered, {} dropped ({}%), {} sent", all.offered, all.dropped,
                                  figure_text(ratio(all.dropped, all.offered).value_or(0), 1, 100),
                                  all.sent));
}

void print_workload(const WorkloadFigures& figures, Cycle end) {
  print_row("tasks", fmt::format("{} of {} completed ({}%), in {} cycles on average",
                                 figures.completed, figures.issued,
                                 figure_text(ratio(figures.completed, figures.issued), 1, 100),
                                 figure_text(ratio(figures.task_cycles, figures.completed), 1)));
  const auto [least, most] =
      std::minmax_element(figures.busy_cycles.begin(), figures.busy_cycles.end());
  print_row("PEs busy", fmt::format("{}% on average, from {}% to {}%",
                                    figure_text(figures.mean_utilisation(end), 1, 100),
                                    figure_text(ratio(*least, raw(end)), 1, 100),
                                    figure_text(ratio(*most, raw(end)), 1, 100)));
}

void print_declared_statistics(const ChipStatistics& statistics) {
  for (const DeclaredStatistic& statistic : declared_statistics()) {
    if (const StatisticSamples* const samples = statistics.find(statistic.name)) {
      const Figure figure = main_figure(statistic, *samples);
      print_row("statistic",
                fmt::format("{}: {}{} {}", statistic.name,
                            statistic.kind == StatisticKind::kCounter ? "" : "mean ",
                            figure ? fmt::format("{:.10g}", *figure) : "-", statistic.unit));
    }
  }
}

void print_memories(const RunResult& result) {
  PeMemoryResult all;
  std::uint64_t cycles = 0;
  for (const PeResult& pe : result.pes) {
    if (!pe.memory) {
      return;
    }
    all.icache_hits += pe.memory->icache_hits;
    all.icache_misses += pe.memory->icache_misses;
    all.dcache_hits += pe.memory->dcache_hits;
    all.dcache_misses += pe.memory->dcache_misses;
    all.stalled_cycles += pe.memory->stalled_cycles;
    cycles += pe.cycles;
  }
  print_row("stalls", fmt::format("the PEs wait for memory in {}% of their cycles",
                                  figure_text(ratio(100 * all.stalled_cycles, cycles), 1)));
  for (const auto& [name, hits, misses] : {std::tuple("icache", all.icache_hits, all.icache_misses),
                                           {"dcache", all.dcache_hits, all.dcache_misses}}) {
    if (hits + misses != 0) {
      print_row(name, fmt::format("{} hits, {} misses", hits, misses));
    }
  }
  for (const MemoryResult& memory : result.memories) {
    print_row("memory",
              fmt::format("node {}: {} accesses, {:.1f} MB/s, {} cycles each, {} of them queued{}",
                          raw(memory.node), memory.reads + memory.writes + memory.atomics,
                          memory.megabytes_per_second, figure_text(memory.latency_cycles, 1),
                          figure_text(memory.queued_cycles, 1),
                          memory.row_hit_share
                              ? fmt::format(", {:.1f}% row hits", 100 * *memory.row_hit_share)
                              : ""));
  }
}

void print_pes(const std::vector<PeResult>& pes) {
  std::uint64_t instructions = 0;
  std::size_t succeeded = 0;
  for (const PeResult& pe : pes) {
    instructions += pe.instructions;
    succeeded += pe.exit_code == 0 ? 1 : 0;
  }
  print_row("PEs", fmt::format("{} of {} exited with 0, {} instructions", succeeded, pes.size(),
                               instructions));
}

}  // namespace

std::string network_text(const RunPlan& plan) {
  const NetworkConfig& network = plan.config.network;
  const bool is_concentrated = network.size.nodes() != plan.nodes();
  const char* const counted = is_concentrated ? "-router" : "-node";
  return fmt::format("{}{} {}{}{}, {} router, {} routing{}", network.size.text(),
                     network.size.is_count ? counted : "", network.topology,
                     is_concentrated ? fmt::format(" with {} nodes", plan.nodes()) : "",
                     plan.planes > 1 ? fmt::format(", {} planes", plan.planes) : "", network.router,
                     plan.routing_name,
                     network.level == "flit" ? "" : ", " + network.level + " level");
}

void print_channel_bound(const ChannelBound& bound) {
  print_row("bound",
            fmt::format("{}{} has {:.1f}% of the load that it can carry",
                        bound.rate ? fmt::format("traffic.rate {:.4f}; ", *bound.rate) : "",
                        bound.link_text, 100 * bound.load));
}

std::string latency_text(const LatencyFigures& latency) {
  return fmt::format("mean {:.2f}, p50 {}, p99 {}, max {} cycles", latency.mean, latency.p50,
                     latency.p99, latency.max);
}

std::string figure_text(const Figure& figure, int decimals, double scale) {
  return figure ? fmt::format("{:.{}f}", *figure * scale, decimals) : "-";
}

void print_row(const char* label, const std::string& text) {
  fmt::print("{:<13}{}\n", label, text);
}

void print_table(const std::vector<std::vector<std::string>>& rows) {
  std::vector<std::size_t> widths(rows.front().size());
  for (const std::vector<std::string>& row : rows) {
    for (std::size_t column = 0; column < row.size(); ++column) {
      widths[column] = std::max(widths[column], row[column].size());
    }
  }
  for (const std::vector<std::string>& row : rows) {
    for (std::size_t column = 0; column + 1 < row.size(); ++column) {
      fmt::print("{:<{}}  ", row[column], widths[column]);
    }
    fmt::print("{}\n", row.back());
  }
}

void print_run_report(const RunPlan& plan, const RunOptions& options, const RunResult& result) {
  print_row("status", status_name(result.outcome.status));
  const std::string& last_routing = result.metrics.faults.last_routing;
  print_row("network",
            network_text(plan) + (last_routing.empty() ? "" : "; rerouted to " + last_routing));
  print_row("cycles", std::to_string(raw(result.outcome.end)));
  if (!result.pes.empty()) {
    print_pes(result.pes);
    print_memories(result);
  }
  if (plan.kernel) {
    print_tasks(*plan.kernel, result.tasks);
  }
  if (!result.vnis.empty()) {
    print_frames(result.vnis);
  }
  if (!result.workload.busy_cycles.empty()) {
    print_workload(result.workload, result.outcome.end);
  }
  if (!result.workload.batch_cycles.empty()) {
    print_batches(result.workload.batch_cycles);
  }
  print_network(result.metrics);
  print_classes(result.metrics.classes);
  print_faults(plan, result.metrics);
  print_declared_statistics(result.metrics.declared);
  print_row("energy", fmt::format("{:.4g} uJ at {} mW; the network takes {} pJ a bit",
                                  result.metrics.energy.total_pj() / 1e6,
                                  figure_text(result.metrics.power_mw, 1),
                                  figure_text(result.metrics.network_pj_per_bit, 2)));
  print_row("results", (options.out / "summary.json").string());
  if (result.has_picture) {
    print_row("picture", (options.out / "picture.ppm").string());
  }
  if (options.flits) {
    print_row("flit trace", (options.out / "flits.csv").string());
  }
  if (options.record) {
    print_row("recording", (options.out / "recording.csv").string());
  }
  if (options.profile) {
    print_row("profile", (options.out / "profile.csv").string());
  }
  if (options.instructions) {
    print_row("instructions", (options.out / "instructions.csv").string());
  }
  if (options.waves) {
    print_row("waveform", (options.out / "waves.gtkw").string());
  }
}

}  // namespace nocvp
