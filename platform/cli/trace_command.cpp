#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "platform/cli/command.h"
#include "platform/cli/run_report.h"
#include "platform/io/errors.h"
#include "platform/io/text.h"
#include "platform/tools/trace/journey.h"

namespace nocvp {
namespace {

constexpr std::size_t kMostListed = 5;

// Adds an item to the list of the kMostListed with the largest figures. Of equal figures, the
// earlier item wins.
template <class Item>
void keep_largest(std::vector<std::pair<std::uint64_t, Item>>& largest, std::uint64_t figure,
                  const Item& item) {
  const auto place = std::find_if(largest.begin(), largest.end(),
                                  [&](const auto& kept) { return kept.first < figure; });
  largest.insert(place, {figure, item});
  largest.resize(std::min(largest.size(), kMostListed));
}

void print_packet_statistics(const StoredRun& run) {
  std::uint64_t all = 0;
  std::uint64_t measured = 0;
  std::uint64_t routers = 0;
  std::map<std::string, std::uint64_t> by_status;
  LatencyHistogram latencies;
  std::vector<std::pair<std::uint64_t, PacketRequest>> slowest;
  run.visit_packets([&](const PacketRow& row) {
    ++all;
    if (run.window().contains(row.created)) {
      ++by_status[row.status];
      if (row.tail_out) {
        ++measured;
        routers += row.routers;
        latencies.add(*row.tail_out - row.created);
        keep_largest<PacketRequest>(slowest, *row.tail_out - row.created, row);
      }
    }
    return true;
  });
  std::string counts;
  for (const auto& [status, count] : by_status) {
    counts += fmt::format("{}{} {}", counts.empty() ? "" : ", ", count, status);
  }
  print_row("packets",
            fmt::format("{} in the trace; measured: {}", all, counts.empty() ? "none" : counts));
  if (const std::optional<LatencyFigures> latency = latencies.figures()) {
    print_row("latency", latency_text(*latency) +
                             (by_status.count("in_flight") != 0 ? ", of those that arrived" : ""));
    print_row("routers", figure_text(ratio(routers, measured), 2) + " a packet");
    fmt::print("\nSlowest packets; --packet ID shows one's journey\n");
  }
  for (const auto& [cycles, packet] : slowest) {
    fmt::print("  packet {}: node {} to node {}, {} flits, {} cycles\n", raw(packet.id),
               raw(packet.source), raw(packet.destination), packet.flits, cycles);
  }
}

void print_flit_statistics(const StoredRun& run) {
  using Output = std::pair<NodeId, std::string>;
  std::map<std::string, std::uint64_t> by_event;
  std::map<Output, std::uint64_t> by_output;
  run.visit_flits(
      [&](const FlitRow& row) {
        ++by_event[std::string(row.event)];
        if (row.event == "hop" && run.window().contains(row.cycle)) {
          ++by_output[{row.node, std::string(row.port)}];
        }
        return true;
      },
      [&](std::string_view event) { ++by_event[std::string(event)]; });
  std::vector<std::pair<std::uint64_t, Output>> busiest;
  for (const auto& [output, flits] : by_output) {
    keep_largest(busiest, flits, output);
  }
  fmt::print("{}", busiest.empty() ? "" : "\nBusiest router outputs\n");
  for (const auto& [flits, output] : busiest) {
    fmt::print("  router {} {}: {} flits, {}% of the measured cycles\n", raw(output.first),
               output.second, flits,
               figure_text(ratio(flits, run.window().to - run.window().from), 1, 100));
  }
  fmt::print("{}", by_event.empty() ? "" : "\nFlit events\n");
  for (const auto& [event, count] : by_event) {
    fmt::print("  {}: {}\n", event, count);
  }
}

std::string cycle_text(const std::optional<Cycle>& cycle) {
  return cycle ? std::to_string(raw(*cycle)) : "-";
}

std::string rivals_text(const std::set<PacketId>& rivals) {
  std::vector<std::string> ids;
  for (auto rival = rivals.begin(); rival != rivals.end() && ids.size() < kMostListed; ++rival) {
    ids.push_back(std::to_string(raw(*rival)));
  }
  return fmt::format(
      "{}{}", fmt::join(ids, ", "),
      rivals.size() > ids.size() ? fmt::format(" and {} more", rivals.size() - ids.size()) : "");
}

void print_incidents(const std::vector<Incident>& incidents) {
  fmt::print("{}", incidents.empty() ? "" : "\n");
  for (const Incident& incident : incidents) {
    fmt::print("cycle {}: {} at node {} {}{}\n", raw(incident.first), incident.event,
               raw(incident.node), incident.port,
               incident.count == 1
                   ? ""
                   : fmt::format(", {} times up to cycle {}", incident.count, raw(incident.last)));
  }
}

void print_journey(const Journey& journey) {
  const PacketRow& packet = journey.packet;
  fmt::print("Packet {}: node {} to node {}, {} flits, created in cycle {}, {}\n\n", raw(packet.id),
             raw(packet.source), raw(packet.destination), packet.flits, raw(packet.created),
             packet.status + (packet.reason.empty() ? "" : " (" + packet.reason + ")"));
  const auto print_stop = [](const auto&... cells) {
    const std::string line = fmt::format("{:<12}{:>11}{:>11}{:>8}{:>11}  {:<8}{:>2}  {}", cells...);
    fmt::print("{}\n", trimmed(line));
  };
  print_stop("place", "head in", "head out", "waited", "tail out", "output", "vc",
             "shared with packets");
  std::uint64_t waited = 0;
  for (const JourneyStop& stop : journey.stops) {
    print_stop(fmt::format("{} {}", stop.is_router ? "router" : "source", raw(stop.node)),
               raw(stop.head_in), raw(stop.head_out), stop.waited_cycles(),
               cycle_text(stop.tail_out), stop.output, stop.vc, rivals_text(stop.rivals));
    waited += stop.waited_cycles();
  }
  if (journey.head_arrival) {
    print_stop(fmt::format("sink {}", raw(packet.destination)), raw(*journey.head_arrival), "", "",
               cycle_text(packet.tail_out), "", "", "");
  }
  print_incidents(journey.incidents);
  if (packet.tail_out && journey.head_arrival && journey.flits_travel_alone) {
    fmt::print(
        "\nLatency {} cycles: {} at the source, {} on the head's way, {} until the packet was "
        "whole\n",
        *packet.tail_out - packet.created, waited, *journey.head_arrival - packet.created - waited,
        *packet.tail_out - *journey.head_arrival);
  } else if (packet.tail_out && journey.head_arrival) {
    const std::uint64_t latency = *packet.tail_out - packet.created;
    const std::uint64_t lag = *packet.tail_out - *journey.head_arrival - (packet.flits - 1);
    fmt::print(
        "\nLatency {} cycles: {} unhindered, {} in which the head waited, {} by which the tail "
        "fell behind\n",
        latency, latency - waited - lag, waited, lag);
  } else {
    fmt::print("\nIt did not arrive{}.\n",
               journey.stops.empty() ? ": it never left its source" : "");
  }
}

}  // namespace

int trace_command(const Command& command, const Arguments& arguments) {
  namespace po = boost::program_options;
  std::string folder;
  std::optional<std::string> packet;
  po::options_description options("Options");
  options.add_options()("packet",
                        po::value<std::string>()->value_name("ID")->notifier(
                            [&](const std::string& id) { packet = id; }),
                        "show this packet's journey, and where it waited");
  if (!parse_arguments(command, arguments, options, &folder)) {
    return kExitSuccess;
  }
  if (folder.empty()) {
    throw InputError(command.name, "DIR is missing; name the --out folder of a run with --flits");
  }
  const StoredRun run(folder);
  if (!packet) {
    print_packet_statistics(run);
    if (run.has_flits()) {
      print_flit_statistics(run);
    }
    return kExitSuccess;
  }
  const std::optional<std::uint64_t> id = parse_whole(*packet);
  if (!id) {
    throw InputError("--packet " + *packet, "this is not an id; give a number from packets.csv");
  }
  print_journey(follow_packet(run, PacketId{*id}));
  return kExitSuccess;
}

}  // namespace nocvp
