#include "platform/plan/keys/keys.h"

#include <algorithm>

#include "hw/allocator/allocator.h"
#include "hw/pe/bus_device.h"
#include "hw/pe/core.h"
#include "hw/router/router_kind.h"
#include "hw/rtl/router_pins.h"
#include "platform/config/stored_config.h"
#include "platform/model/topology/topologies.h"
#include "platform/model/traffic/traffic_pattern.h"
#include "platform/model/workload/workload_registry.h"

namespace nocvp {
namespace {

template <class Components>
void add_keys_of(KeyTable& table, const char* chosen_by) {
  Components::visit_key_declarations([&](const ComponentId& id, const KeyDeclaration& keys) {
    table.add_component_keys(keys, KeyReader{id, chosen_by});
  });
}

}  // namespace

std::vector<Key> key_table(Config& config) {
  KeyTable table(config);
  table.add_platform_keys(chip_keys(config));
  table.add_platform_keys(energy_keys(config.energy));
  table.add_platform_keys(sweep_keys(config.sweep));
  table.add_platform_keys(verify_keys(config.verify));
  table.add_platform_keys(cosim_keys(config.cosim));
  // The routing that reads this key lies in hw/, which cannot declare this kind of value.
  table.offer({"network.forbidden_turns", values::turns(config.network.forbidden_turns), "",
               "Turns that turn_model routing never takes; north_west is the turn from travelling "
               "north to west"});
  add_keys_of<TopologyRegistry>(table, "network.topology");
  add_keys_of<RoutingRegistry>(table, "the routing");
  add_keys_of<RouterRegistry>(table, "network.router");
  add_keys_of<AllocatorRegistry>(table, "an allocator");
  add_keys_of<RtlRegistry>(table, "network.rtl");
  add_keys_of<PatternRegistry>(table, "traffic.pattern");
  add_keys_of<WorkloadRegistry>(table, "workload.kind");
  add_keys_of<CoreRegistry>(table, "the core of a PE");
  add_keys_of<DeviceRegistry>(table, "a device in pe.devices");
  for (const KeyDeclaration& keys : added_keys()) {
    table.add_component_keys(keys, std::nullopt);
  }
  return table.take();
}

Json config_as_json(Config config) {
  if (!config.traffic.enabled && gives_traffic(config)) {
    config.traffic.enabled = true;
  }
  Json json;
  for (const Key& key : key_table(config)) {
    std::string pointer = "/" + key.name;
    std::replace(pointer.begin(), pointer.end(), '.', '/');
    json[Json::json_pointer(pointer)] = key.value.write();
  }
  // Planning a run sets the size to the graph's count of nodes. Until then it is not known.
  if (config.network.topology == "custom" && !sizes_custom_graph(config) &&
      !config.network.size.is_count) {
    json["network"].erase("size");
  }
  return json;
}

}  // namespace nocvp
