#include "platform/trace/journey.h"

#include "platform/io/errors.h"

namespace nocvp {
namespace {

// From leaving the source's interface to being in its router.
constexpr std::uint64_t kInjectionCycles = 2;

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

void add_stop(const StoredRun& run, const FlitRow& row, Journey& journey) {
  JourneyStop stop;
  stop.node = row.node;
  stop.is_router = !journey.stops.empty();
  stop.output = row.port;
  stop.vc = row.vc;
  stop.head_in = journey.packet.created;
  if (stop.is_router) {
    const JourneyStop& last = journey.stops.back();
    stop.head_in =
        last.head_out +
        (last.is_router ? run.delays().output_cycles() + run.link_cycles() : kInjectionCycles);
  }
  stop.head_ready = stop.head_in + (stop.is_router ? run.delays().head_cycles() : 0);
  stop.head_out = row.cycle;
  journey.stops.push_back(stop);
}

bool is_departure(const FlitRow& row) { return row.event == "inject" || row.event == "hop"; }

void find_rivals(const StoredRun& run, Journey& journey) {
  const Cycle last = journey.stops.back().tail_out.value_or(journey.stops.back().head_out);
  run.visit_flits([&](const FlitRow& row) {
    if (row.cycle < journey.packet.created || row.packet == journey.packet.id ||
        !is_departure(row)) {
      return row.cycle <= last;
    }
    for (JourneyStop& stop : journey.stops) {
      if (stop.node == row.node && stop.is_router == (row.event == "hop") &&
          stop.output == row.port && row.cycle >= stop.head_ready &&
          row.cycle < stop.tail_out.value_or(stop.head_out)) {
        stop.rivals.insert(row.packet);
      }
    }
    return row.cycle <= last;
  });
}

}  // namespace

Journey follow_packet(const StoredRun& run, PacketId id) {
  Journey journey{find_packet(run, id), {}, {}};
  std::size_t tail_stops = 0;
  run.visit_flits([&](const FlitRow& row) {
    if (row.packet == id && is_departure(row)) {
      if (row.flit == 0) {
        add_stop(run, row, journey);
      }
      if (row.flit + 1 == journey.packet.flits && tail_stops < journey.stops.size()) {
        journey.stops[tail_stops++].tail_out = row.cycle;
      }
    } else if (row.packet == id && row.event == "eject" && row.flit == 0) {
      journey.head_arrival = row.cycle;
    }
    return row.cycle <= journey.packet.tail_out.value_or(kNever);
  });
  if (!journey.stops.empty()) {
    find_rivals(run, journey);
  }
  return journey;
}

}  // namespace nocvp
