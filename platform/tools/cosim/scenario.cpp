#include "platform/tools/cosim/scenario.h"

#include <cmath>
#include <set>

#include "platform/input/frames/mpeg_stream.h"
#include "platform/plan/clock_plan.h"
#include "platform/plan/keys/keys.h"
#include "platform/plan/load_config.h"
#include "platform/plan/run_plan.h"
#include "platform/plan/tiles/host_plan.h"
#include "platform/tools/cosim/air_protocol.h"

namespace nocvp {
namespace {

std::vector<unsigned> numbers_of(const std::optional<NodeSet>& nodes, const Config& config,
                                 const char* key) {
  std::vector<unsigned> numbers;
  for (const NodeId node :
       nodes ? nodes->resolve(config.cosim.nodes, config.where(key), "node", "cosim.nodes")
             : std::vector<NodeId>{}) {
    numbers.push_back(raw(node));
  }
  return numbers;
}

void check_chip(const Config& chip, const std::string& where, Scenario& scenario) {
  check_cosim_time(scenario.config);
  const RunPlan plan = plan_run(chip);
  if (plan.vni_nodes.empty()) {
    throw InputError(where,
                     "this chip has no VNI; give it firmware or applications, and vni.nodes");
  }
  plan.host->refuse_standard_input("the chips of a co-simulation");
  if (!chip.host.folder.empty()) {
    scenario.warnings.push_back(
        chip.where("pe.host_files") +
        ": chips that share this folder run side by side, so none should write a file that another "
        "one uses");
  }
  scenario.warnings.insert(scenario.warnings.end(), plan.warnings.begin(), plan.warnings.end());
  scenario.input_files.insert(scenario.input_files.end(), plan.input_files.begin(),
                              plan.input_files.end());
}

void plan_chips(Scenario& scenario) {
  const Config& config = scenario.config;
  const auto alone = [&](Config chip) {
    chip.own_nodes = config.own_nodes;
    chip.cosim = {};
    chip.sweep = {};
    return chip;
  };
  std::map<const void*, Config> loaded;
  unsigned node = 0;
  for (const auto* entry :
       spread_over(config.cosim.chip_files, config.cosim.nodes, "node", "a file", "cosim.nodes")) {
    if (entry != nullptr && loaded.count(entry) == 0) {
      check_chip(loaded[entry] = alone(load_config({entry->value, {}, {}})), entry->value.string(),
                 scenario);
    }
    if (entry != nullptr) {
      scenario.chips[node] = loaded[entry];
    }
    ++node;
  }
  for (const unsigned chip : numbers_of(config.cosim.chips, config, "cosim.chips")) {
    if (scenario.chips.emplace(chip, alone(config)).second &&
        loaded.emplace(nullptr, Config{}).second) {
      check_chip(scenario.chips[chip], config.where("cosim.chips"), scenario);
    }
  }
}

void plan_processes(Scenario& scenario) {
  const CosimConfig& cosim = scenario.config.cosim;
  const auto chips = static_cast<unsigned>(std::max<std::size_t>(scenario.chips.size(), 1));
  const unsigned fewest = cosim.chips_per_process == 0
                              ? 1
                              : (chips + cosim.chips_per_process - 1) / cosim.chips_per_process;
  if (cosim.processes != 0 && cosim.processes < fewest) {
    throw InputError(scenario.config.where("cosim.processes"),
                     "{} chips need {} processes; raise this, or cosim.chips_per_process", chips,
                     fewest);
  }
  scenario.processes = std::min(std::max(cosim.processes, fewest), chips);
  if (std::error_code error;
      !cosim.hostfile.empty() && !std::filesystem::exists(cosim.hostfile, error)) {
    throw InputError(scenario.config.where("cosim.hostfile"),
                     "there is no file {}; correct the path, or leave this key out",
                     cosim.hostfile.string());
  }
}

std::vector<std::array<double, 2>> positions_of(const Config& config) {
  const CosimConfig& cosim = config.cosim;
  if (cosim.layout == "listed" || !cosim.positions.empty()) {
    if (cosim.positions.size() != cosim.nodes || (cosim.layout != "listed")) {
      throw InputError(config.where("cosim.positions"),
                       "give one for each of the {} nodes, and set cosim.layout to listed",
                       cosim.nodes);
    }
    return cosim.positions;
  }
  const auto side = static_cast<unsigned>(std::ceil(std::sqrt(cosim.nodes)));
  const auto on_circle = [&](double share) {
    return static_cast<double>(std::llround(cosim.spacing_m / 2 * share * 1e6)) / 1e6;
  };
  std::vector<std::array<double, 2>> places{{0, 0}};
  for (unsigned node = 1; node < cosim.nodes; ++node) {
    const double angle = 2 * std::acos(-1) * (node - 1) / (cosim.nodes - 1);
    const unsigned row = node / side;
    places.push_back(cosim.layout == "grid"
                         ? std::array{cosim.spacing_m * (node % side), cosim.spacing_m * row}
                         : std::array{on_circle(std::cos(angle)), on_circle(std::sin(angle))});
  }
  return places;
}

void check_rate(const Config& config) {
  const std::vector<double> rates = config.cosim.standard == "802.11b"
                                        ? std::vector<double>{1, 2, 5.5, 11}
                                        : std::vector<double>{6, 9, 12, 18, 24, 36, 48, 54};
  if (std::count(rates.begin(), rates.end(), config.cosim.rate_mbps) == 0) {
    throw InputError(config.where("cosim.rate_mbps"), "{} has the rates {}; choose one",
                     config.cosim.standard, fmt::join(rates, ", "));
  }
}

Json network_description(Scenario& scenario) {
  const Config& config = scenario.config;
  Json json = config_as_json(config)["cosim"];
  for (const char* const key :
       {"chip_files", "layout", "spacing_m", "sync", "lookahead_ns", "grant_ns", "processes",
        "chips_per_process", "hostfile", "network_program"}) {
    json.erase(key);
  }
  json["seed"] = config.seed;
  json["positions"] = positions_of(config);
  json["pcap_nodes"] = numbers_of(config.cosim.pcap_nodes, config, "cosim.pcap_nodes");
  json["chips"] = json["senders"] = json["frames"] = Json::array();
  for (const auto& entry : scenario.chips) {
    json["chips"].push_back(entry.first);
  }
  for (const unsigned node : numbers_of(config.cosim.senders, config, "cosim.senders")) {
    if (scenario.chips.count(node) == 0) {
      json["senders"].push_back(node);
    } else if (!config.cosim.senders->is_all()) {
      throw InputError(config.where("cosim.senders"),
                       "node {} is a chip, which sends what its firmware does; leave it out", node);
    }
  }
  if (!config.vni.mpeg.empty()) {
    scenario.input_files.push_back(config.vni.mpeg);
    for (const Frame& frame : cut_mpeg_picture(config.vni.mpeg, config.vni.blocks_per_frame)) {
      json["frames"].push_back(hex_of(frame));
    }
  }
  return json;
}

}  // namespace

std::vector<unsigned> Scenario::chips_of(unsigned process) const {
  std::vector<unsigned> nodes;
  std::size_t index = 0;
  for (const auto& entry : chips) {
    nodes.insert(nodes.end(), index++ % processes == process ? 1 : 0, entry.first);
  }
  return nodes;
}

Scenario plan_scenario(const Config& config) {
  if (config.cosim.nodes == 0) {
    throw InputError(config.file.empty() ? "cosim" : config.file.string(),
                     "this is no scenario; set cosim.nodes, as configs/cosim.yaml does");
  }
  Scenario scenario;
  scenario.config = config;
  scenario.duration_ns = std::llround(config.cosim.duration_ms * 1e6);
  scenario.input_files = {config.file, config.cosim.network_program};
  check_rate(config);
  plan_chips(scenario);
  plan_processes(scenario);
  scenario.network = network_description(scenario);
  return scenario;
}

}  // namespace nocvp
