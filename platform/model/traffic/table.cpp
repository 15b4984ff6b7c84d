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

// Flows between pairs of nodes, each at a rate of its own.
class TablePattern final : public TrafficPattern {
 public:
  TablePattern(const Config& config, const Topology& topology)
      : packet_flits_(config.traffic.mean_packet_flits()), flows_(topology.nodes()) {
    if (config.traffic.table.empty()) {
      throw InputError(config.where("traffic.pattern"),
                       "table needs its flows; set traffic.table to a CSV file with the columns "
                       "src,dst,packet_rate");
    }
    enum Column : std::uint8_t { kSource, kDestination, kRate };
    const double usual_rate = config.traffic.rate / packet_flits_;
    const bool has_set_end =
        config.firmware.empty() && config.applications.empty() && config.own_nodes.empty();
    const Cycle end =
        has_set_end ? after(Cycle{config.run.warmup_cycles}, config.run.cycles) : kNever;
    CsvReader csv(as_traffic_table(config.traffic.table, usual_rate, raw(end)),
                  {"src", "dst", "packet_rate"});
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
      flows.push_back({destination, rate + (flows.empty() ? 0 : flows.back().rate_so_far)});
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
    const std::vector<Flow>& flows = flows_[raw(source)];
    const double drawn = random.fraction() * flows.back().rate_so_far;
    return std::partition_point(flows.begin(), flows.end() - 1,
                                [&](const Flow& flow) { return flow.rate_so_far < drawn; })
        ->destination;
  }

  [[nodiscard]] std::optional<DestinationShares> shares(NodeId source) const override {
    const std::vector<Flow>& flows = flows_[raw(source)];
    const double total = flows.back().rate_so_far;
    if (total == 0) {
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
  };

  double packet_flits_;
  bool uses_traffic_rate_ = false;
  std::vector<std::vector<Flow>> flows_;  // by source
};

void declare_table_pattern_keys(KeyTable& keys) {
  keys.add(
      {"traffic.table", "",
       "CSV file with the columns src,dst,packet_rate, which lists the flows of the table pattern"},
      values::path_or_null(keys.config().traffic.table));
}

const bool kTablePatternRegistered =
    PatternRegistry::add<TablePattern>("table", declare_table_pattern_keys);

}  // namespace
}  // namespace nocvp
