// Every file in configs/ goes through every command, which takes it or refuses it as stated here.

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <optional>
#include <set>

#include "tests/support/workspace.h"

namespace nocvp::test {
namespace {

using testing::HasSubstr;

// What `cosim` makes of a file.
enum class OnAir : std::uint8_t {
  kRefused,   // it has no VNI
  kChip,      // it becomes a scenario with --set
  kScenario,  // and `sweep` runs co-simulations
};

// `check`, `run` and `sweep` take every file. `import` takes those in configs/import.
struct ExampleFile {
  Words shorter;              // the keys for a short run
  std::string status = "ok";  // of that run
  unsigned points = 1;        // of its sweep
  // The keys with which `verify` proves it. Without them it refuses what is more than a network.
  std::optional<Words> bounds = std::nullopt;
  OnAir on_air = OnAir::kRefused;
};

const std::map<std::string, ExampleFile>& example_rows() {
  const Words traffic{"run={warmup_cycles: 0, cycles: 200, drain_cycles: 5000}"};
  const Words longer{"run={warmup_cycles: 0, cycles: 1000}"};
  const Words endless{"run.max_cycles=300000"};
  const Words frames{"vni={frames: 1, start_cycle: 0}"};
  const Words packet{"verify={packets: 1, sources: 0, destinations: 1}"};
  const Words one_flit = packet + Words{"verify.packet_flits=1"};
  const Words two_tasks{"verify.packets=2"};
  const Words tasks{"workload.tasks=20"};
  const std::nullopt_t refused = std::nullopt;
  static const std::map<std::string, ExampleFile> files{
      {"chiplets.yaml", {traffic, "ok", 1, packet}},
      {"cosim-chip.yaml", {endless, "cycle_limit", 1, refused, OnAir::kChip}},
      {"cosim.yaml", {endless, "cycle_limit", 1, refused, OnAir::kScenario}},
      {"custom.yaml", {traffic, "ok", 1, packet}},
      {"demo.yaml", {traffic, "ok", 1, packet}},
      {"distributor.yaml", {tasks}},
      {"dragonfly.yaml", {traffic, "ok", 1, packet}},
      {"faults.yaml", {{"run={warmup_cycles: 0, cycles: 6000}"}}},
      {"flattened-butterfly.yaml", {traffic, "ok", 1, packet}},
      {"hermes.yaml", {traffic, "ok", 1, packet + Words{"verify.packet_flits=3"}}},
      {"hotspot.yaml", {traffic, "ok", 1, packet}},
      {"import/booksim-anynet.cfg", {traffic, "ok", 1, packet}},
      {"import/booksim-mesh.cfg", {traffic, "ok", 1, packet}},
      {"import/nocSimParameter.txt", {longer, "ok", 2}},
      {"import/nocsim-grid.txt", {traffic, "ok", 1, one_flit}},
      {"import/noxim-mesh.yaml", {traffic, "ok", 1, packet}},
      {"import/noxim-tables.yaml", {longer, "ok", 1, packet}},
      {"link-errors.yaml", {}},
      {"mixed.yaml", {{"traffic.rate=0.005"}}},
      {"mpeg.yaml", {frames, "ok", 1, refused, OnAir::kChip}},
      {"papers/amoretti.yaml", {tasks, "ok", 4 * 7}},
      {"papers/gholami-4x3.yaml", {tasks, "ok", 1, two_tasks}},
      {"papers/gpnocsim-latency.yaml", {traffic, "ok", 4 * 8, packet}},
      {"papers/gpnocsim-throughput.yaml",
       {{"run={warmup_cycles: 0, cycles: 200}"}, "saturated", 4 * 4}},
      {"papers/gpnocsim.yaml", {traffic}},
      {"papers/nocsim-poster.yaml", {{"run.cycles=20"}, "ok", 4 * 20, one_flit}},
      {"papers/nocsim.yaml", {traffic, "ok", 1, one_flit}},
      {"papers/roth-abstraction.yaml", {endless, "cycle_limit", 3 * 2, refused, OnAir::kScenario}},
      {"papers/roth-circle.yaml", {frames, "ok", 3 * 2 * 5, refused, OnAir::kScenario}},
      {"papers/roth-dummy.yaml", {frames, "ok", 3 * 2 * 9, refused, OnAir::kChip}},
      {"papers/roth-emulation.yaml", {endless, "cycle_limit", 2 * 2, refused, OnAir::kScenario}},
      {"papers/roth-mpeg.yaml", {frames, "ok", 4 * 2 * 8, refused, OnAir::kChip}},
      {"papers/roth-parallelisation.yaml", {endless, "cycle_limit", 1, refused, OnAir::kScenario}},
      {"priority.yaml", {traffic, "ok", 12}},
      {"replay.yaml", {{}, "ok", 1, packet}},
      {"request-reply.yaml", {traffic}},
      {"routing-study.yaml", {traffic, "ok", 5 * 3 * 21, packet}},
      {"stencil.yaml", {}},
      {"tasks.yaml", {{"workload.iterations=2"}}},
      {"torus.yaml", {traffic, "ok", 1, packet}},
      {"uniform.yaml", {traffic, "ok", 1, packet}},
      {"verify/buffer.yaml", {traffic, "ok", 1, Words{"network.buffer_flits=3"}}},
      {"verify/distributor.yaml", {tasks, "ok", 1, two_tasks}},
      {"verify/link.yaml", {traffic, "ok", 1, Words{"network.vcs=1"}}},
      {"verify/mesh-2x2.yaml", {traffic, "ok", 1, packet}},
      {"verify/ring-dateline.yaml", {traffic, "ok", 1, packet}},
      {"verify/ring-deadlock.yaml", {longer + Words{"traffic.rate=0.5"}, "deadlock", 1, packet}}};
  return files;
}

class ExampleConfig : public testing::TestWithParam<std::string>, public Workspace {
 protected:
  void SetUp() override {
    ASSERT_EQ(example_rows().count(GetParam()), 1) << "give this file a row in example_files()";
    example_ = example_rows().at(GetParam());
  }

  // Runs a command on the file, into the folder of the command's name.
  ProcessResult expect(int status, const std::string& command, const Words& flags = {}) {
    ProcessResult result = nocvp(Words{command, file_, "--out", command} + flags);
    EXPECT_EQ(result.status, status) << command << ": " << result.err;
    return result;
  }

  void expect_refusal(const std::string& command, const Words& flags, const std::string& cause) {
    EXPECT_THAT(expect(2, command, flags).err, HasSubstr(cause));
    EXPECT_FALSE(std::filesystem::exists(path() / command));
  }

  [[nodiscard]] nlohmann::json json_in(const std::string& name) const {
    return nlohmann::json::parse(read_file(path() / name));
  }

  void expect_report(const std::string& folder, const std::string& data) {
    const ProcessResult report = nocvp({"report", folder});
    ASSERT_EQ(report.status, 0) << report.err;
    EXPECT_NE(read_file(path() / folder / "report.html").find(data), std::string::npos) << data;
  }

  // Both folders have the flit trace of one run.
  void expect_same_packets(const std::string& folder, const std::string& other) {
    const std::vector<Row> packets = read_table(path() / folder / "packets.csv");
    const auto arrived = std::count_if(packets.begin(), packets.end(),
                                       [](const Row& row) { return !row.at("tail_out").empty(); });
    const ProcessResult diff = nocvp({"diff", folder, other});
    EXPECT_EQ(diff.status, 0) << diff.out << diff.err;
    EXPECT_THAT(diff.out, HasSubstr(fmt::format(" {} arrive in both, 0 differ", arrived)));
    EXPECT_EQ(nocvp({"trace", folder}).status, 0);
    if (!packets.empty()) {
      const Row& first = packets.front();
      const ProcessResult trace = nocvp({"trace", folder, "--packet", first.at("id")});
      EXPECT_EQ(trace.status, 0) << trace.err;
      EXPECT_THAT(trace.out,
                  HasSubstr(fmt::format("node {} to node {}", first.at("src"), first.at("dst"))));
    }
  }

  [[nodiscard]] bool can_deadlock() const { return example_.status == "deadlock"; }

  std::string file_ = source_file("configs/" + GetParam());
  ExampleFile example_;
};

TEST_P(ExampleConfig, RunsAndRunsAgainFromWhatItStoresOrImports) {
  const Words flags = set(example_.shorter) + Words{"--flits"};
  const int status = example_.status == "cycle_limit" || can_deadlock() ? 1 : 0;
  const Simulation run{expect(status, "run", flags), path() / "run", json_in("run/summary.json")};
  EXPECT_EQ(run.summary["status"], example_.status);
  const nlohmann::json& packets = run.summary["packets"];
  EXPECT_EQ(packets["offered"], packets["delivered"].get<int>() + packets["dropped"].get<int>() +
                                    packets["in_flight"].get<int>());
  // The firmware of these two talks only to its VNI.
  EXPECT_EQ(packets["delivered"] == 0, GetParam().rfind("cosim", 0) == 0);
  expect_report("run", fmt::format("\"cycles\":{}", run.summary["cycles"].dump()));

  std::vector<Words> copies{{write("stored.json", run.summary["config"].dump()), "--flits"}};
  const ProcessResult imported = nocvp({"import", file_});
  EXPECT_EQ(imported.status, GetParam().rfind("import/", 0) == 0 ? 0 : 2) << imported.err;
  if (imported.status == 0) {
    copies.push_back(Words{write("imported.yaml", imported.out)} + flags);
  }
  for (const Words& copy : copies) {
    const Simulation again = simulate(copy);
    EXPECT_EQ(again.status, status) << copy[0];
    EXPECT_TRUE(again.results() == run.results()) << copy[0];
    expect_same_packets("run", again.folder);
  }
}

TEST_P(ExampleConfig, IsCheckedAndVerified) {
  EXPECT_THAT(expect(can_deadlock() ? 1 : 0, "check").out,
              testing::ContainsRegex(can_deadlock() ? "deadlock +possible" : "deadlock +none"));
  if (!example_.bounds) {
    const bool has_classes = read_file(file_).find("\nclasses:") != std::string::npos;
    expect_refusal("verify", set({"verify.packets=1", "verify.sources=0"}),
                   has_classes ? "one network with one class" : "flit level alone");
    return;
  }
  expect(0, "verify", set(example_.bounds.value_or(Words{})));
  const nlohmann::json verdict = json_in("verify/verify.json");
  EXPECT_EQ(verdict["verdict"], "proved");
  // The replay of a network's worst case takes as long as the proof says.
  if (read_file(file_).find("subject:") == std::string::npos) {
    const Simulation replay = simulate({"verify/worst.yaml"});
    EXPECT_EQ(replay.status, 0) << replay.err;
    EXPECT_EQ(replay.summary["latency_cycles"]["max"], verdict["latency_cycles"]["most"]);
  }
}

TEST_P(ExampleConfig, IsSweptWithTwoSeeds) {
  const bool is_scenario = example_.on_air == OnAir::kScenario;
  const Words flags =
      Words{"--seeds", "2"} + set(is_scenario ? Words{"cosim.duration_ms=0.1"} : example_.shorter);
  expect(0, "sweep", flags);
  const std::vector<Row> runs = read_table(path() / "sweep/sweep.csv");
  ASSERT_EQ(runs.size(), 2 * example_.points);
  EXPECT_NE(runs[0].at("seed"), runs[1].at("seed"));
  std::set<std::string> statuses;
  for (const Row& run : runs) {
    // A curve may go on beyond the load that its network carries.
    const bool is_beyond = run.at("status") == "saturated" && run.count("traffic.rate") != 0;
    statuses.insert(is_beyond ? "ok" : run.at("status"));
  }
  EXPECT_THAT(statuses, testing::ElementsAre(is_scenario ? "ok" : example_.status));
  if (example_.points == 1 && !is_scenario) {
    const nlohmann::json alone = simulate(Words{file_} + set(example_.shorter)).summary;
    EXPECT_EQ(runs[0].real("cycles"), alone["cycles"]);
    EXPECT_EQ(runs[0].real("packets_delivered"), alone["packets"]["delivered"]);
  }
  expect_report("sweep", fmt::format("\"all_points\":{}", example_.points));
}

TEST_P(ExampleConfig, IsCosimulatedIfItHasAVni) {
  const Words chip =
      example_.on_air == OnAir::kScenario ? Words{} : Words{"cosim={nodes: 2, chips: 1}"};
  const Words flags =
      set(chip + Words{"cosim={duration_ms: 2, start_ms: 0, frame_rate: 1000}"}) + Words{"--flits"};
  if (example_.on_air == OnAir::kRefused) {
    expect_refusal("cosim", {}, "no scenario");
    expect_refusal("cosim", flags, "no VNI");
    return;
  }
  expect(0, "cosim", flags);
  const nlohmann::json result = json_in("cosim/cosim.json");
  EXPECT_EQ(result["status"], "ok");
  EXPECT_EQ(result["nanoseconds"], 2'000'000);
  const auto node = std::find_if(result["nodes"].begin(), result["nodes"].end(),
                                 [](const nlohmann::json& each) { return each["kind"] == "chip"; });
  ASSERT_NE(node, result["nodes"].end());
  EXPECT_GT((*node)["received"].get<int>() + (*node)["lost_on_channel"].get<int>(), 0);
  expect_report("cosim", "\"nanoseconds\":2000000");
  const std::string folder = "cosim/node-" + (*node)["id"].dump();
  expect_report(folder, R"("status":"ok")");
  expect_same_packets(folder, folder);
}

Words files_in_configs() {
  Words names;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(source_file("configs"))) {
    if (entry.is_regular_file()) {
      names.push_back(entry.path().lexically_relative(source_file("configs")));
    }
  }
  std::sort(names.begin(), names.end());
  return names;
}

INSTANTIATE_TEST_SUITE_P(Configs, ExampleConfig, testing::ValuesIn(files_in_configs()),
                         [](const auto& file) {
                           std::string name = file.param;
                           std::replace_if(
                               name.begin(), name.end(),
                               [](unsigned char letter) { return std::isalnum(letter) == 0; }, '_');
                           return name;
                         });

}  // namespace
}  // namespace nocvp::test
