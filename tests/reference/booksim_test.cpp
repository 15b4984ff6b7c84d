#include <gtest/gtest.h>

#include "tests/support/workspace.h"

namespace nocvp::test {
namespace {

class BookSimRow : public testing::TestWithParam<Row> {};

TEST_P(BookSimRow, Holds) {
  const Row& row = GetParam();
  const Simulation run = Workspace().simulate(
      set({"network.topology=" + row.at("topology"), "network.size=" + row.at("size"),
           "network.vcs=" + row.at("vcs"), "network.buffer_flits=" + row.at("buffer_flits"),
           "traffic.pattern=" + row.at("pattern"), "traffic.packet_flits=" + row.at("packet_flits"),
           "traffic.rate=" + row.at("rate"), "traffic.include_self=true", "run.warmup_cycles=10000",
           "run.cycles=40000"}));
  EXPECT_EQ(run.status, 0);
  const double accepted = std::stod(row.at("accepted"));
  EXPECT_NEAR(run.summary["throughput"]["accepted"], accepted, 0.04 * accepted);
  if (row.at("mean_latency").empty()) {
    EXPECT_EQ(run.summary["status"], "saturated");
    EXPECT_TRUE(run.summary["latency_cycles"]["mean"].is_null());
    return;
  }
  const double latency = std::stod(row.at("mean_latency"));
  const double routers = std::stod(row.at("mean_routers"));
  EXPECT_EQ(run.summary["status"], "ok");
  EXPECT_NEAR(run.summary["latency_cycles"]["mean"], latency, 0.03 * latency);
  EXPECT_NEAR(run.summary["routers_per_packet"], routers, 0.03 * routers);
}

INSTANTIATE_TEST_SUITE_P(
    Reference, BookSimRow,
    testing::ValuesIn(read_table(source_file("tests/reference/vc-router.csv"))),
    [](const auto& row) {
      return row.param.at("pattern") + "_line_" + std::to_string(row.index + 2);
    });

class BookSimFeature : public testing::TestWithParam<Row> {};

// `spread` is the share by which BookSim's two seeds differed.
TEST_P(BookSimFeature, Holds) {
  const Row& row = GetParam();
  Workspace workspace;
  const Simulation run = workspace.simulate({workspace.write("net.cfg", row.at("settings"))});
  ASSERT_EQ(run.status, 0) << run.err;
  if (row.at("mean_latency").empty()) {
    EXPECT_NEAR(run.summary["throughput"]["accepted"], row.real("accepted"),
                (0.04 + row.real("spread")) * row.real("accepted"));
  } else {
    ASSERT_EQ(run.summary["status"], "ok");
    EXPECT_NEAR(run.summary["latency_cycles"]["mean"], row.real("mean_latency"),
                (0.03 + row.real("spread")) * row.real("mean_latency"));
  }
}

INSTANTIATE_TEST_SUITE_P(
    Reference, BookSimFeature,
    testing::ValuesIn(read_table(source_file("tests/reference/booksim-features.csv"))),
    [](const auto& row) {
      return row.param.at("feature") + "_line_" + std::to_string(row.index + 2);
    });

}  // namespace
}  // namespace nocvp::test
