// A configuration that nocvp stores or hands on must mean what the user gave.

#include <gmock/gmock.h>

#include "tests/support/workspace.h"

namespace nocvp::test {
namespace {

using testing::HasSubstr;
using testing::Not;

class StoredConfig : public testing::Test, public Workspace {
 protected:
  // The keys of a custom graph whose routers form a line.
  Words line_of(unsigned routers) {
    std::string rows = "from,to\n";
    for (unsigned router = 1; router < routers; ++router) {
      rows += std::to_string(router - 1) + "," + std::to_string(router) + "\n";
    }
    return set({"network={topology: custom, graph: " + write("line.csv", rows) + "}"});
  }
  nlohmann::json json_of(const std::string& name) {
    return nlohmann::json::parse(read_file(path() / name));
  }
};

// With 16 nodes, the default size would fit, and would turn the row into a square.
TEST_F(StoredConfig, ASweepOfACustomGraphGivesWhatARunGives) {
  for (const unsigned routers : {5, 16}) {
    const Words keys =
        line_of(routers) + set({"traffic={pattern: tornado, rate: 0.02}", "run.cycles=500"});
    const nlohmann::json alone = simulate(keys).results();
    ASSERT_EQ(nocvp(Words{"sweep", "--vary", "seed=1", "--out", "swept"} + keys).status, 0);
    const Row row = read_table(path() / "swept/sweep.csv").at(0);
    ASSERT_EQ(row.at("status"), "ok");
    EXPECT_NEAR(row.real("latency_mean"), alone["latency_cycles"]["mean"], 1e-3);
    EXPECT_EQ(
        simulate({write("again.json", json_of("swept/sweep.json")["config"].dump())}).results(),
        alone);
  }
}

TEST_F(StoredConfig, ACounterexampleOfACustomGraphReplays) {
  nocvp(Words{"verify", "--out", "verdict"} + line_of(3) +
        set({"verify={packets: 1, sources: 0, latency_cycles: 3}"}));
  EXPECT_EQ(simulate({"verdict/counterexample.yaml"}).summary["status"], "violated");
  nocvp({"verify", write("again.json", json_of("verdict/verify.json")["config"].dump()), "--out",
         "again"});
  EXPECT_EQ(json_of("again/verify.json")["property"], "latency");
}

TEST_F(StoredConfig, TheDistributorOnACustomGraphHasAPeForEachNode) {
  nocvp(Words{"verify", "--out", "verdict"} + line_of(3) +
        set({"verify={subject: distributor, packets: 2}"}));
  EXPECT_EQ(json_of("verdict/verify.json")["pe_utilisation"].size(), 3);
}

TEST_F(StoredConfig, TheDefaultSizeThatTheFirstReleaseStoredGivesWayToTheGraph) {
  const Words keys = line_of(5) + set({"run.cycles=300"});
  const Simulation first = simulate(keys);
  nlohmann::json config = first.summary["config"];
  config["network"]["size"] = "4x4";
  const std::string file = write("old.json", config.dump());
  EXPECT_EQ(simulate({file}).results(), first.results());
  for (const Words& given : {keys, Words{file}}) {
    EXPECT_THAT(nocvp(Words{"run"} + given + set({"network.size=4x4"})).err,
                HasSubstr("leave the key out"));
  }
}

TEST_F(StoredConfig, TrafficBesideFirmwareStaysOffOrOn) {
  for (const Words& traffic : {Words{}, set({"traffic.rate=0.1"})}) {
    const Words keys =
        Words{"--firmware", "0=" + firmware("hello")} + set({"network.size=2x2"}) + traffic;
    nocvp(Words{"sweep", "--vary", "seed=1", "--out", "swept"} + keys);
    const Simulation again =
        simulate({write("again.json", json_of("swept/sweep.json")["config"].dump())});
    EXPECT_EQ(again.summary["config"]["traffic"]["enabled"], !traffic.empty());
    EXPECT_EQ(again.results(), simulate(keys).results());
  }
}

TEST_F(StoredConfig, ARateThatNobodyGaveGetsNoWarning) {
  const std::string table = write("flows.csv", "src,dst,packet_rate\n0,1,0.01\n");
  const Simulation first =
      simulate(set({"traffic={pattern: table, table: " + table + "}", "run.cycles=100"}));
  const std::string file = write("again.json", first.summary["config"].dump());
  EXPECT_THAT(simulate({file}).err, Not(HasSubstr("traffic.rate")));
  EXPECT_THAT(simulate(Words{file} + set({"traffic.rate=0.1"})).err, HasSubstr("traffic.rate"));
}

}  // namespace
}  // namespace nocvp::test
