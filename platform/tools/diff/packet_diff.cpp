#include "platform/tools/diff/packet_diff.h"

#include <algorithm>
#include <array>
#include <utility>

#include "platform/io/csv_reader.h"
#include "platform/io/errors.h"

namespace nocvp {
namespace {

class PacketTimes {
 public:
  static constexpr std::array kTimes{"head_in", "head_out", "tail_out"};

  struct Row {
    std::uint64_t id = 0;
    std::uint64_t source = 0;
    std::uint64_t destination = 0;
    std::array<Cycle, kTimes.size()> times{};
  };

  explicit PacketTimes(const std::filesystem::path& file)
      : csv_(file, {"src", "dst", "tail_out"}, {"head_out", "head_in", "id"}) {}

  [[nodiscard]] bool has_ids() const { return csv_.has(kId); }
  [[nodiscard]] bool has_time(std::size_t time) const { return csv_.has(kHeadIn - time); }

  std::optional<Row> next() {
    if (!csv_.next_row()) {
      return std::nullopt;
    }
    Row row{has_ids() ? csv_.whole(kId) : rows_++, csv_.whole(kSource), csv_.whole(kDestination)};
    for (std::size_t time = 0; time < kTimes.size(); ++time) {
      row.times[time] =
          csv_.text(kHeadIn - time).empty() ? kNever : Cycle{csv_.whole(kHeadIn - time)};
    }
    return row;
  }

 private:
  enum : std::uint8_t { kSource, kDestination, kTailOut, kHeadOut, kHeadIn, kId };

  CsvReader csv_;
  std::uint64_t rows_ = 0;
};

std::string cycle_text(Cycle cycle) {
  return cycle == kNever ? "never" : fmt::format("in cycle {}", raw(cycle));
}

class PacketMatcher {
 public:
  PacketMatcher(const std::filesystem::path& first, const std::filesystem::path& second,
                std::uint64_t tolerance_cycles)
      : sides_{PacketTimes(first), PacketTimes(second)}, tolerance_cycles_(tolerance_cycles) {}

  // The files are read side by side, so only packets that are out of step take memory.
  PacketDiff compare() {
    for (bool has_more = true; std::exchange(has_more, false);) {
      for (const unsigned side : {0, 1}) {
        if (const std::optional<Row> row = sides_[side].next()) {
          match(side, *row);
          has_more = true;
        }
      }
    }
    for (const unsigned side : {0, 1}) {
      for (const auto& [key, row] : waiting_[side]) {
        ++diff_.unmatched;
        note(*std::min_element(row.times.begin(), row.times.end()), row,
             side == 0 ? "only the first has it" : "only the second has it");
      }
    }
    return std::move(diff_);
  }

 private:
  using Row = PacketTimes::Row;
  using Key = std::array<std::uint64_t, 3>;

  void match(unsigned side, const Row& row) {
    const Key key{sides_[0].has_ids() && sides_[1].has_ids() ? row.id : 0, row.source,
                  row.destination};
    const auto other = waiting_[1 - side].lower_bound(key);
    if (other == waiting_[1 - side].end() || other->first != key) {
      waiting_[side].emplace(key, row);
      return;
    }
    compare(side == 0 ? row : other->second, side == 0 ? other->second : row);
    waiting_[1 - side].erase(other);
  }

  void compare(const Row& first, const Row& second) {
    bool differs = false;
    for (std::size_t time = 0; time < first.times.size(); ++time) {
      const auto [early, late] = std::minmax(first.times[time], second.times[time]);
      if (sides_[0].has_time(time) && sides_[1].has_time(time) &&
          late - early > tolerance_cycles_) {
        differs = true;
        note(early, first,
             fmt::format("{} is {} in the first, and {} in the second", PacketTimes::kTimes[time],
                         cycle_text(first.times[time]), cycle_text(second.times[time])));
      }
    }
    const auto [early, late] = std::minmax(first.times.back(), second.times.back());
    if (late != kNever) {
      ++diff_.errors[static_cast<std::int64_t>(second.times.back() - first.times.back())];
    }
    (late == kNever && early != kNever ? diff_.unmatched : diff_.differing) += differs ? 1 : 0;
  }

  void note(Cycle cycle, const Row& row, const std::string& what) {
    if (!diff_.first || cycle < diff_.first->cycle) {
      diff_.first = {cycle, fmt::format("packet {} (node {} to {}): {}", row.id, row.source,
                                        row.destination, what)};
    }
  }

  std::array<PacketTimes, 2> sides_;
  std::uint64_t tolerance_cycles_;
  std::array<std::multimap<Key, Row>, 2> waiting_;
  PacketDiff diff_;
};

}  // namespace

PacketDiff diff_packets(const std::filesystem::path& first, const std::filesystem::path& second,
                        std::uint64_t tolerance_cycles) {
  return PacketMatcher(first, second, tolerance_cycles).compare();
}

}  // namespace nocvp
