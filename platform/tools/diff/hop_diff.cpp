#include <array>
#include <set>

#include "platform/io/csv_reader.h"
#include "platform/io/errors.h"
#include "platform/tools/diff/packet_diff.h"

namespace nocvp {
namespace {

// Packet, flit, event, node and port.
using HopEvent = std::tuple<std::uint64_t, std::uint64_t, std::string, std::uint64_t, std::string>;

class HopReader {
 public:
  explicit HopReader(const std::filesystem::path& file)
      : csv_(file, {"cycle", "packet", "flit", "event", "node", "port"}) {
    advance();
  }

  // Reads the next event. At the end of the file, `cycle` becomes kNever.
  void advance() {
    while (csv_.next_row()) {
      if (csv_.text(1).substr(0, 2) != "-1") {
        if (Cycle{csv_.whole(0)} < cycle) {
          throw InputError(csv_.where(),
                           "this row is earlier than the one above; sort the file by cycle");
        }
        cycle = Cycle{csv_.whole(0)};
        event = {csv_.whole(1), csv_.whole(2), csv_.word(3), csv_.whole(4), csv_.word(5)};
        return;
      }
    }
    cycle = kNever;
  }

  Cycle cycle{};
  HopEvent event;

 private:
  CsvReader csv_;
};

Parting describe(Cycle cycle, unsigned side, const HopEvent& event, HopReader& other) {
  while (other.cycle != kNever && other.event != event) {
    other.advance();
  }
  const auto& [packet, flit, kind, node, port] = event;
  std::array<std::string, 2> times;
  times[side] = fmt::format("in cycle {}", raw(cycle));
  times[1 - side] = other.cycle == kNever ? "never" : fmt::format("in cycle {}", raw(other.cycle));
  const std::string what = kind == "hop" ? fmt::format("leaves router {} by {}", node, port)
                                         : fmt::format("has its {} at node {}", kind, node);
  return {cycle, fmt::format("flit {} of packet {} {} {} in the first, and {} in the second", flit,
                             packet, what, times[0], times[1])};
}

}  // namespace

std::optional<Parting> diff_hops(const std::filesystem::path& first,
                                 const std::filesystem::path& second,
                                 std::uint64_t tolerance_cycles) {
  std::array sides{HopReader(first), HopReader(second)};
  // What one side has done and the other has still to do.
  std::array<std::multimap<HopEvent, Cycle>, 2> open;
  std::multiset<std::tuple<Cycle, HopEvent, unsigned>> by_age;
  for (;;) {
    const unsigned side = sides[1].cycle < sides[0].cycle ? 1 : 0;
    const Cycle now = sides[side].cycle;
    if (!by_age.empty() &&
        (now == kNever || now - std::get<Cycle>(*by_age.begin()) > tolerance_cycles)) {
      const auto& [cycle, event, ahead] = *by_age.begin();
      return describe(cycle, ahead, event, sides[1 - ahead]);
    }
    if (now == kNever) {
      return std::nullopt;
    }
    const HopEvent& event = sides[side].event;
    if (const auto done = open[1 - side].lower_bound(event);
        done != open[1 - side].end() && done->first == event) {
      by_age.erase(by_age.find({done->second, event, 1 - side}));
      open[1 - side].erase(done);
    } else {
      open[side].emplace(event, now);
      by_age.emplace(now, event, side);
    }
    sides[side].advance();
  }
}

}  // namespace nocvp
