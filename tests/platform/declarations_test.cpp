// Each test has a process of its own, so its declarations meet no other test's.

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "platform/nocvp.h"
#include "platform/plan/keys/keys.h"
#include "tests/support/workspace.h"

namespace nocvp::test {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

struct TrialParameters {
  enum class Mode : std::uint8_t { kSlow, kFast };

  std::uint8_t depth = 4;
  double share = 0.5;
  Mode mode = Mode::kSlow;
  std::string title;
  std::string table;
};

void declare_trial_keys(KeyDeclarer& keys) {
  auto& trial = keys.parameters<TrialParameters>();
  keys.whole({"trial.depth", "flits", "A depth"}, trial.depth, 1, 1000);
  keys.real({"trial.share", "", "A share"}, trial.share, 0, 1);
  keys.choice({"trial.mode", "", "A mode"}, trial.mode, {"slow", "fast"});
  keys.text({"trial.title", "", "A title"}, trial.title);
  keys.file({"trial.table", "", "A file"}, trial.table);
}

Config config_with(const std::vector<std::string>& assignments) {
  return load_config({"", assignments, {}});
}

TEST(DeclaredKeys, EachKindIsReadCheckedAndStored) {
  add_keys(declare_trial_keys);
  Workspace workspace;
  const std::string file = workspace.write(
      "deep/chip.yaml", "trial: {depth: 9, share: 25%, mode: FAST, title: 'a, b', table: t.csv}");
  const Config config = load_config({file, {}, {}});
  const std::filesystem::path table = workspace.path() / "deep/t.csv";
  const auto& trial = config.own<TrialParameters>();
  EXPECT_EQ(trial.depth, 9);
  EXPECT_EQ(trial.mode, TrialParameters::Mode::kFast);
  EXPECT_EQ(
      config_as_json(config)["trial"],
      Json({{"depth", 9}, {"share", 0.25}, {"mode", "fast"}, {"title", "a, b"}, {"table", table}}));
  const RunPlan plan = plan_run(config);
  EXPECT_THAT(plan.input_files, testing::Contains(table));
  EXPECT_THAT(plan.warnings, testing::IsEmpty());

  // The range ends where the field's type does.
  EXPECT_THAT([] { config_with({"trial.depth=256"}); },
              ThrowsMessage<InputError>(HasSubstr("1 to 255")));
  Config edited;
  edited.own<TrialParameters>().share = 2;
  EXPECT_THAT([&] { plan_run(edited); }, ThrowsMessage<InputError>(HasSubstr("trial.share")));
}

TEST(DeclaredKeys, CountAsReadIfAnotherComponentMakesTheirOwner) {
  TopologyRegistry::add(
      "wrapped", [](const Config& config) { return TopologyRegistry::make("tree", config); });
  EXPECT_THAT(plan_run(config_with({"network={topology: wrapped, tree_arity: 3}"})).warnings,
              testing::IsEmpty());
}

TEST(DeclaredKeys, EachUnreadOneGetsOneWarning) {
  for (const auto& [assignments, reason] : std::vector<std::pair<Words, std::string>>{
           {{"network.tree_arity=3"}, "unless network.topology is tree"},
           {{"network.routes=r.csv"}, "unless the routing is source or table"},
           {{"network.priority=fixed"}, "on the vc router"},
           {{"traffic.local_hops=2", "traffic.pattern=hotspot"}, "unless traffic.pattern is local"},
           {{"traffic.local_hops=2", "traffic.enabled=false"}, "while traffic.enabled is false"},
           {{"workload.stages=2"}, "without workload.kind"},
           {{"workload.stages=2", "workload.kind=memory"}, "unless workload.kind is distributor"},
           {{"capacity.service_cycles=2"}, "unless network.level is capacity"},
           {{"vni.buffer_bytes=64"}, "since vni.nodes names no PE"},
           {{"ni.interleave=true", "network.vcs=1"}, "with one VC"}}) {
    const std::string key = assignments[0].substr(0, assignments[0].find('='));
    EXPECT_THAT(plan_run(config_with(assignments)).warnings,
                testing::ElementsAre(testing::StartsWith(
                    fmt::format("--set {}: {} has no effect {}", assignments[0], key, reason))));
  }
}

TEST(DeclaredKeys, AMistakeInADeclarationIsNamed) {
  static std::string name;
  static unsigned most = 0;
  add_keys(declare_trial_keys);
  add_keys(+[](KeyDeclarer& keys) {
    keys.whole({name, "", "A depth"}, keys.parameters<TrialParameters>().depth, 1, most);
  });
  for (const auto& [given, cause] : {std::pair{"depth", "SECTION.NAME"},
                                     {"Trial.Depth", "SECTION.NAME"},
                                     {"seed.depth", "SECTION.NAME"},
                                     {"traffic.rate", "nocvp has already"},
                                     {"trial.depth", "different types, ranges or values"}}) {
    name = given;
    most = 8;
    EXPECT_THAT([] { plan_run({}); }, ThrowsMessage<std::logic_error>(HasSubstr(cause))) << given;
  }
  most = 255;
  EXPECT_EQ(config_with({"trial.depth=7"}).own<TrialParameters>().depth, 7);
}

TEST(DeclaredStatistics, TwoOfOneNameMustAgree) {
  const DeclaredStatistic first{StatisticKind::kMean, "waits", "cycles", "Waits"};
  const DeclaredStatistic again{StatisticKind::kMean, "waits", "cycles", "Waits"};
  EXPECT_EQ(declared_statistics().size(), 1);
  const DeclaredStatistic other{StatisticKind::kCounter, "waits", "cycles", "Waits"};
  EXPECT_THAT([] { plan_run({}); }, ThrowsMessage<std::logic_error>(HasSubstr("named 'waits'")));
}

TEST(DeclaredStatistics, AHistogramWidensItsBins) {
  StatisticSamples samples(StatisticKind::kHistogram);
  for (unsigned sample = 0; sample < 1000; ++sample) {
    samples.add(sample);
  }
  EXPECT_EQ(samples.bin_width(), 4);
  EXPECT_EQ(samples.bins(), std::vector<std::uint64_t>(250, 4));
  EXPECT_EQ(samples.sum(), 999 * 1000 / 2);
  EXPECT_EQ(samples.max(), 999);
}

// It counts every cycle, so a statistic must come to the length of the window.
TEST(DeclaredStatistics, CoverTheMeasuredWindow) {
  struct Ticker final : Clocked {
    Ticker(Fabric& fabric, const DeclaredStatistic& statistic)
        : Clocked(fabric.clock, Phase::kNetwork), cycles(fabric.statistics[statistic]) {}
    bool step(Cycle now) override {
      cycles.add(static_cast<double>(raw(now)));
      return true;
    }
    StatisticSamples& cycles;
  };
  const DeclaredStatistic cycle{StatisticKind::kMean, "cycle", "", "Cycle"};
  Platform platform(config_with({"run={warmup_cycles: 100, cycles: 51}"}));
  const Ticker ticker(platform.fabric(), cycle);
  RunOptions options;
  options.writes_files = false;
  const RunResult result = platform.run(options);
  EXPECT_EQ(result.metrics.declared.find("cycle")->count(), 51);
  EXPECT_EQ(main_figure(cycle, *result.metrics.declared.find("cycle")), 125);
}

}  // namespace
}  // namespace nocvp::test
