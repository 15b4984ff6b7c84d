#include "platform/input/frames/mpeg_stream.h"
#include "platform/input/frames/pcap_reader.h"
#include "platform/plan/import/conversion.h"
#include "platform/plan/keys/keys.h"
#include "platform/plan/load_config.h"
#include "platform/tools/diff/packet_diff.h"

#include "platform/model/tasks/task_graph.h"
#include "platform/model/topology/topologies.h"
#include "platform/plan/run_plan.h"
#include "platform/tools/sweep/run_row.h"
#include "platform/tools/sweep/sweep_plan.h"
#include "platform/tools/trace/stored_run.h"
#include "tests/fuzz/fuzz.h"

namespace nocvp::fuzz {
namespace {

constexpr AddressRange kRam{kRamBase, 1 << 20};

void read_as_network_table(const std::filesystem::path& file) {
  static const auto mesh = make_topology({});
  static const auto pair = make_topology(load_config({{}, {"network.size=2x2"}, {}}));
  Config config;
  config.network.topology = "custom";
  config.network.graph = config.traffic.table = file;
  try_reading([&] { make_topology(config); });
  try_reading([&] {
    const auto pattern = PatternRegistry::make("table", config, *mesh);
    RandomStream random(1, "fuzz");
    for (std::uint32_t node = 0; node < mesh->nodes(); ++node) {
      if (pattern->sends(NodeId{node}) &&
          raw(pattern->destination(NodeId{node}, random)) >= mesh->nodes()) {
        throw std::logic_error("a flow leads out of the network");
      }
    }
  });
  for (const char* const routing : {"table", "source"}) {
    try_reading([&] { RoutingRegistry::make(routing, {*pair, 2, 1, {}, file}); });
  }
  try_reading([&] {
    survey_trace(file, mesh->nodes(), [](const PacketRequest& /*packet*/) { return ""; });
    read_recording(file, mesh->nodes());
  });
}

void read_as_results(std::string_view input, const std::filesystem::path& file) {
  static const auto times = file_with("times.csv", "id,src,dst,created,tail_out\n0,0,1,0,15\n");
  static const auto hops =
      file_with("hops.csv", "cycle,event,packet,flit,node,port,vc\n4,hop,0,0,0,east,0\n");
  try_reading([&] { diff_packets(file, times, 0); });
  try_reading([&] { diff_hops(file, hops, 1); });
  RunRow::parse(std::string(input));
  // The first line is the summary, and the rest each of the tables.
  const std::size_t end = std::min(input.find('\n'), input.size());
  if (input.substr(0, 1) == "{") {
    const std::filesystem::path folder =
        file_with("summary.json", input.substr(0, end)).parent_path();
    file_with("packets.csv", input.substr(end));
    file_with("flits.csv", input.substr(end));
    try_reading([&] {
      const StoredRun run(folder);
      try_reading([&] { run.visit_packets([](const PacketRow& /*row*/) { return true; }); });
      run.visit_flits([](const FlitRow& /*row*/) { return true; });
    });
  }
}

}  // namespace

// Ours, and those of the five other simulators.
void read_as_configuration(std::string_view input) {
  const std::filesystem::path file = file_with("chip.yaml", input);
  try_reading([&] {
    Setting::Pointer root;
    if (const std::optional<Conversion> conversion = convert(hold_text(file), root)) {
      Config applied;
      conversion->apply(applied);
      if (!try_reading([&] {
            load_config({file_with("converted.yaml", conversion->yaml()), {}, {}});
          })) {
        throw std::logic_error("a converted file is refused");
      }
    }
    const Config config = load_config({file, {}, {}});
    config_as_json(config);
    try_reading([&] { SweepPlan(config, {}, {}); });
    constexpr unsigned kMostPlannedNodes = 64;
    if (config.network.size.nodes() <= kMostPlannedNodes) {
      plan_run(config);
    }
  });
}

void read_as_table(std::string_view input) {
  const std::filesystem::path file = file_with("table.txt", input);
  read_as_network_table(file);
  read_as_results(input, file);
  for (const char* const name : {"graph.yaml", "graph.tgff"}) {
    Config config;
    config.workload.kind = WorkloadKind::kGraph;
    config.workload.graph = file_with(name, input);
    try_reading([&] { plan_work_graph(config, 16); });
  }
  ApplicationEntry application;
  application.graph = file;
  try_reading([&] { read_task_graph(application, kInstructionSets[0]); });
}

void read_as_binary(std::string_view input) {
  const std::filesystem::path file = file_with("binary", input);
  for (const InstructionSet& isa : kInstructionSets) {
    try_reading([&] { return read_firmware(file, kRam, isa).function_at(kRamBase + 4); });
  }
  try_reading([&] { cut_mpeg_picture(file, 4); });
  try_reading([&] {
    for (PcapReader capture(file); capture.next();) {
    }
  });
}

}  // namespace nocvp::fuzz
