#include <algorithm>
#include <vector>

#include "platform/config/key_table.h"
#include "platform/input/foreign/foreign_tables.h"
#include "platform/io/csv_reader.h"
#include "platform/io/errors.h"
#include "platform/io/text.h"
#include "platform/model/traffic/traffic_pattern.h"

namespace nocvp {
namespace {

struct TableParameters {
  std::uint64_t start_cycle = 0;
};

// A flow is on from cycle `on` up to, but not including, `off`, and again in each period.
struct FlowTimes {
  // Returns the first cycle from `from` on in which the flow is on.
  [[nodiscard]] Cycle next_on(Cycle from) const {
    const std::uint64_t place = period == 0 ? raw(from) : raw(from) % period;
    if (place < off) {
      return after(from, on - std::min(on, place));
    }
    return period == 0 ? kNever : after(from, period - place + on);
  }

  std::uint64_t on = 0;
  std::uint64_t off = raw(kNever);
  std::uint64_t period = 0;  // 0 if the flow is on only once
};

// Flows between pairs of nodes, each at a rate of its own.
class TablePattern final : public TrafficPattern {
 public:
  TablePattern(const Config& config, const Topology& topology)
      : packet_flits_(config.traffic.mean_packet_flits()),
        start_cycle_(config.own<TableParameters>().start_cycle),
        flows_(topology.nodes()) {
    if (config.traffic.table.empty()) {
      throw InputError(config.where("traffic.pattern"),
                       "table needs its flows; set traffic.table to a CSV file with the columns "
                       "src,dst,packet_rate");
    }
    const double usual_rate = config.traffic.rate / packet_flits_;
    CsvReader csv(as_traffic_table(config.traffic.table, usual_rate), {"src", "dst", "packet_rate"},
                  {"on_cycle", "off_cycle", "period_cycles"});
    while (csv.next_row()) {
      const std::uint64_t source = csv.whole(kSource, 0, flows_.size() - 1);
      const auto destination = static_cast<NodeId>(csv.whole(kDestination, 0, flows_.size() - 1));
      const double rate = csv.text(kRate).empty() ? usual_rate : csv.real(kRate);
      uses_traffic_rate_ = uses_traffic_rate_ || csv.text(kRate).empty();
      if (source == raw(destination) && !config.traffic.include_self) {
        throw InputError(csv.where(),
                         "node {} addresses itself; remove the row, or set traffic.include_self",
                         source);
      }
      std::vector<Flow>& flows = flows_[source];
      flows.push_back({destination, rate + (flows.empty() ? 0 : flows.back().rate_so_far), rate > 0,
                       read_times(csv)});
      if (rate < 0 || flows.back().rate_so_far > 1 + 1e-9) {
        throw InputError(csv.where(),
                         "the rates of node {} must be from 0 to 1 packet a cycle, each and "
                         "together; lower them",
                         source);
      }
    }
    if (std::all_of(flows_.begin(), flows_.end(),
                    [](const auto& flows) { return flows.empty(); })) {
      throw InputError(config.traffic.table.string(),
                       "there is no flow; add rows such as 0,5,0.01");
    }
  }

  [[nodiscard]] bool sends(NodeId source) const override { return !flows_[raw(source)].empty(); }

  [[nodiscard]] std::optional<double> rate(NodeId source) const override {
    return sends(source) ? flows_[raw(source)].back().rate_so_far * packet_flits_ : 0;
  }

  [[nodiscard]] bool uses_traffic_rate() const override { return uses_traffic_rate_; }

  NodeId destination(NodeId source, RandomStream& random) const override {
    return draw_flow(source, random).destination;
  }

  [[nodiscard]] bool is_timed() const override { return is_timed_; }

  [[nodiscard]] Cycle next_active(NodeId source, Cycle from) const override {
    Cycle first = kNever;
    for (const Flow& flow : flows_[raw(source)]) {
      first =
          std::min(first, flow.has_rate ? flow.times.next_on(after(from, start_cycle_)) : kNever);
    }
    return first == kNever ? kNever : first - start_cycle_;
  }

  std::optional<NodeId> destination_at(NodeId source, Cycle cycle,
                                       RandomStream& random) const override {
    const Flow& flow = draw_flow(source, random);
    return flow.times.next_on(cycle + start_cycle_) == cycle + start_cycle_
               ? std::optional(flow.destination)
               : std::nullopt;
  }

  [[nodiscard]] std::optional<DestinationShares> shares(NodeId source) const override {
    const std::vector<Flow>& flows = flows_[raw(source)];
    const double total = flows.back().rate_so_far;
    if (total == 0 || is_timed_) {
      return std::nullopt;
    }
    DestinationShares shares;
    double before = 0;
    for (const Flow& flow : flows) {
      shares.nodes.emplace_back(flow.destination, (flow.rate_so_far - before) / total);
      before = flow.rate_so_far;
    }
    return shares;
  }

 private:
  struct Flow {
    NodeId destination;
    double rate_so_far;  // this flow's rate plus those of the flows before it
    bool has_rate;
    FlowTimes times;
  };

  enum Column : std::uint8_t { kSource, kDestination, kRate, kOn, kOff, kPeriod };

  FlowTimes read_times(const CsvReader& csv) {
    const auto cell = [&](Column column, std::uint64_t absent) {
      return csv.text(column).empty() ? absent : csv.whole(column, 0, bit(62));
    };
    const FlowTimes times{cell(kOn, 0), cell(kOff, raw(kNever)), cell(kPeriod, 0)};
    if (times.on >= times.off || (times.period != 0 && times.on >= times.period)) {
      throw InputError(csv.where(),
                       "this flow is never on; give an on_cycle below off_cycle and period_cycles");
    }
    is_timed_ = is_timed_ || times.on != 0 || times.off != raw(kNever);
    return times;
  }

  const Flow& draw_flow(NodeId source, RandomStream& random) const {
    const std::vector<Flow>& flows = flows_[raw(source)];
    const double drawn = random.fraction() * flows.back().rate_so_far;
    return *std::partition_point(flows.begin(), flows.end() - 1,
                                 [&](const Flow& flow) { return flow.rate_so_far < drawn; });
  }

  double packet_flits_;
  std::uint64_t start_cycle_;
  bool is_timed_ = false;
  bool uses_traffic_rate_ = false;
  std::vector<std::vector<Flow>> flows_;  // by source
};

void declare_table_pattern_keys(KeyTable& keys) {
  keys.add(
      {"traffic.table", "",
       "CSV file with the columns src,dst,packet_rate, which lists the flows of the table pattern"},
      values::path_or_null(keys.config().traffic.table));
  keys.whole({"traffic.table_start_cycle", "cycle",
              "Time on the clock of traffic.table's flows at which the run begins"},
             keys.parameters<TableParameters>().start_cycle, 0, bit(62));
}

const bool kTablePatternRegistered =
    PatternRegistry::add<TablePattern>("table", declare_table_pattern_keys);

}  // namespace
}  // namespace nocvp
