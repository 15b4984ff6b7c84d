#include <fmt/format.h>
#include <gmock/gmock.h>

#include "tests/support/workspace.h"

namespace nocvp::test {
namespace {

std::uint64_t latency_of(const Row& packet) {
  return packet.number("tail_out") - packet.number("created");
}

unsigned routers_between(unsigned from, unsigned to, unsigned width) {
  const auto apart = [](unsigned a, unsigned b) { return std::max(a, b) - std::min(a, b); };
  return apart(from % width, to % width) + apart(from / width, to / width) + 1;
}

TEST(LonePacket, Takes5RPlusLPlus1CyclesBetweenAllPairs) {
  for (const auto& [width, height] : {std::pair(1U, 1U), {1U, 4U}, {5U, 1U}, {3U, 5U}}) {
    const unsigned nodes = width * height;
    std::string rows;
    for (unsigned pair = 0; pair < nodes * nodes; ++pair) {
      rows += fmt::format("{},{},{},{}\n", pair * 200, pair / nodes, pair % nodes, 1 + pair % 40);
    }
    Workspace workspace;
    const auto packets = workspace
                             .replay(rows, set({fmt::format("network.size={}x{}", width, height),
                                                "network.buffer_flits=5"}))
                             .table("packets.csv");
    ASSERT_EQ(packets.size(), nodes * nodes);
    for (const Row& packet : packets) {
      const unsigned routers = routers_between(packet.number("src"), packet.number("dst"), width);
      EXPECT_EQ(packet.number("routers"), routers);
      EXPECT_EQ(packet.number("head_in"), packet.number("created") + 2);
      EXPECT_EQ(packet.number("head_out"), packet.number("head_in") + 5UL * routers);
      EXPECT_EQ(latency_of(packet), 5UL * routers + packet.number("flits") + 1);
    }
  }
}

TEST(LonePacket, KeepsItsTimeAcrossAndAfterCycle2To32) {
  Workspace workspace;
  const Simulation run = workspace.replay("4294967280,0,15,4\n1099511627776,15,0,65535\n",
                                          set({"run.max_cycles=1e13"}));
  const auto packets = run.table("packets.csv");
  EXPECT_EQ(packets.at(0).number("tail_out"), 4294967280 + 5UL * 7 + 4 + 1);
  EXPECT_EQ(packets.at(1).number("tail_out"), 1099511627776 + 5UL * 7 + 65535 + 1);
  EXPECT_EQ(run.summary["cycles"], packets.at(1).number("tail_out") + 1);
}

TEST(LonePacket, FollowsEachStageDelayAndTheLinkLatency) {
  Workspace workspace;
  for (unsigned choice = 0; choice < 3 * 3 * 2 * 2 * 2; ++choice) {
    const unsigned route = choice % 3;
    const unsigned vc = choice / 3 % 3;
    const unsigned allocation = 1 + choice / 9 % 2;
    const unsigned traversal = choice / 18 % 2 * 3;
    const unsigned link = 1 + choice / 36 * 6;
    const Simulation run = workspace.replay(
        "3,0,6,4\n", set({fmt::format("network={{route_cycles: {}, vc_allocation_cycles: {}, "
                                      "switch_allocation_cycles: {}, "
                                      "switch_traversal_cycles: {}}}",
                                      route, vc, allocation, traversal),
                          fmt::format("links.latency_cycles={}", link)}));
    // Two cycles into the first router, four routers, three links, one cycle out, three more flits.
    EXPECT_EQ(latency_of(run.table("packets.csv").at(0)),
              2 + 4 * (route + vc + allocation + traversal) + 3 * link + 1 + 3)
        << choice;
  }
}

// With one slot, a flit leaves only when the credit of the one before is back: three cycles for the
// flit to reach the next router, then the credit's delay and the link.
TEST(LonePacket, IsPacedByTheCreditLoop) {
  Workspace workspace;
  for (const unsigned credit_cycles : {1, 4}) {
    const Words keys =
        set({"network.buffer_flits=1", fmt::format("network.credit_cycles={}", credit_cycles)});
    const auto packets = workspace.replay("0,0,3,10\n1000,0,3,30\n", keys).table("packets.csv");
    EXPECT_EQ(latency_of(packets.at(1)) - latency_of(packets.at(0)), 20 * (3 + credit_cycles + 1));
  }
}

TEST(FlitTrace, ShowsEachFlitAtEachHopInItsCycle) {
  Workspace workspace;
  EXPECT_EQ(workspace.replay("10,0,5,2\n", {"--flits"}).file("flits.csv"),
            "cycle,event,packet,flit,node,port,vc\n"
            "10,inject,0,0,0,local,0\n11,inject,0,1,0,local,0\n"
            "14,hop,0,0,0,east,0\n15,hop,0,1,0,east,0\n"
            "19,hop,0,0,1,north,0\n20,hop,0,1,1,north,0\n"
            "24,hop,0,0,5,local,0\n25,hop,0,1,5,local,0\n"
            "27,eject,0,0,5,local,0\n28,eject,0,1,5,local,0\n");
}

TEST(Metrics, OfALonePacketFollowFromTheirDefinitions) {
  Workspace workspace;
  const nlohmann::json summary = workspace.replay("0,0,1,4\n", set({"network.size=2x1"})).summary;
  const double cycles = 5 * 2 + 4 + 1 + 1;
  EXPECT_EQ(summary["cycles"], cycles);
  EXPECT_EQ(summary["hop_count"], 3);
  EXPECT_DOUBLE_EQ(summary["throughput"]["accepted"], 4 / (2 * cycles));
  // Three of the six links carry four flits. Each flit rests two cycles in each of two routers,
  // which have two inputs with 16 slots.
  EXPECT_DOUBLE_EQ(summary["link_utilisation"], 3 * 4 / (6 * cycles));
  EXPECT_DOUBLE_EQ(summary["buffer_utilisation"], 4 * 2 * 2 / (4 * 16 * cycles));
  EXPECT_EQ(summary["by_node"][0]["latency_cycles"], 15);
  EXPECT_DOUBLE_EQ(summary["by_node"][0]["link_utilisation"], 2 * 4 / (3 * cycles));
  EXPECT_DOUBLE_EQ(summary["by_node"][1]["accepted"], 4 / cycles);
  EXPECT_TRUE(summary["by_node"][1]["latency_cycles"].is_null());
  const nlohmann::json& link = summary["by_link"][0];
  EXPECT_EQ(link["to"], 1);
  EXPECT_DOUBLE_EQ(link["utilisation"], 4 / cycles);
  EXPECT_DOUBLE_EQ(link["buffer_utilisation"], 4 * 2 / (16 * cycles));
}

// With one VC, packet 0 holds router 1's east output from cycle 3, and its tail wins the switch in
// cycle 23. Packet 1 is there from cycle 7, so it could have left in 9. It gets the VC in 24.
TEST(TraceCommand, ShowsWhereAPacketWaitedAndForWhom) {
  Workspace workspace;
  const Simulation run =
      workspace.replay("0,1,2,20\n0,0,2,2\n", Words{"--flits"} + set({"network.vcs=1"}));
  const ProcessResult journey = workspace.nocvp({"trace", run.folder, "--packet", "1"});
  EXPECT_EQ(journey.status, 0);
  EXPECT_THAT(journey.out, testing::ContainsRegex("router 0 +2 +4 +0 +5 +east +0\n"
                                                  "router 1 +7 +25 +16 +26 +east +0 +0\n"));
  EXPECT_THAT(journey.out, testing::HasSubstr(": 18 unhindered"));
  const ProcessResult statistics = workspace.nocvp({"trace", run.folder});
  EXPECT_THAT(statistics.out, testing::HasSubstr("router 1 east: 22 flits"));
  EXPECT_THAT(statistics.out, testing::HasSubstr("2 delivered"));
  EXPECT_EQ(workspace.nocvp({"trace", run.folder, "--packet", "2"}).status, 2);
  EXPECT_EQ(workspace.nocvp({"trace", workspace.simulate({}).folder}).status, 2);
}

}  // namespace
}  // namespace nocvp::test
