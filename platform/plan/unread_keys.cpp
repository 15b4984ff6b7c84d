#include "platform/plan/unread_keys.h"

#include <algorithm>
#include <map>

#include "platform/config/stored_config.h"
#include "platform/io/errors.h"
#include "platform/io/text.h"
#include "platform/plan/keys/keys.h"

namespace nocvp {
namespace {

// Keys that are read only while a condition holds.
struct KeyCondition {
  bool holds;
  const char* keys;  // names separated by spaces; one that ends in a dot stands for its section
  const char* otherwise;  // the words that follow "has no effect" in the warning

  [[nodiscard]] bool silences(const std::string& name) const {
    const std::vector<std::string> names = words_of(holds ? "" : keys);
    return std::any_of(names.begin(), names.end(), [&](const std::string& each) {
      return each.back() == '.' ? name.rfind(each, 0) == 0 : name == each;
    });
  }
};

// For each key, the first condition that fails is the one that is named.
std::vector<KeyCondition> key_conditions(const RunPlan& plan, const Size& given_size) {
  const Config& config = plan.config;
  const TrafficPlan& traffic = plan.traffic;
  const bool is_synthetic = traffic.is_synthetic();
  const bool has_traffic = is_synthetic || plan.trace;
  const bool has_replies = std::any_of(plan.classes.begin(), plan.classes.end(),
                                       [](const MessageClass& each) { return each.reply; });
  const bool has_loads =
      traffic.any([](const ClassTraffic& each) { return each.sends() && !each.sends_batches(); });
  const bool has_bursts = traffic.any([](const ClassTraffic& each) {
    return each.sends() && each.config->traffic.burst_cycles != 0;
  });
  const bool size_is_ignored = config.network.topology == "custom" && !sizes_custom_graph(config) &&
                               given_size.sides() != Size{}.sides() &&
                               given_size.sides() != config.network.size.sides();
  const auto any_pe_has = [&](std::string_view part_of_isa) {
    return std::any_of(plan.pe_nodes.begin(), plan.pe_nodes.end(), [&](NodeId node) {
      return plan.isas[raw(node)]->riscv_isa.find(part_of_isa) != std::string_view::npos;
    });
  };
  return {
      {config.traffic.enabled.value_or(false) || is_synthetic ||
           (has_replies && !plan.speeds.empty()),
       "traffic.",
       "while traffic.enabled is false, as it is by default beside firmware, a workload or own "
       "nodes"},
      {has_traffic || !plan.speeds.empty(), "traffic.", "since every node runs firmware"},
      {!plan.trace || is_synthetic,
       "traffic.pattern traffic.rate traffic.node_rates traffic.gaps traffic.lengths traffic.table "
       "traffic.hotspot_nodes traffic.hotspot_fraction traffic.local_hops traffic.local_fraction "
       "traffic.burst_cycles traffic.idle_cycles traffic.outstanding traffic.batch_packets",
       "beside traffic.trace"},
      {!plan.trace || is_synthetic || has_replies, "traffic.packet_mix", "beside traffic.trace"},
      {config.traffic.packet_mix.empty() || plan.trace,
       "traffic.packet_flits traffic.most_packet_flits traffic.lengths",
       "beside traffic.packet_mix"},
      {has_loads || !is_synthetic,
       "traffic.rate traffic.gaps traffic.burst_cycles traffic.idle_cycles",
       "beside traffic.batch_packets"},
      {has_bursts, "traffic.idle_cycles", "without traffic.burst_cycles"},
      {traffic.has_batches(), "traffic.batches", "without traffic.batch_packets"},
      {!plan.trace || plan.trace->converted.has_value() || is_synthetic || has_replies,
       "traffic.packet_flits traffic.most_packet_flits", "beside traffic.trace"},
      {plan.trace.has_value(), "traffic.replay", "without traffic.trace"},
      {!plan.pattern || plan.pattern->uses_traffic_rate(), "traffic.rate",
       "since each flow of traffic.table has a rate of its own"},
      {plan.classes.empty() || traffic.any(std::mem_fn(&ClassTraffic::follows_traffic_rate)),
       "traffic.rate", "since no class takes its load from it"},
      {!size_is_ignored, "network.size", "on a custom graph unless set_key or a file gives it"},
      {config.network.level == "hardware", "network.hardware_nodes network.rtl",
       "unless network.level is hardware"},
      {config.network.level != "capacity",
       "links.fail_stop_errors links.fail_stop_window_cycles links.reroute_cycles links.crc",
       "at the capacity level, where capacity.fail_stop_ratio decides which links stop"},
      {config.network.level == "capacity", "capacity.", "unless network.level is capacity"},
      {config.capacity.kind == PacketSwitch::kQueue,
       "capacity.queue_messages capacity.service_cycles capacity.transmission_cycles",
       "unless capacity.switch is queue"},
      {has_traffic || has_replies, "ni.interleave ni.queue_packets", "without traffic"},
      {plan.format().vcs > 1, "ni.interleave", "with one VC"},
      {!plan.classes.empty(), "ni.restart_vcs", "without classes"},
      {config.ni.reliable, "ni.window_packets ni.timeout_cycles ni.retries", "without ni.reliable"},
      {config.workload.kind != WorkloadKind::kNone, "workload.",
       "without workload.kind or workload.graph"},
      {!plan.pe_nodes.empty(), "pe. tiles latencies.", "without firmware or applications"},
      {config.pe.timing == CoreTiming::kPipeline, "latencies.", "while pe.timing is functional"},
      {any_pe_has("rv64"), "latencies.long_multiply_cycles latencies.long_divide_cycles",
       "without an RV64 PE"},
      {any_pe_has("_z"), "latencies.bit_manipulation_cycles",
       "without a PE that has Zba, Zbb, Zbs or Zicond"},
      {any_pe_has("f"),
       "latencies.float_move_cycles latencies.single_add_cycles latencies.single_multiply_cycles "
       "latencies.single_divide_cycles latencies.single_square_root_cycles",
       "without a PE that has the extension F"},
      {any_pe_has("fd"),
       "latencies.double_add_cycles latencies.double_multiply_cycles "
       "latencies.double_divide_cycles latencies.double_square_root_cycles",
       "without a PE that has the extension D"},
      {!plan.vni_nodes.empty(), "vni.", "since vni.nodes names no PE"},
      {!config.applications.empty(), "kernel.", "without applications"}};
}

// Returns whether each class that reads a key of the section `traffic` has a value of its own.
bool classes_override(const Key& key, const RunPlan& plan) {
  const std::vector<ClassEntry>& entries = plan.config.classes;
  const std::vector<std::string> lengths =
      words_of("traffic.packet_flits traffic.packet_mix traffic.most_packet_flits traffic.lengths");
  const bool is_length = std::count(lengths.begin(), lengths.end(), key.name) != 0;
  bool is_overridden = false;
  for (std::size_t index = 0; index < entries.size(); ++index) {
    const auto& own = entries[index].traffic;
    const bool has_it = std::any_of(own.begin(), own.end(), [&](const auto& each) {
      return "traffic." + each.name == key.name ||
             (is_length && (each.name == "packet_flits" || each.name == "packet_mix")) ||
             (key.name == "traffic.node_rates" && each.name == "rate");
    });
    if (!has_it && (is_length || plan.traffic.by_class[index].sends())) {
      return false;
    }
    is_overridden = is_overridden || has_it;
  }
  return is_overridden;
}

// A router says in its RouterKind which of the keys in RouterParameters it reads.
std::string why_router_ignores(const Key& key, const std::string& short_name, const RunPlan& plan) {
  const NetworkConfig& network = plan.config.network;
  const bool is_declared = std::any_of(
      key.readers.begin(), key.readers.end(),
      [&](const KeyReader& reader) { return reader.component.second == network.router; });
  if (is_declared || plan.router->heeds(short_name) ||
      (short_name == "vcs" && network.format.vcs == plan.format().vcs)) {
    return "";
  }
  if (short_name == "flow_control" || short_name == "output_buffer_flits") {
    throw InputError(plan.config.where(key.name),
                     "the {} router has no such mechanism; leave the key out, or use the vc router",
                     network.router);
  }
  return fmt::format("on the {} router", network.router);
}

std::string why_no_component_reads(const Key& key, const RunPlan& plan,
                                   const ComponentsInUse& components) {
  for (const std::string short_name : kRouterKeys) {
    if (key.name == "network." + short_name) {
      return why_router_ignores(key, short_name, plan);
    }
  }
  if (classes_override(key, plan)) {
    return "since each class has its own";
  }
  std::map<std::string, std::vector<std::string>> choices;
  for (const KeyReader& reader : key.readers) {
    if (components.has(reader.component)) {
      return "";
    }
    choices[reader.chosen_by].push_back(reader.component.second);
  }
  std::string reason;
  for (const auto& [chosen_by, names] : choices) {
    reason += fmt::format("{} {} is {}", reason.empty() ? "unless" : ", or", chosen_by,
                          fmt::join(names, " or "));
  }
  return reason;
}

}  // namespace

void check_unread_keys(RunPlan& plan, const ComponentsInUse& components, const Size& given_size) {
  Config untouched;
  const std::vector<Key> defaults = key_table(untouched);
  const std::vector<Key> keys = key_table(plan.config);
  const std::vector<KeyCondition> conditions = key_conditions(plan, given_size);
  for (std::size_t index = 0; index < keys.size(); ++index) {
    const Key& key = keys[index];
    const Json value = key.value.write();
    // Whoever gives a rate beside a table expects it to count, even if it is the default.
    const bool is_given_rate = key.name == "traffic.rate" && plan.traffic.is_synthetic() &&
                               plan.config.origins.count(key.name) != 0;
    // A stored configuration has this value where the key was left alone.
    const bool is_usual_isa = key.name == "pe.isa" && value == PeParameters{}.isa;
    if ((value == defaults[index].value.write() && !is_given_rate) || is_usual_isa ||
        (key.name == "traffic.enabled" &&
         (value == false || plan.config.origins.count(key.name) == 0))) {
      continue;
    }
    if (key.value.type == "path" && key.is_of_component && value.is_string()) {
      plan.input_files.emplace_back(value.get<std::string>());
    }
    const auto failed =
        std::find_if(conditions.begin(), conditions.end(),
                     [&](const KeyCondition& each) { return each.silences(key.name); });
    const std::string reason =
        failed != conditions.end() && !(key.is_of_component && key.readers.empty())
            ? failed->otherwise
            : why_no_component_reads(key, plan, components);
    if (!reason.empty()) {
      plan.warnings.push_back(
          fmt::format("{} has no effect {}", plan.config.where(key.name), reason));
    }
  }
}

}  // namespace nocvp
