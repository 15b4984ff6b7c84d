#include <fmt/format.h>
#include <gmock/gmock.h>

#include "tests/support/dice.h"
#include "tests/support/vcd_reader.h"

namespace nocvp::test {
namespace {

using testing::HasSubstr;

class Verify : public testing::Test, public Workspace {
 protected:
  Simulation verify(const std::string& name, const Words& keys = {}) {
    const std::filesystem::path out = path() / "verdict";
    const ProcessResult process = nocvp(
        Words{"verify", source_file("configs/verify/" + name + ".yaml"), "--out", out} + set(keys));
    return {process, out,
            process.status == 2 ? nlohmann::json()
                                : nlohmann::json::parse(read_file(out / "verify.json"))};
  }
};

// Each place of the front, with each sequence of up to 8 payloads of 3 kinds.
TEST_F(Verify, TheBufferHasAsManyStatesAsTheFormula) {
  EXPECT_EQ(verify("buffer").summary["states"], 8 * (19683 - 1) / 2);
  const Simulation small = verify("buffer", {"network.buffer_flits=2", "verify.payloads=1"});
  EXPECT_EQ(small.summary["states"], 2 * 3);
  EXPECT_EQ(small.summary["occupancy"]["most"], 2);
  EXPECT_THAT(run_process({NOCVP_DOT, "-Tplain", small.folder / "states.dot"}, path()).out,
              HasSubstr("node 5"));
}

// A stall makes a packet older and leaves it in the same place.
TEST_F(Verify, TimeStampsTellStatesApartAndChangeNoLatency) {
  const Words stalling{"verify={sources: 0, stall_cycles: 2}"};
  const nlohmann::json plain = verify("ring-dateline", stalling).summary;
  const nlohmann::json stamped =
      verify("ring-dateline", stalling + Words{"verify.time_stamps=true"}).summary;
  EXPECT_EQ(stamped.at("verdict"), "proved");
  EXPECT_GT(stamped.at("states"), plain.at("states"));
  EXPECT_EQ(stamped.at("latency_cycles"), plain.at("latency_cycles"));
}

TEST_F(Verify, TheLinkDeliversOrStopsUnderAllErrors) {
  const Simulation link = verify("link");
  EXPECT_EQ(link.summary["verdict"], "proved");
  EXPECT_EQ(link.status, 0);
  EXPECT_THAT(link.file("worst.txt"), HasSubstr("an error hits the"));
}

TEST_F(Verify, ALinkThatNeverStopsNeedsABoundOnItsErrors) {
  const Words keys{"links.fail_stop_errors=0", "network.vcs=1"};
  const Simulation endless = verify("link", keys);
  EXPECT_EQ(endless.summary["property"], "delivery");
  EXPECT_THAT(nocvp({"run", endless.folder / "counterexample.yaml", "--out", "replay"}).out,
              HasSubstr("an error hits the flit"));
  EXPECT_EQ(VcdReader(read_file(path() / "replay/waves.vcd")).at("block.crc_error", 1), 1);
  EXPECT_EQ(verify("link", keys + Words{"verify.errors=3"}).summary["verdict"], "proved");
}

TEST_F(Verify, TheRingDeadlocksAndItsReplayDoesInTheSameCycle) {
  const Simulation ring = verify("ring-deadlock");
  EXPECT_EQ(ring.status, 1);
  EXPECT_EQ(ring.summary["property"], "deadlock");
  const Simulation replay = simulate({ring.folder / "counterexample.yaml", "--vcd"});
  EXPECT_EQ(replay.summary["status"], "deadlock");
  EXPECT_EQ(replay.summary["cycles"], ring.summary["cycle"].get<int>() + 1);
  EXPECT_THAT(ring.out, HasSubstr("VCs wait for each other"));
}

TEST_F(Verify, TheDatelineRingIsProved) {
  EXPECT_EQ(verify("ring-dateline").summary["verdict"], "proved");
}

TEST_F(Verify, TheMeshsWorstCaseIsReachedAndNeverExceeded) {
  const Simulation mesh = verify("mesh-2x2");
  ASSERT_EQ(mesh.summary["verdict"], "proved");
  const int worst = mesh.summary["latency_cycles"]["most"];
  EXPECT_EQ(mesh.summary["latency_cycles"]["least"], 1 * 2 + 1 + 2 + 2);  // docs/routers.md
  EXPECT_EQ(simulate({mesh.folder / "worst.yaml"}).summary["latency_cycles"]["max"], worst);
  Dice dice(1);
  for (unsigned run = 0; run < random_case_count(); ++run) {
    std::string rows;
    for (unsigned node = 0; node < 4; ++node) {
      rows +=
          fmt::format("{},{},{},2\n", dice.between(0, 4), node, (node + dice.between(1, 3)) % 4);
    }
    EXPECT_EQ(replay(rows, Words{source_file("configs/verify/mesh-2x2.yaml")} +
                               set({fmt::format("verify.latency_cycles={}", worst)}))
                  .status,
              0)
        << rows;
  }
}

TEST_F(Verify, WitnessesReplayStallsAndRandomSelections) {
  for (const char* const network :
       {"network={routing: west_first, buffer_flits: 1}",
        "network={router: hermes, buffer_flits: 3}",
        "network={router: floonoc, buffer_flits: 2, output_buffer_flits: 2}",
        "network.router=openpiton"}) {
    const Words keys{network,
                     "verify={sources: '0,1', destinations: 3, stall_cycles: 2, packet_flits: 4}"};
    const int worst = verify("mesh-2x2", keys).summary["latency_cycles"]["most"];
    const Simulation bounded =
        verify("mesh-2x2", keys + Words{fmt::format("verify.latency_cycles={}", worst - 1)});
    EXPECT_EQ(bounded.summary["property"], "latency");
    const Simulation replay = simulate({bounded.folder / "counterexample.yaml"});
    EXPECT_EQ(replay.summary["status"], "violated");
    EXPECT_THAT(replay.err, HasSubstr(fmt::format("a latency of {} cycles", worst)));
  }
}

TEST_F(Verify, TheDistributorsBusiestPathIsOneOfTheSimulator) {
  for (const std::string policy : {"round_robin", "adaptive"}) {
    const Simulation verdict =
        verify("distributor", {"workload.policy=" + policy, "verify.packets=5"});
    const nlohmann::json replayed =
        simulate({verdict.folder / "worst.yaml"}).summary["workload"]["pe_utilisation"];
    double most = 0;
    for (unsigned pe = 0; pe < 4; ++pe) {
      const nlohmann::json& range = verdict.summary["pe_utilisation"][pe];
      EXPECT_GE(replayed[pe], range["least"]);
      EXPECT_LE(replayed[pe], range["most"]);
      most = std::max(most, range["most"].get<double>());
    }
    EXPECT_DOUBLE_EQ(*std::max_element(replayed.begin(), replayed.end()), most) << policy;
  }
}

// The last of three packets that are created together waits for the other two.
TEST_F(Verify, TheWorstLatencyIncludesTheWaitAtTheSource) {
  const Words keys{"network.size=2x1", "verify={sources: 0, packets: 3, packet_flits: 4}"};
  const Simulation verdict = verify("mesh-2x2", keys);
  const nlohmann::json& worst = verdict.summary["latency_cycles"]["most"];
  EXPECT_EQ(replay("1,0,1,4\n1,0,1,4\n1,0,1,4\n",
                   Words{source_file("configs/verify/mesh-2x2.yaml")} + set(keys))
                .summary["latency_cycles"]["max"],
            worst);
  EXPECT_EQ(simulate({verdict.folder / "worst.yaml"}).summary["latency_cycles"]["max"], worst);
}

TEST_F(Verify, RefusesWhatItWouldNotCheck) {
  for (const auto& [name, key, named] :
       {std::tuple{"distributor", "verify.latency_cycles=1", "verify.latency_cycles"},
        {"buffer", "verify.latency_cycles=1", "verify.latency_cycles"},
        {"link", "network={level: hardware, router: hermes}", "network.level"},
        {"link", "network.flow_control=on_off", "credits"},
        {"distributor", "network={topology: one_way_ring, size: 4}", "can deadlock"},
        {"mesh-2x2", "verify={sources: 0, destinations: 0}", "no source has a node to send to"}}) {
    const Simulation run = verify(name, {key});
    EXPECT_EQ(run.status, 2) << key;
    EXPECT_THAT(run.err, HasSubstr(named));
  }
}

TEST_F(Verify, ABoundOnLatencyEndsAnEndlessSearch) {
  const Simulation run = verify("buffer", {"network={router: deflection, buffer_flits: 8}",
                                           "verify={subject: arbiter, payloads: 1, in_flight: 1, "
                                           "packet_flits: 1, latency_cycles: 50}"});
  EXPECT_EQ(run.summary["property"], "latency");
  EXPECT_EQ(simulate({run.folder / "counterexample.yaml"}).summary["status"], "violated");
}

TEST_F(Verify, TheReplayOfABlockBreaksTheSameProperty) {
  for (const auto& [key, words] :
       {std::pair{"verify.latency_cycles=3", "more than verify.latency_cycles"},
        {"links.fail_stop_errors=0", "never arrives"}}) {
    const ProcessResult replay =
        nocvp({"run", verify("link", {"network.vcs=1", key}).folder / "counterexample.yaml"});
    EXPECT_EQ(replay.status, 1);
    EXPECT_THAT(replay.err, HasSubstr(words));
  }
  const int worst = verify("link", {"network.vcs=1"}).summary["latency_cycles"]["most"];
  const Simulation tight =
      verify("link", {"network.vcs=1", fmt::format("verify.latency_cycles={}", worst)});
  EXPECT_EQ(nocvp({"run", tight.folder / "worst.yaml"}).status, 0);
}

TEST_F(Verify, ALimitIsNeverAProof) {
  for (const char* const limit : {"verify.memory_mib=2", "verify.seconds=0"}) {
    const Simulation run = verify("mesh-2x2", {limit});
    EXPECT_EQ(run.summary["verdict"], "incomplete");
    EXPECT_EQ(run.status, 1);
  }
  // The first state has 16^16 successors.
  for (const char* const limit : {"verify.memory_mib=8", "verify.seconds=0.1"}) {
    EXPECT_EQ(verify("mesh-2x2", {"network.size=4x4", limit}).summary["verdict"], "incomplete");
  }
  for (const char* const name : {"mesh-2x2", "distributor"}) {
    const Simulation endless = verify(name, {"verify.packets=0"});
    EXPECT_EQ(endless.status, 2);
    EXPECT_THAT(endless.err, HasSubstr("verify.packets"));
  }
}

TEST_F(Verify, GivesTheSameWithAnyThreads) {
  const Words command =
      Words{"verify", source_file("configs/verify/distributor.yaml")} + set({"verify.packets=5"});
  nocvp(command + Words{"-j", "1", "--out", "one"});
  nocvp(command + Words{"-j", "3", "--out", "three"});
  EXPECT_EQ(read_file(path() / "one/worst.yaml"), read_file(path() / "three/worst.yaml"));
}

}  // namespace
}  // namespace nocvp::test
