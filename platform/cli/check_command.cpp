#include <fmt/format.h>

#include <iostream>

#include "platform/chip/chip.h"
#include "platform/cli/command.h"
#include "platform/cli/run_report.h"
#include "platform/io/output_folder.h"
#include "platform/model/analysis/graphviz.h"
#include "platform/model/analysis/protocol_analysis.h"
#include "platform/plan/channel_bound.h"
#include "platform/plan/routing_check.h"
#include "platform/run/platform.h"
#include "platform/run/rehearsal.h"

namespace nocvp {
namespace {

std::string deadlock_text(const RoutedNetwork& network, const RoutingVerdict& verdict) {
  const bool has_escape = network.routing.traits().has_escape;
  if (!verdict.cycle.empty()) {
    return fmt::format(
        "possible: each of these {} {}channels can wait for the next, and the last for the first",
        verdict.cycle.size(), has_escape ? "escape " : "");
  }
  if (network.deflects) {
    return "none: no flit ever waits";
  }
  return fmt::format("none: the dependencies of {} {} channels have no cycle",
                     has_escape ? "the escapes among" : "its", network.channels());
}

void print_verdict(const RunPlan& plan, const RoutingVerdict& verdict) {
  const RoutedNetwork network = plan.routed_network();
  const Topology& topology = network.topology;
  print_row("network", network_text(plan));
  print_row("graph", fmt::format("{} nodes, {} routers, {} one-way links with {} VC{} each",
                                 topology.nodes(), topology.routers, topology.connections.size(),
                                 network.vcs, network.vcs == 1 ? "" : "s"));
  print_row("reachable", verdict.fault
                             ? "no: " + describe_route_fault(plan, verdict.fault)
                             : fmt::format("all {} pairs", std::uint64_t{topology.nodes()} *
                                                               (topology.nodes() - 1)));
  print_row("deadlock", deadlock_text(network, verdict));
  for (const Channel channel : verdict.cycle) {
    const Connection& link = network.connection_of(channel);
    fmt::print("  router {} {} to router {}, VC {}\n", raw(link.from),
               topology.port_names[raw(link.output)], raw(link.to), channel % network.vcs);
  }
}

// Returns whether requests and replies can deadlock.
bool print_protocol(const std::vector<MessageClass>& classes) {
  if (std::none_of(classes.begin(), classes.end(), [](const auto& each) { return each.reply; })) {
    return false;
  }
  const std::vector<std::string> cycle = find_protocol_cycle(classes);
  const char* const safe = has_bounded_replies(classes)
                               ? "no deadlock: no reply can wait for a request that waits for it"
                               : "no deadlock: the queues of replies have no bound";
  print_row("protocol", cycle.empty() ? safe : "deadlock possible between requests and replies");
  for (const std::string& step : cycle) {
    fmt::print("  {}\n", step);
  }
  return !cycle.empty();
}

}  // namespace

int check_command(const Command& command, const Arguments& arguments) {
  ConfigFlags flags;
  if (!flags.parse(command, arguments)) {
    return kExitSuccess;
  }
  const RunPlan plan = plan_run(flags.load(arguments), RoutingCheck::kLeftToCaller);
  print_lines("warning: ", plan.warnings);
  const RoutedNetwork network = plan.routed_network();
  const RoutingVerdict verdict = analyse_planes(plan);
  // A turn model that forbids the wrong pair of turns has both a route fault and a dependency
  // cycle. The cycle is what the user is checking for, so it is reported first.
  if (verdict.cycle.empty() || !plan.has_own_turn_model) {
    refuse_route_fault(plan, verdict.fault);
  }
  if (arguments.hardware.attach || !plan.devices.empty()) {
    rehearse([&] {
      // These are static, so that the child process exits without destroying them.
      static Chip chip("chip", plan);
      static Platform platform(chip);
      if (arguments.hardware.attach) {
        arguments.hardware.attach(platform);
      }
    });
  }
  const OutputFolder folder(flags.out, plan.input_files, OutputFolder::Job::kCheck);
  write_topology_dot(network, verdict.cycle, folder.create("topology.dot"));
  print_verdict(plan, verdict);
  const bool has_protocol_cycle = print_protocol(plan.classes);
  constexpr std::uint64_t kMostPairs = 1U << 24;
  if (const std::optional<ChannelBound> bound = find_channel_bound(plan, kMostPairs)) {
    print_channel_bound(*bound);
    if (bound->is_exceeded()) {
      print_lines("warning: ", {overload_text(*bound)});
    }
  }
  print_row("topology", (folder.path() / "topology.dot").string());
  if (has_protocol_cycle) {
    static_cast<void>(std::fflush(stdout));
    print_lines("", {fmt::format("these requests and replies can deadlock; {}", kProtocolRemedy)});
  }
  if (verdict.cycle.empty()) {
    return has_protocol_cycle ? kExitSystemFailed : kExitSuccess;
  }
  write_cycle_dot(network, verdict.cycle, folder.create("cycle.dot"));
  print_row("cycle", (folder.path() / "cycle.dot").string());
  static_cast<void>(std::fflush(stdout));
  print_lines("", {"this network can deadlock; " + deadlock_remedy(plan)});
  return kExitSystemFailed;
}

}  // namespace nocvp
