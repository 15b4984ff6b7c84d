#include "platform/io/csv_reader.h"
#include "platform/model/workload/reactive_workload.h"
#include "platform/model/workload/workload_plan.h"

namespace nocvp {
namespace {

// Replays a recording with its dependencies. A packet depends on three events: the start and the
// end of its source's previous packet, and the arrival of the packet that it came after. It is
// delayed against the recording by as much as the most delayed of these.
class DependentReplay final : public ReactiveWorkload {
 public:
  DependentReplay(const WorkloadSetup& setup, const Recording& rows)
      : ReactiveWorkload(setup.fabric, setup.grid.nodes()), rows_(rows), states_(rows.size()) {
    std::vector<std::optional<std::size_t>> latest(nodes());
    for (std::size_t row = 0; row < rows.size(); ++row) {
      if (const std::optional<std::size_t> before =
              std::exchange(latest[raw(rows[row].source)], row)) {
        states_[*before].next_of_source = row;
        ++states_[row].missing;
      }
      if (rows[row].after) {
        followers_.emplace(*rows[row].after, row);
        ++states_[row].missing;
      }
    }
  }

 private:
  enum Kind : std::uint8_t { kDue, kNothing };

  struct State {
    std::uint64_t delay_cycles = 0;
    std::optional<std::size_t> next_of_source;
    unsigned missing = 0;
  };

  void begin() override {
    for (std::size_t row = 0; row < rows_.size(); ++row) {
      if (states_[row].missing == 0) {
        set_timer(rows_[row].created, {kDue, row});
      }
    }
  }

  void release(std::size_t row, std::uint64_t delay_cycles, Cycle soonest) {
    State& state = states_[row];
    state.delay_cycles = std::max(state.delay_cycles, delay_cycles);
    if (--state.missing == 0) {
      set_timer(std::max(after(rows_[row].created, state.delay_cycles), soonest), {kDue, row});
    }
  }

  // Tells whether the source's next packet waited for this row's. It did not if it was created
  // before this one had left.
  [[nodiscard]] bool waited_for(std::size_t row) const {
    return rows_[row].flits != 0 && rows_[*states_[row].next_of_source].created > rows_[row].sent;
  }

  void handle(const Note& note, Cycle now) override {
    if (note.kind != kDue) {
      return;
    }
    const std::size_t row = note.subject;
    PacketRequest packet = rows_[row];
    packet.created = now;
    if (packet.flits != 0) {
      send_packet(packet, {kNothing});
    }
    if (states_[row].next_of_source && !waited_for(row)) {
      release(*std::exchange(states_[row].next_of_source, std::nullopt), states_[row].delay_cycles,
              now);
    }
  }

  static std::uint64_t lateness(Cycle actual, Cycle recorded) {
    return actual - std::min(recorded, actual);
  }

  void tail_leaves(PacketId packet, Cycle cycle) override {
    State& state = states_[raw(packet)];
    if (const std::optional<std::size_t> next = std::exchange(state.next_of_source, std::nullopt)) {
      release(*next, std::max(state.delay_cycles, lateness(cycle, rows_[raw(packet)].sent)),
              clock().now() + 1);
    }
  }

  void packet_ended(const Packet& packet) override {
    tail_leaves(packet.id, packet.tail_sent == kNever ? clock().now() : packet.tail_sent);
    for (auto [follower, end] = followers_.equal_range(raw(packet.id)); follower != end;
         ++follower) {
      release(follower->second, lateness(clock().now(), rows_[raw(packet.id)].arrived),
              clock().now() + 1);
    }
  }

  const Recording& rows_;
  std::vector<State> states_;
  std::unordered_multimap<std::size_t, std::size_t> followers_;
};

}  // namespace

Recording read_recording(const std::filesystem::path& file, unsigned nodes) {
  enum : std::uint8_t { kCycle, kSource, kDestination, kFlits, kSent, kArrived, kAfter };
  CsvReader csv(file, {"cycle", "src", "dst", "flits", "sent", "arrived", "after"});
  csv.add_other_columns();  // survey_trace() has already warned of the other columns.
  const auto cycle_in = [&](std::size_t column) {
    return csv.text(column).empty() ? kNever : Cycle{csv.whole(column)};
  };
  Recording rows;
  while (csv.next_row()) {
    RecordedPacket& row = rows.emplace_back(RecordedPacket{
        {PacketId{rows.size()}, static_cast<NodeId>(csv.whole(kSource, 0, nodes - 1)),
         static_cast<NodeId>(csv.whole(kDestination, 0, nodes - 1)),
         static_cast<unsigned>(csv.whole(kFlits)), cycle_in(kCycle)},
        cycle_in(kSent),
        cycle_in(kArrived),
        {}});
    if (!csv.text(kAfter).empty()) {
      row.after = csv.whole(kAfter);
      if (*row.after >= raw(row.id) || rows[*row.after].flits == 0) {
        throw InputError(csv.where(),
                         "after is {}; give the 0-based row of a packet above this one",
                         *row.after);
      }
    }
  }
  return rows;
}

std::unique_ptr<Workload> make_dependent_replay(const WorkloadSetup& setup,
                                                const Recording& recording) {
  return std::make_unique<DependentReplay>(setup, recording);
}

}  // namespace nocvp
