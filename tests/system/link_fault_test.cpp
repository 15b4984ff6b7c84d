#include <fmt/format.h>
#include <gmock/gmock.h>

#include <cmath>
#include <set>

#include "tests/support/vcd_reader.h"
#include "tests/support/workspace.h"

namespace nocvp::test {
namespace {

// On the default mesh: payload, three marks, VC, destination, sequence number and CRC.
constexpr unsigned kUnprotectedWires = 32 + 3 + 1 + 4;
constexpr unsigned kProtectedWires = kUnprotectedWires + 2 + 16;

std::vector<Row> events(const Simulation& run, const std::string& name) {
  std::vector<Row> rows = run.table("flits.csv");
  rows.erase(std::remove_if(rows.begin(), rows.end(),
                            [&](const Row& row) { return row.at("event") != name; }),
             rows.end());
  return rows;
}

void expect_share(double hits, double trials, double probability) {
  EXPECT_NEAR(hits / trials, probability, 4 * std::sqrt(probability * (1 - probability) / trials));
}

TEST(FaultyLink, WithNoErrorKeepsEveryCycle) {
  Workspace workspace;
  for (const Words& network :
       {set({"traffic.rate=0.45", "run.cycles=2000"}), Words{"--firmware", firmware("matmul")},
        set({"links.latency_cycles=7",
             "network={credit_cycles: 0, switch_traversal_cycles: 0, vcs: 3}"})}) {
    const Simulation plain = workspace.simulate(network + Words{"--flits"});
    for (const std::string protection : {"retransmit", "none"}) {
      const Simulation run =
          workspace.simulate(network + Words{"--flits"} +
                             set({"links.bit_error_rate=1e-30", "links.protection=" + protection}));
      EXPECT_GT(run.summary["links"]["transfers"], 0);
      EXPECT_EQ(run.summary["cycles"], plain.summary["cycles"]);
      EXPECT_TRUE(run.file("flits.csv") == plain.file("flits.csv"));
    }
  }
}

TEST(Noise, HitsTheShareOfTransfersThatTheFormulaGives) {
  Workspace workspace;
  for (const auto& [rate, bits] : {std::pair(1e-4, 32U), {3e-3, 32U}, {5e-4, 256U}}) {
    const nlohmann::json summary =
        workspace
            .simulate(set({fmt::format("links={{bit_error_rate: {}, fail_stop_errors: 0}}", rate),
                           fmt::format("network.flit_bits={}", bits), "run.cycles=100000"}))
            .summary;
    const unsigned wires = kProtectedWires - 32 + bits;
    EXPECT_EQ(summary["by_link"][0]["wires"], wires);
    expect_share(summary["links"]["faulty_transfers"], summary["links"]["transfers"],
                 1 - std::pow(1 - rate, wires));
    EXPECT_GT(summary["links"]["faulty_feedback"], 0);
    EXPECT_EQ(summary["packets"]["delivered"], summary["packets"]["offered"]);
    EXPECT_EQ(summary["packets"]["corrupted"], 0);
  }
}

// The head wins router 0's switch in cycle 4, and is on the wires in cycle 6.
TEST(Retransmission, CostsTwiceTheLatency) {
  Workspace workspace;
  for (const unsigned latency : {1, 2, 9}) {
    const Words link = Words{"--flits"} + set({fmt::format("links.latency_cycles={}", latency)});
    const Simulation clean = workspace.replay("0,0,2,4\n", link);
    const Simulation hit = workspace.replay(
        "0,0,2,4\n",
        link +
            set({"faults=[{cycle: 6, until: 7, link: [0, 1], kind: noise, bit_error_rate: 0.5}]"}));
    EXPECT_EQ(hit.table("packets.csv").at(0).number("tail_out"),
              clean.table("packets.csv").at(0).number("tail_out") + 2UL * latency);
    EXPECT_EQ(hit.summary["links"]["faulty_transfers"], 1);
    const std::vector<Row> replayed = events(hit, "retransmit");
    ASSERT_EQ(replayed.size(), std::min(4U, 2 * latency));
    EXPECT_EQ(hit.summary["links"]["retransmissions"], replayed.size());
    for (unsigned flit = 0; flit < replayed.size(); ++flit) {
      EXPECT_EQ(replayed[flit].number("flit"), flit);
      EXPECT_EQ(replayed[flit].number("cycle"), 6 + 2 * latency + flit);
    }
  }
}

// The lone flit's acknowledgement is on the wires in cycle 7, and its credit in cycle 10.
TEST(Retransmission, RecoversFromLostAcknowledgementsAndCredits) {
  Workspace workspace;
  const Simulation run = workspace.replay(
      "0,0,1,1\n100,0,1,1\n",
      Words{"--flits"} + set({"network={vcs: 1, buffer_flits: 1}",
                              "faults=[{cycle: 7, until: 20, link: [0, 1], kind: dead}]"}));
  EXPECT_EQ(events(run, "feedback_error").size(), 20 - 7);
  EXPECT_EQ(events(run, "eject").size(), 2);
  EXPECT_EQ(run.summary["latency_cycles"]["max"], 5 * 2 + 1 + 1);
  EXPECT_TRUE(run.summary["links"]["stopped"].empty());
  EXPECT_EQ(run.summary["host"]["credits_audited"], true);
}

TEST(Crc, WhatItMissesIsDeliveredAsCorrupted) {
  Workspace workspace;
  const Simulation run = workspace.simulate(
      Words{"--flits"} + set({"links={crc: crc8, bit_error_rate: 0.03, fail_stop_errors: 0}",
                              "run.cycles=50000", "traffic={rate: 0.02, packet_flits: 1}",
                              "network.size=2x1", "run.warmup_cycles=0", "network.flit_bits=64"}));
  std::set<std::string> hit;
  for (const Row& row : events(run, "corrupt")) {
    hit.insert(row.at("packet"));
  }
  ASSERT_GT(hit.size(), 5);
  for (const Row& packet : run.table("packets.csv")) {
    if (packet.at("status") != "in_flight") {
      EXPECT_EQ(packet.at("status"), hit.count(packet.at("id")) != 0 ? "corrupted" : "delivered");
    }
  }
}

TEST(NoProtection, DropsHitHeadersAndCorruptsHitBodies) {
  constexpr double kRate = 2e-3;
  const nlohmann::json summary =
      Workspace()
          .simulate(set({"links={protection: none, bit_error_rate: 2e-3}", "network.size=16x1",
                         "traffic={pattern: neighbor, node_rates: {15: 0}}", "run.cycles=50000"}))
          .summary;
  const nlohmann::json& packets = summary["packets"];
  expect_share(packets["dropped"], packets["offered"], 1 - std::pow(1 - kRate, kUnprotectedWires));
  expect_share(packets["corrupted"], packets["delivered"],
               1 - std::pow(1 - kRate, 3 * kUnprotectedWires));
  EXPECT_EQ(summary["drops"]["header_hit"], packets["dropped"]);
  EXPECT_EQ(summary["links"]["retransmissions"], 0);
}

Simulation stream_over_stuck_wires(Workspace& workspace, const std::string& links, unsigned stuck) {
  Words faults;
  for (unsigned wire = 0; wire < stuck; ++wire) {
    faults.push_back(
        fmt::format("{{link: [0, 1], one_way: true, kind: stuck_wire, wire: {}, value: {}}}",
                    3 + wire, wire % 2));
  }
  return workspace.replay(
      "0,0,1,100\n5000,0,1,1000\n",
      Words{"--flits"} + set({"links=" + links, "network.buffer_flits=256",
                              fmt::format("faults=[{}]", fmt::join(faults, ", "))}));
}

std::uint64_t stream_cycles(const Simulation& run) {
  const Row packet = run.table("packets.csv").at(1);
  return packet.number("tail_out") - packet.number("head_out");
}

TEST(Reconfiguration, MovesStuckWiresToSparesAtNoLastingCost) {
  Workspace workspace;
  for (const std::string latency : {"1", "100"}) {
    const Simulation run =
        stream_over_stuck_wires(workspace, "{spare_wires: 2, latency_cycles: " + latency + "}", 2);
    EXPECT_EQ(run.summary["packets"]["delivered"], 2);
    EXPECT_EQ(run.summary["by_link"][0]["spares_used"], 2);
    EXPECT_EQ(events(run, "wire_test").at(0).at("cycle"),
              events(run, "error").at(32 / 4 - 1).at("cycle"));
    EXPECT_LT(events(run, "error").back().number("cycle"),
              events(run, "spare_wire").at(0).number("cycle"));
    EXPECT_EQ(stream_cycles(run), 999);
  }
}

TEST(Reconfiguration, WithNoSpareLeftHalvesTheWidthOrStops) {
  Workspace workspace;
  const Simulation halved =
      stream_over_stuck_wires(workspace, "{spare_wires: 1, half_width: true}", 2);
  EXPECT_EQ(halved.summary["by_link"][0]["half_width"], true);
  EXPECT_EQ(events(halved, "half_width").size(), 1);
  // The head's two cycles in the last router's pipeline are made up by the flits behind it.
  EXPECT_EQ(stream_cycles(halved), 2 * 999 - 2);
  const Simulation stopped = stream_over_stuck_wires(workspace, "{spare_wires: 1}", 2);
  EXPECT_EQ(stopped.summary["links"]["stopped"], nlohmann::json::parse("[[0, 1]]"));
  EXPECT_EQ(stopped.table("packets.csv").at(1).at("routers"), "4");
}

TEST(Reconfiguration, TestsThatMendNothingDoNotPutOffTheStop) {
  Workspace workspace;
  for (const std::string links : {"latency_cycles: 23", "latency_cycles: 1024", "test_errors: 1",
                                  "fail_stop_window_cycles: 48"}) {
    const Simulation run = stream_over_stuck_wires(workspace, "{spare_wires: 1, " + links + "}", 2);
    EXPECT_EQ(run.summary["status"], "ok") << links;
    EXPECT_EQ(run.summary["links"]["stopped"].size(), 1) << links;
  }
}

TEST(FailStop, ComesFromErrorsAndNotFromTheSchedule) {
  Workspace workspace;
  const Words dead = Words{"--flits"} + set({"faults=[{cycle: 0, link: [1, 0], kind: dead}]"});
  EXPECT_TRUE(workspace.replay("0,4,5,4\n9000,4,5,4\n", dead).summary["links"]["stopped"].empty());
  for (const auto& [errors, latency] : {std::pair(32U, 1U), {5U, 1U}, {32U, 60U}}) {
    // The flit is on the wires in cycle 1006. From a round trip later the feedback fails in each
    // cycle.
    const Simulation run = workspace.replay(
        "1000,0,1,1\n3000,1,0,1\n",
        dead + set({fmt::format("links={{fail_stop_errors: {}, latency_cycles: {}}}", errors,
                                latency)}));
    const std::vector<Row> stops = events(run, "link_stop");
    ASSERT_EQ(stops.size(), 2);
    EXPECT_EQ(stops[0].number("cycle"), 1006 + 2 * latency - 1 + errors - 1);
    EXPECT_EQ(stops[1].number("cycle"), stops[0].number("cycle") + latency);
    EXPECT_EQ(stops[1].at("port"), "west");
    EXPECT_EQ(run.table("packets.csv").at(0).at("reason"), "link_stopped");
    EXPECT_EQ(run.table("packets.csv").at(1).at("status"), "delivered");
  }
}

TEST(FailStop, EndsACutWormAndAccountsForEachFlit) {
  Workspace workspace;
  const Simulation run =
      workspace.replay("0,0,3,200\n0,1,3,200\n",
                       Words{"--flits"} + set({"faults=[{cycle: 50, link: [1, 2], kind: dead}, "
                                               "{cycle: 52, link: [2, 3], kind: dead}]"}));
  EXPECT_EQ(run.summary["drops"]["link_stopped"], 2);
  EXPECT_EQ(run.summary["host"]["credits_audited"], true);
  std::set<Words> ended;
  for (const std::string end : {"eject", "drop"}) {
    for (const Row& row : events(run, end)) {
      EXPECT_TRUE(ended.insert({row.at("packet"), row.at("flit")}).second);
    }
  }
  EXPECT_EQ(ended.size(), 400);
  EXPECT_THAT(workspace.nocvp({"trace", run.folder, "--packet", "0"}).out,
              testing::HasSubstr("dropped (link_stopped)"));
  EXPECT_THAT(workspace.nocvp({"trace", run.folder}).out, testing::HasSubstr("link_stop: 4"));
}

TEST(FailStop, ShowsInTheWaveform) {
  Workspace workspace;
  const Simulation run = workspace.replay(
      "0,0,1,1\n500,0,1,1\n", Words{"--vcd"} + set({"faults=[{link: [0, 1], kind: dead}]"}));
  const VcdReader vcd(run.file("waves.vcd"));
  const auto state = [&](unsigned cycle) {
    return fmt::format("{} ", vcd.at("chip.tile_0.link_east.state", cycle));
  };
  const std::string words = run.file("waves-link.txt");
  EXPECT_THAT(words, testing::HasSubstr(state(6) + "send"));
  EXPECT_THAT(words, testing::HasSubstr(state(7) + "wait_ack"));
  EXPECT_THAT(words, testing::HasSubstr(state(8) + "replay"));
  EXPECT_THAT(words, testing::HasSubstr(state(38) + "stopped"));
  EXPECT_EQ(vcd.at("chip.tile_0.link_east.crc_error", 6), 1);
  EXPECT_EQ(vcd.at("chip.tile_0.link_east.feedback_errors", 38), 32);
  EXPECT_EQ(vcd.at("chip.tile_0.link_east.feedback_errors", 7 + 256), 31);
  EXPECT_EQ(vcd.at("chip.network.routing.state", 39 + 63), 1);
  EXPECT_EQ(vcd.at("chip.network.routing.state", 39 + 64), 2);
}

TEST(RandomFaults, AreDrawnFromTheSeedAndLeaveTheTrafficAlone) {
  Workspace workspace;
  const Words drawn = set({"faults=[{cycle: [2000, 4000], link: random, count: 3, kind: dead}]"});
  const Simulation run = workspace.simulate(drawn);
  ASSERT_EQ(run.summary["faults"].size(), 3);
  EXPECT_EQ(run.summary["links"]["stopped"].size(), 3);
  EXPECT_NE(workspace.simulate(drawn + set({"seed=2"})).summary["faults"], run.summary["faults"]);
  EXPECT_EQ(workspace.simulate({}).summary["packets"]["offered"],
            run.summary["packets"]["offered"]);
  EXPECT_EQ(workspace.simulate(set({"faults=" + run.summary["faults"].dump()})).results(),
            run.results());
  EXPECT_EQ(
      workspace.simulate({workspace.write("again.json", run.summary["config"].dump())}).results(),
      run.results());
}

}  // namespace
}  // namespace nocvp::test
