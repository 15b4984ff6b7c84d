#include "platform/plan/level_plan.h"

#include "hw/rtl/router_pins.h"
#include "platform/io/errors.h"

namespace nocvp {
namespace {

std::string where_faults(const Config& config) {
  return config.where(config.faults.empty() ? "links.bit_error_rate" : "faults");
}

// Warns of links that this level stops although they would go on working at flit level. The two
// levels may then differ on which nodes are reachable.
void warn_of_simple_fail_stop(RunPlan& plan) {
  const Config& config = plan.config;
  const auto stops_a_link = [&](double rate) {
    return rate > 0 && rate * plan.format().flit_bits * config.traffic.packet_flits >=
                           config.capacity.fail_stop_ratio;
  };
  if (stops_a_link(config.links.bit_error_rate)) {
    plan.warnings.push_back(config.where("links.bit_error_rate") +
                            " stops every link at this level; raise capacity.fail_stop_ratio");
  }
  const bool repairs = config.links.spare_wires != 0 || config.links.half_width;
  for (const FaultEntry& fault : config.faults) {
    if (fault.kind == FaultKind::kNoise && stops_a_link(fault.bit_error_rate)) {
      plan.warnings.push_back(fault.where +
                              ": this noise stops its link for good at this level; raise "
                              "capacity.fail_stop_ratio if the link should retransmit");
    } else if (fault.kind == FaultKind::kStuckWire && repairs) {
      plan.warnings.push_back(fault.where +
                              ": a stuck wire stops its link at this level; for links.spare_wires "
                              "and links.half_width, use the flit level");
    }
  }
}

void plan_capacity(RunPlan& plan) {
  const Config& config = plan.config;
  if (config.capacity.kind == PacketSwitch::kRouter && !plan.router->pace) {
    throw InputError(config.where("network.level"),
                     "the {} router has no capacity level; use the flit level, or the vc, hermes "
                     "or floonoc router",
                     config.network.router);
  }
  if (config.links.protection != Protection::kNone) {
    warn_of_simple_fail_stop(plan);
  }
}

// The levels that move whole packets have one kind of packet, one network and one router's timing.
void check_whole_packet_level(RunPlan& plan) {
  const Config& config = plan.config;
  if (config.network.level == "interface" && !plan.router->no_interface_level.empty()) {
    throw InputError(config.where("network.level"),
                     "the {} router has no interface level, since {}", config.network.router,
                     plan.router->no_interface_level);
  }
  for (const auto& [is_used, key, what] :
       {std::tuple{!plan.classes.empty(), "classes", "message classes"},
        {plan.planes > 1, "network.planes", "planes"},
        {!config.network.router_delays.empty(), "network.router_delays",
         "delays for single routers"},
        {plan.topology->has_narrow_links(), "network.graph",
         "links that are narrower than a flit"}}) {
    if (is_used) {
      throw InputError(config.where(key), "the {} level has no {}; use the flit level",
                       config.network.level, what);
    }
  }
  for (const std::string& key : plan.router->abilities.special_keys) {
    plan.warnings.push_back(
        fmt::format("{} has no effect at the {} level, unless on the latency of an empty network",
                    config.where(key), config.network.level));
  }
  if (plan.faults.links_can_fail() && plan.routing->avoiding({})) {
    plan.warnings.push_back(fmt::format(
        "{}: this level takes the shortest way round a stopped link, and does not ask the routing",
        config.where("network.level")));
  }
}

void check_rtl_links(const RunPlan& plan) {
  const LinkParameters& links = plan.config.links;
  for (const auto& [is_met, key, value] :
       {std::tuple{links.protection == Protection::kRetransmit, "links.protection", "retransmit"},
        {links.latency_cycles == 1, "links.latency_cycles", "1"},
        {links.crc == Crc::k16, "links.crc", "crc16"},
        {links.spare_wires == 0, "links.spare_wires", "0"},
        {!links.half_width, "links.half_width", "false"},
        {links.fail_stop_window_cycles <= 256, "links.fail_stop_window_cycles", "at most 256"},
        {plan.faults.by_dead_router.empty(), "faults", "faults of links only"}}) {
    if (!is_met) {
      throw InputError(plan.config.where(key),
                       "the RTL of the link needs {}; change this, or use the flit level", value);
    }
  }
}

void plan_hardware(RunPlan& plan) {
  const Config& config = plan.config;
  const NetworkConfig& network = config.network;
  if (network.router != plan.router->name_with_rtl) {
    throw InputError(config.where("network.level"),
                     "the {} router has no hardware level; set network.router to hermes",
                     network.router);
  }
  if (!plan.topology->is_flat_mesh() || plan.routing_name != "xy" ||
      plan.format().row_nodes != plan.topology->grid.width) {
    throw InputError(config.where("network.level"),
                     "the RTL is a mesh of up to 256x256 with xy routing; change the network to "
                     "that, or use the flit level");
  }
  const std::vector<std::string> models = RtlRegistry::names();
  if (std::count(models.begin(), models.end(), network.rtl) == 0) {
    throw HostError("this nocvp was built without its RTL; install verilator, and build it again");
  }
  if (!RouterRegistry::is_built_in("hermes") || !RoutingRegistry::is_built_in("xy")) {
    plan.warnings.push_back(
        config.where("network.level") +
        ": this program's own hermes or xy has no effect on the routers that are RTL");
  }
  const unsigned depth = network.format.buffer_flits;
  if ((network.rtl == kBuiltInRtl || plan.faults.links_can_fail()) && depth != 4 && depth != 8 &&
      depth != 16) {
    throw InputError(config.where("network.buffer_flits"),
                     "the RTL is built for 4, 8 and 16; choose one, or use the flit level");
  }
  if (plan.faults.links_can_fail()) {
    check_rtl_links(plan);
  }
  RtlRegistry::choose(network.rtl);
  plan.is_rtl.resize(plan.nodes());
  for (const NodeId node :
       network.hardware_nodes.resolve(plan.nodes(), config.where("network.hardware_nodes"))) {
    plan.is_rtl[raw(node)] = true;
  }
}

}  // namespace

void plan_level(RunPlan& plan) {
  const Config& config = plan.config;
  const std::string& level = config.network.level;
  if (level == "interface" && plan.faults.links_can_fail()) {
    throw InputError(
        where_faults(config),
        "links cannot fail at the interface level; set network.level to capacity or flit");
  }
  if (config.network.moves_whole_packets()) {
    check_whole_packet_level(plan);
  }
  if (level == "capacity") {
    plan_capacity(plan);
  }
  if (level == "hardware") {
    plan_hardware(plan);
  }
}

}  // namespace nocvp
