#include "platform/system/idle_keys.h"

#include "platform/config/keys.h"
#include "platform/io/text.h"

namespace nocvp {
namespace {

struct KeyGroup {
  bool is_in_use;
  const char* beginnings;  // of the keys' names
  const char* condition;
};

std::vector<KeyGroup> key_groups(const RunPlan& plan) {
  const Config& config = plan.config;
  const std::string& pattern = config.traffic.pattern;
  return {
      {pattern == "hotspot", "traffic.hotspot_", "unless traffic.pattern is hotspot"},
      {pattern == "local", "traffic.local_", "unless traffic.pattern is local"},
      {!plan.trace && plan.recording.empty(),
       "traffic.pattern traffic.rate traffic.node_rates traffic.gaps traffic.lengths",
       "beside traffic.trace"},
      {!plan.trace || plan.trace->converted.has_value(),
       "traffic.packet_flits traffic.most_packet_flits", "beside traffic.trace"},
      {config.network.topology == "tree", "network.tree_arity", "unless network.topology is tree"},
      {config.network.level == "capacity", "capacity.fail_stop_ratio",
       "unless network.level is capacity"},
      {config.capacity.kind == PacketSwitch::kQueue,
       "capacity.queue_messages capacity.service_cycles capacity.transmission_cycles",
       "unless capacity.switch is queue"},
      {config.ni.reliable, "ni.window_packets ni.timeout_cycles ni.retries", "without ni.reliable"},
      {config.workload.kind != WorkloadKind::kNone, "workload.",
       "without workload.kind or workload.graph"},
      {!plan.pe_nodes.empty(), "pe.", "without firmware or applications"},
      {!config.applications.empty(), "kernel.", "without applications"}};
}

}  // namespace

void warn_of_idle_keys(RunPlan& plan) {
  Config untouched;
  const std::vector<Key> defaults = key_table(untouched);
  const std::vector<Key> keys = key_table(plan.config);
  for (const KeyGroup& group : key_groups(plan)) {
    for (const std::string& beginning : words_of(group.is_in_use ? "" : group.beginnings)) {
      for (std::size_t index = 0; index < keys.size(); ++index) {
        const std::string& name = keys[index].name;
        if (name.rfind(beginning, 0) == 0 &&
            keys[index].value.write() != defaults[index].value.write()) {
          plan.warnings.push_back(fmt::format("{}: {} has no effect {}", plan.config.where(name),
                                              name, group.condition));
        }
      }
    }
  }
}

void warn_of_idle_edits(RunPlan& plan, const std::vector<std::string>& edited, bool is_traffic_auto,
                        const Size& given_size) {
  const Config& config = plan.config;
  for (const std::string& name : edited) {
    if (name.rfind("traffic.", 0) == 0 && is_traffic_auto && config.traffic.enabled == false) {
      plan.warnings.push_back(name +
                              " has no effect beside firmware, a workload or own nodes; set "
                              "traffic.enabled to true for traffic too");
    } else if (name == "traffic.rate" && plan.pattern && !plan.pattern->uses_traffic_rate()) {
      plan.warnings.emplace_back(
          "traffic.rate has no effect, since each flow of traffic.table has a rate of its own");
    } else if (name == "network.size" && config.network.topology == "custom" &&
               given_size.sides() != config.network.size.sides()) {
      plan.warnings.emplace_back(
          "network.size has no effect on a custom graph unless set_key or a file gives it");
    }
  }
}

}  // namespace nocvp
