#include "platform/tools/trace/journey.h"

#include <algorithm>

#include "platform/io/errors.h"

namespace nocvp {
namespace {

PacketRow find_packet(const StoredRun& run, PacketId id) {
  std::optional<PacketRow> found;
  std::optional<PacketId> example;
  run.visit_packets([&](const PacketRow& row) {
    example = example.value_or(row.id);
    found = row.id == id ? std::optional(row) : std::nullopt;
    return !found;
  });
  if (!found) {
    throw InputError(run.folder().string(), "the run has no packet {}; {}", raw(id),
                     example ? fmt::format("packets.csv lists the ids, such as {}", raw(*example))
                             : "it sent none");
  }
  return *found;
}

// Copies of a packet can be under way together, so a row counts only if it continues the journey.
void add_stop(const StoredRun& run, const FlitRow& row, Journey& journey) {
  JourneyStop stop;
  stop.node = row.node;
  stop.is_router = !journey.stops.empty();
  stop.output = row.port;
  stop.vc = row.vc;
  stop.plane = row.plane;
  stop.head_in = stop.head_ready = journey.packet.created;
  stop.head_out = row.cycle;
  const HeadTiming& timing = run.timing();
  if (!stop.is_router) {
    const Cycle in_router = row.cycle + timing.injection_cycles;
    if (row.event == "inject" && journey.packet.head_in.value_or(in_router) == in_router) {
      journey.stops.push_back(stop);
    }
    return;
  }
  const JourneyStop& last = journey.stops.back();
  const std::optional<StoredLink> link = run.link_from(last.node, last.is_router, last.output);
  if (row.event != "hop" || !link || link->to != row.node) {
    return;
  }
  stop.head_in = last.head_out +
                 (last.is_router ? run.timing_of(last.node).link_cycles + link->latency_cycles - 1
                                 : timing.injection_cycles);
  stop.head_ready = stop.head_in + run.timing_of(row.node).router_cycles;
  if (row.cycle >= stop.head_ready && journey.stops.size() <= journey.packet.routers) {
    journey.stops.push_back(stop);
  }
}

bool is_departure(const FlitRow& row) { return row.event == "inject" || row.event == "hop"; }

bool leaves(const FlitRow& row, const JourneyStop& stop) {
  return stop.node == row.node && stop.is_router == (row.event == "hop") &&
         stop.output == row.port && stop.plane == row.plane;
}

void add_incident(const FlitRow& row, std::vector<Incident>& incidents) {
  const auto known =
      std::find_if(incidents.begin(), incidents.end(), [&](const Incident& incident) {
        return incident.event == row.event && incident.node == row.node &&
               incident.port == row.port;
      });
  if (known == incidents.end()) {
    incidents.push_back(
        {std::string(row.event), row.node, std::string(row.port), row.cycle, row.cycle, 1});
  } else {
    known->last = row.cycle;
    ++known->count;
  }
}

void add_row(const StoredRun& run, const FlitRow& row, Journey& journey) {
  if (row.event == "eject") {
    if (row.flit == 0 && !journey.head_arrival &&
        journey.stops.size() == journey.packet.routers + 1) {
      journey.head_arrival = row.cycle;
    }
    return;
  }
  if (!is_departure(row)) {
    add_incident(row, journey.incidents);
    return;
  }
  if (row.flit == 0) {
    add_stop(run, row, journey);
  }
  if (run.flits_travel_alone() && journey.packet.flits > 1) {
    return;
  }
  for (JourneyStop& stop : journey.stops) {
    if (row.flit + 1 == journey.packet.flits && !stop.tail_out && leaves(row, stop) &&
        stop.vc == row.vc) {
      stop.tail_out = row.cycle;
    }
  }
}

void find_rivals(const StoredRun& run, Journey& journey) {
  const Cycle last = journey.stops.back().tail_out.value_or(journey.stops.back().head_out);
  run.visit_flits([&](const FlitRow& row) {
    if (row.cycle < journey.packet.created || row.packet == journey.packet.id ||
        !is_departure(row)) {
      return row.cycle <= last;
    }
    for (JourneyStop& stop : journey.stops) {
      if (leaves(row, stop) && row.cycle >= stop.head_ready &&
          row.cycle < stop.tail_out.value_or(stop.head_out)) {
        stop.rivals.insert(row.packet);
      }
    }
    return row.cycle <= last;
  });
}

}  // namespace

Journey follow_packet(const StoredRun& run, PacketId id) {
  Journey journey{find_packet(run, id), {}, {}, {}, run.flits_travel_alone()};
  run.visit_flits([&](const FlitRow& row) {
    if (row.packet == id && row.event.substr(0, 4) != "ack_") {
      add_row(run, row, journey);
    }
    return row.cycle <= journey.packet.tail_out.value_or(kNever);
  });
  if (!journey.stops.empty()) {
    find_rivals(run, journey);
  }
  return journey;
}

}  // namespace nocvp
