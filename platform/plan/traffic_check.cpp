#include "platform/plan/traffic_check.h"

#include <algorithm>

#include "platform/input/foreign/foreign_tables.h"
#include "platform/io/errors.h"
#include "platform/io/text.h"
#include "platform/plan/keys/class_values.h"
#include "platform/plan/keys/set_keys.h"

namespace nocvp {
namespace {

std::string too_short(const RunPlan& plan) {
  return fmt::format(
      "a packet of the {} router has a header, a size and a payload; give {} flits or more",
      plan.config.network.router, plan.format().least_flits());
}

std::string objection_to_row(const RunPlan& plan, const PacketRequest& packet) {
  if (!plan.traffic.is_open[raw(packet.source)]) {
    return fmt::format(
        "src is {}, which runs firmware or is a memory; send from a node without any",
        raw(packet.source));
  }
  if (packet.source == packet.destination && !plan.router->no_traffic_to_self.empty()) {
    return plan.router->no_traffic_to_self + "; give another dst";
  }
  if (packet.message_class != ClassId{0} && plan.config.traffic.replay == Replay::kDependencies) {
    return "a replay with dependencies sends only in the first class; set traffic.replay to time";
  }
  return packet.flits < plan.format().least_flits() ? too_short(plan) : "";
}

void plan_trace(RunPlan& plan) {
  const TrafficConfig& traffic = plan.config.traffic;
  const TextSource table = as_trace_table(traffic.trace, traffic.packet_flits,
                                          traffic.most_packet_flits, plan.config.seed);
  plan.trace = survey_trace_table(
      table, plan.nodes(),
      [&](const PacketRequest& packet) { return objection_to_row(plan, packet); }, plan.classes);
  plan.input_files.push_back(traffic.trace);
  if (plan.trace->rows == 0) {
    plan.warnings.push_back(traffic.trace.string() + " has no packets");
  }
}

void check_packet_lengths(const RunPlan& plan, const Config& config) {
  const TrafficConfig& traffic = config.traffic;
  if (traffic.most_packet_flits != 0 &&
      (traffic.most_packet_flits < traffic.packet_flits || traffic.lengths != Lengths::kFixed)) {
    throw InputError(config.where("traffic.most_packet_flits"),
                     "give at least traffic.packet_flits, {}, and leave traffic.lengths out",
                     traffic.packet_flits);
  }
  if (traffic.shortest_packet_flits() < plan.format().least_flits()) {
    throw InputError(
        config.where(traffic.packet_mix.empty() ? "traffic.packet_flits" : "traffic.packet_mix"),
        "{}", too_short(plan));
  }
}

void check_bursts(const Config& config, const std::vector<double>& rates) {
  const TrafficConfig& traffic = config.traffic;
  if (traffic.burst_cycles == 0 || traffic.batch_packets != 0) {
    return;
  }
  const std::string where = config.where("traffic.burst_cycles");
  if (traffic.burst_cycles < 1 || traffic.idle_cycles < 1 || traffic.gaps != Gaps::kBernoulli) {
    throw InputError(
        where,
        "bursts are made of whole cycles; give this and traffic.idle_cycles 1 or more, "
        "and leave traffic.gaps out");
  }
  const double most = traffic.mean_packet_flits() * traffic.burst_share();
  if (*std::max_element(rates.begin(), rates.end()) > most * (1 + 1e-6)) {
    throw InputError(
        where,
        "even a packet in each cycle of these bursts makes only {} flits a cycle; make "
        "them longer, or lower traffic.rate",
        number_text(most));
  }
}

std::unique_ptr<const TrafficPattern> make_pattern(RunPlan& plan, const Config& config) {
  std::unique_ptr<const TrafficPattern> pattern =
      PatternRegistry::make(config.traffic.pattern, config, *plan.topology);
  const Topology& topology = *plan.topology;
  const Grid& grid = topology.grid;
  if (pattern->uses_coordinates() && !topology.lattice && grid.width == grid.nodes()) {
    plan.warnings.push_back(fmt::format(
        "{}: {} takes the {} nodes for one ring in the order of their ids, since a {} has no "
        "coordinates{}",
        config.where("traffic.pattern"), config.traffic.pattern, grid.nodes(),
        config.network.topology == "custom" ? "graph" : config.network.topology,
        topology.shape == NetworkGraph::Shape::kDragonfly
            ? ""
            : "; a network.size such as 4x4 gives them some"));
  }
  return pattern;
}

// Returns each node's load. In a batch it only tells who sends.
std::vector<double> rates_of(const RunPlan& plan, const Config& config,
                             const TrafficPattern& pattern, double share) {
  const TrafficConfig& traffic = config.traffic;
  const auto own_rates = spread_over(traffic.node_rates, plan.nodes(), "node", "a rate");
  std::vector<double> rates(plan.nodes());
  for (std::uint32_t node = 0; node < plan.nodes(); ++node) {
    const double usual = traffic.batch_packets != 0 ? 1 : traffic.rate;
    const double rate = own_rates[node] != nullptr ? own_rates[node]->value
                                                   : pattern.rate(NodeId{node}).value_or(usual);
    rates[node] = plan.traffic.is_open[node] ? share * rate : 0;
  }
  return rates;
}

void check_senders(const RunPlan& plan, const Config& config, const TrafficPattern& pattern) {
  bool any_sends = false;
  for (std::uint32_t node = 0; node < plan.nodes(); ++node) {
    any_sends = any_sends || pattern.sends(NodeId{node});
  }
  if (!any_sends) {
    throw InputError(config.where("traffic.pattern"),
                     "with {} on {} every node could only address itself; set "
                     "traffic.include_self to true, or change the pattern or network.size",
                     config.traffic.pattern, config.network.size.text());
  }
  if (config.traffic.include_self && !plan.router->no_traffic_to_self.empty()) {
    throw InputError(config.where("traffic.include_self"), "{}; set it to false",
                     plan.router->no_traffic_to_self);
  }
}

std::size_t count_memory_tiles(const RunPlan& plan) {
  std::size_t count = 0;
  for (std::uint32_t node = 0; node < plan.memory.nodes.size(); ++node) {
    count += plan.is_memory_tile(NodeId{node}) ? 1 : 0;
  }
  return count;
}

// Gives `planned` its rates, and returns its pattern. That is null if every node runs firmware.
std::unique_ptr<const TrafficPattern> plan_synthetic(RunPlan& plan, const Config& config,
                                                     double share, ClassTraffic& planned) {
  std::unique_ptr<const TrafficPattern> pattern = make_pattern(plan, config);
  planned.rates = rates_of(plan, config, *pattern, share);
  plan.rates.resize(plan.nodes());
  std::transform(plan.rates.begin(), plan.rates.end(), planned.rates.begin(), plan.rates.begin(),
                 std::plus<>());
  if (plan.pe_nodes.size() + count_memory_tiles(plan) == plan.nodes()) {
    return nullptr;
  }
  check_senders(plan, config, *pattern);
  check_packet_lengths(plan, config);
  check_bursts(config, planned.rates);
  planned.pattern = pattern.get();
  planned.follows_traffic_rate = pattern->uses_traffic_rate() && config.traffic.batch_packets == 0;
  return pattern;
}

bool gives_any(const ClassEntry& entry, const char* keys) {
  const std::vector<std::string> names = words_of(keys);
  return std::any_of(entry.traffic.begin(), entry.traffic.end(), [&](const auto& key) {
    return std::count(names.begin(), names.end(), key.name) != 0;
  });
}

// A class that gives a length or a rate of its own inherits none of the keys that would override
// it.
Config config_of_class(const Config& shared, const ClassEntry& entry) {
  Config config = shared;
  const TrafficConfig usual;
  if (gives_any(entry, "packet_flits packet_mix")) {
    config.traffic.packet_mix = usual.packet_mix;
    config.traffic.most_packet_flits = usual.most_packet_flits;
    config.traffic.lengths = usual.lengths;
  }
  if (gives_any(entry, "rate")) {
    config.traffic.node_rates = usual.node_rates;
    config.traffic.batch_packets = usual.batch_packets;
  }
  for (const ClassEntry::TrafficKey& key : entry.traffic) {
    set_key(config, "traffic." + key.name, *read_yaml_argument(key.value, key.where));
  }
  return config;
}

// Warns of a class's keys that its traffic does not read, and notes the files that they name.
void review_own_keys(RunPlan& plan, const ClassEntry& entry, Config config, bool sends) {
  const std::vector<std::string> lengths =
      words_of("packet_flits most_packet_flits lengths packet_mix");
  for (const Key& key : keys_of_traffic(config)) {
    const std::string name = key.name.substr(key.name.find('.') + 1);
    if (!gives_any(entry, name.c_str())) {
      continue;
    }
    if (const Json value = key.value.write(); key.value.type == "path" && value.is_string()) {
      plan.input_files.emplace_back(value.get<std::string>());
    }
    const bool is_read =
        key.readers.empty() ||
        std::any_of(key.readers.begin(), key.readers.end(), [&](const auto& reader) {
          return reader.component.second == config.traffic.pattern;
        });
    if (sends ? !is_read : std::count(lengths.begin(), lengths.end(), name) == 0) {
      plan.warnings.push_back(fmt::format(
          "{}: {} of the class {} has no effect {}", entry.where, name, entry.name,
          sends ? "with the pattern " + config.traffic.pattern : "unless it has a rate"));
    }
  }
}

// A class with a load of its own always sends. Any other sends the chip's synthetic traffic, unless
// it is a reply.
void plan_class(RunPlan& plan, std::size_t index, bool chip_has_traffic) {
  const ClassEntry& entry = plan.config.classes[index];
  const bool is_reply =
      std::any_of(plan.classes.begin(), plan.classes.end(),
                  [&](const auto& other) { return other.reply == static_cast<ClassId>(index); });
  const bool has_own_load = entry.share || gives_any(entry, "rate node_rates batch_packets table");
  const auto config = std::make_shared<const Config>(config_of_class(plan.config, entry));
  ClassTraffic planned{config};
  const bool is_for_accesses = !plan.memory.ranges.empty() && (entry.name == kMemoryRequestClass ||
                                                               entry.name == kMemoryReplyClass);
  if (has_own_load || (chip_has_traffic && !is_reply && !is_for_accesses)) {
    planned.own_pattern = plan_synthetic(plan, *config, entry.share.value_or(1), planned);
    planned.follows_traffic_rate = planned.follows_traffic_rate && !gives_any(entry, "rate");
  } else if (is_reply) {
    check_packet_lengths(plan, *config);
  }
  review_own_keys(plan, entry, *config, planned.sends());
  const std::vector<bool>& is_open = plan.traffic.is_open;
  if (!entry.reply.empty() && (planned.sends() || plan.trace) &&
      std::count(is_open.begin(), is_open.end(), false) != 0) {
    plan.warnings.push_back(
        fmt::format("{}: a node with firmware or a module of its own takes a packet of {} and does "
                    "not answer it",
                    entry.where, entry.name));
  }
  plan.traffic.by_class.push_back(std::move(planned));
}

}  // namespace

void plan_traffic(RunPlan& plan) {
  const Config& config = plan.config;
  for (std::uint32_t node = 0; node < plan.nodes(); ++node) {
    plan.traffic.is_open.push_back(!plan.firmware[node] && !plan.is_own(NodeId{node}) &&
                                   !plan.is_memory_tile(NodeId{node}));
  }
  const bool is_enabled = config.traffic.enabled.value_or(false);
  if (is_enabled && !config.traffic.trace.empty()) {
    plan_trace(plan);
  }
  const bool is_synthetic = is_enabled && !plan.trace;
  for (std::size_t index = 0; index < plan.classes.size(); ++index) {
    plan_class(plan, index, is_synthetic);
  }
  if (plan.classes.empty()) {
    ClassTraffic& planned =
        plan.traffic.by_class.emplace_back(ClassTraffic{std::make_shared<const Config>(config)});
    plan.pattern = is_synthetic ? plan_synthetic(plan, config, 1, planned) : nullptr;
  }
}

}  // namespace nocvp
