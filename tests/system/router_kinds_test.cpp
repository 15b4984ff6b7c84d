#include <fmt/format.h>
#include <gmock/gmock.h>

#include "tests/support/vcd_reader.h"
#include "tests/support/workspace.h"

namespace nocvp::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

TEST(Hermes, SendsAHeaderAndASizeFlitAndShowsItsStates) {
  Workspace workspace;
  const Simulation run =
      workspace.replay("10,0,6,5\n", Words{"--vcd", "--flits"} + set({"network.router=hermes"}));
  const VcdReader vcd(run.file("waves.vcd"));
  EXPECT_EQ(vcd.at("chip.tile_0.router.east.out_flit", 15), 2 << 8 | 1);
  EXPECT_EQ(vcd.at("chip.tile_0.router.east.out_flit", 16), 3);
  EXPECT_THAT(shown_states(run, "chip.tile_0.router.local.state", "hermes", 14, 15),
              ElementsAre("granted", "send"));
  EXPECT_THAT(shown_states(run, "chip.tile_0.router.local.state", "hermes", 22, 23),
              ElementsAre("recover", "idle"));
  EXPECT_THAT(workspace.nocvp({"trace", run.folder, "--packet", "0"}).out,
              HasSubstr("Latency 24 cycles: 24 unhindered, 0 in which the head waited"));
}

TEST(Hermes, RefusesRowsThatItsVhdlCannotCarry) {
  Workspace workspace;
  for (const auto& [row, message] :
       {std::pair{"0,1,1,3", "trace.csv:2: the hermes router has no path"},
        std::pair{"0,1,2,2", "trace.csv:2: a packet of the hermes router"}}) {
    const std::string trace =
        workspace.write("trace.csv", std::string("cycle,src,dst,flits\n") + row);
    EXPECT_THAT(
        workspace.nocvp(Words{"run"} + set({"network.router=hermes", "traffic.trace=" + trace}))
            .err,
        HasSubstr(message));
  }
}

TEST(RouterKinds, CarryTheMessagesOfFirmwareWithAndWithoutReliability) {
  for (const std::string router :
       {"hermes", "deflection", "deflection, flit_bits: 200",
        "floonoc, buffer_flits: 2, output_buffer_flits: 2", "openpiton, flit_bits: 64"}) {
    for (const char* reliable : {"ni.reliable=false", "ni.reliable=true"}) {
      const Words flags = Words{"--firmware", "0,15=" + firmware("messaging")} +
                          set({"network={router: " + router + "}", reliable, "traffic.rate=0.05"});
      const Simulation run = Workspace().simulate(flags);
      EXPECT_EQ(run.summary["status"], "ok") << router << run.err;
      EXPECT_EQ(Workspace()
                    .simulate(flags + set({"pe.sync=lockstep", "run.shuffle_steps=true"}))
                    .results(),
                run.results());
    }
  }
}

Words deflection(const std::string& keys) {
  return Words{"--flits", "--vcd"} + set({"network={router: deflection, " + keys + "}"});
}

TEST(Deflection, ThePriorityDecidesWhoGoesBackwards) {
  // On a 3x5 mesh both reach router 4 in cycle 3: the older from the north, the other from the
  // south.
  const std::string rows = "0,13,4,1\n2,1,4,1\n";
  Workspace workspace;
  const Simulation oldest = workspace.replay(rows, deflection("size: 3x5"));
  EXPECT_EQ(oldest.table("packets.csv")[0].number("routers"), 4);
  EXPECT_EQ(oldest.table("packets.csv")[1].number("routers"), 2 + 2);
  const Simulation fixed = workspace.replay(rows, deflection("size: 3x5, priority: fixed"));
  EXPECT_EQ(fixed.table("packets.csv")[0].number("routers"), 4 + 2);
  EXPECT_EQ(fixed.table("packets.csv")[1].number("routers"), 2);
  EXPECT_EQ(fixed.summary["deflection"]["deflections"], 0.5);
  EXPECT_THAT(fixed.file("flits.csv"), HasSubstr("3,hop,0,0,4,west,0\n"));
  EXPECT_THAT(shown_states(fixed, "chip.tile_4.router.north.state", "deflection", 2, 4),
              ElementsAre("idle", "deflected", "idle"));
}

TEST(Deflection, ASourceIsBackRoutedWhileFlitsPassAndItsFifoCanBeBounded) {
  // Five flits pass router 1 in cycles 1 to 5, on its only link.
  const std::string rows = "0,0,2,5\n1,1,2,1\n2,1,2,1\n3,1,2,1\n";
  const Words ring = deflection("topology: one_way_ring, size: 3");
  Workspace workspace;
  const Simulation run = workspace.replay(rows, ring);
  EXPECT_EQ(run.table("packets.csv")[1].number("tail_out"), 6 + 2);
  const nlohmann::json& figures = run.summary["deflection"];
  EXPECT_DOUBLE_EQ(figures["hops"], (5 * 3 + 3 * 2) / 8.0);
  EXPECT_DOUBLE_EQ(figures["age"], (5 * 3 + 3 * 2 + 5) / 8.0);
  // Node 0's flits wait 0 to 4 cycles, and each of node 1's waits 5.
  EXPECT_DOUBLE_EQ(figures["pending_flits"],
                   (10 + 3 * 5) / (3 * run.summary["cycles"].get<double>()));
  EXPECT_EQ(figures["pending_change"], 0);

  const Simulation bounded = workspace.replay(rows, ring + set({"ni.queue_packets=2"}));
  EXPECT_EQ(bounded.table("packets.csv")[2].at("status"), "delivered");
  EXPECT_EQ(bounded.table("packets.csv")[3].at("reason"), "queue_full");
  EXPECT_THAT(bounded.file("flits.csv"), HasSubstr("\n3,drop,3,0,1,local,0\n"));
}

TEST(Deflection, ALivelockEnds) {
  // By nocsim's rules alone, these flits would turn each other back for ever.
  Workspace workspace;
  const Simulation run = workspace.replay(
      "0,3,0,6\n0,3,1,4\n0,1,2,4\n2,0,1,6\n0,0,2,2\n0,3,1,6\n2,2,3,6\n0,3,2,6\n",
      set({"network={router: deflection, topology: ring, size: 4}", "run.max_cycles=1e5"}));
  EXPECT_EQ(run.summary["status"], "ok");
  EXPECT_GT(run.summary["latency_cycles"]["max"], 256);
}

TEST(Deflection, FlitsOvertakeEachOtherAndThePacketEndsWithTheLast) {
  Workspace workspace;
  const Simulation run = workspace.simulate(
      deflection("size: 4x4") + set({"traffic.rate=0.25", "run={warmup_cycles: 0, cycles: 500}"}));
  std::map<std::uint64_t, Row> last_ejection;
  for (const Row& row : run.table("flits.csv")) {
    if (row.at("event") == "eject") {
      last_ejection[row.number("packet")] = row;
    }
  }
  unsigned out_of_order = 0;
  for (const Row& packet : run.table("packets.csv")) {
    if (packet.at("status") != "in_flight") {
      EXPECT_EQ(packet.at("status"), "delivered");
      EXPECT_EQ(packet.at("tail_out"), last_ejection.at(packet.number("id")).at("cycle"));
      out_of_order += last_ejection.at(packet.number("id")).number("flit") != 3 ? 1 : 0;
    }
  }
  EXPECT_GT(out_of_order, 50);
}

TEST(OnOff, ABufferGoesOffWithARoundTripOfRoomLeftAndThenFills) {
  // Packet 0 holds the only VC east of router 1, so packet 1 backs up in its west input.
  Workspace workspace;
  const Simulation run = workspace.replay(
      "0,1,2,60\n0,0,2,40\n",
      Words{"--vcd"} + set({"network={flow_control: on_off, vcs: 1, buffer_flits: 12}"}));
  const VcdReader vcd(run.file("waves.vcd"));
  std::uint64_t most = 0;
  for (unsigned cycle = 0; cycle < run.summary["cycles"]; ++cycle) {
    const std::uint64_t flits = vcd.at("chip.tile_1.router.west.occupancy", cycle);
    EXPECT_EQ(vcd.at("chip.tile_1.router.west.in_off", cycle), 12 - flits < 5 ? 1 : 0) << cycle;
    most = std::max(most, flits);
  }
  EXPECT_EQ(most, 12);
  EXPECT_EQ(run.summary["packets"]["delivered"], 2);
}

TEST(OutputBuffers, TakeAPacketOutOfTheWayOfTheNext) {
  // Packet 1 fills the next input, and has four flits left when packet 2 wants to go north.
  const std::string rows = "0,1,2,100\n0,0,2,12\n0,0,4,1\n";
  Workspace workspace;
  const auto third_arrival = [&](const char* buffers) {
    return workspace.replay(rows, set({"network.vcs=1", buffers}))
        .table("packets.csv")[2]
        .number("tail_out");
  };
  EXPECT_GT(third_arrival("network.output_buffer_flits=0"), 100);
  EXPECT_LT(third_arrival("network.output_buffer_flits=4"), 30);
}

TEST(FatTree, ShowsItsSwitchesInTheWaveformAndTheJourney) {
  Workspace workspace;
  const Simulation run = workspace.replay(
      "10,5,14,3\n", Words{"--vcd", "--flits"} + set({"network={topology: fat_tree, size: 16}"}));
  const VcdReader vcd(run.file("waves.vcd"));
  EXPECT_EQ(vcd.at("chip.switch_1.router.down1.in_valid", 12), 1);
  EXPECT_EQ(vcd.at("chip.switch_3.router.down2.out_valid", 24), 1);
  EXPECT_THAT(run.file("waves.gtkw"), HasSubstr("chip.switch_5.router.down3.occupancy"));
  EXPECT_THAT(workspace.nocvp({"trace", run.folder, "--packet", "0"}).out,
              HasSubstr("Latency 19 cycles: 19 unhindered"));
}

TEST(Faults, AreRoutedRoundOnEachTopologyThatStaysConnected) {
  for (const std::string network :
       {"topology: torus, size: 3x3", "topology: one_way_torus, size: 3x3",
        "topology: ring, size: 6", "size: 2x2x2", "size: 3x3, router: hermes",
        "size: 3x3, output_buffer_flits: 2", "size: 3x3, routing: minimal_adaptive",
        "topology: fat_tree, size: 16"}) {
    const char* const link = network.find("fat_tree") == std::string::npos ? "[0, 1]" : "[0, 4]";
    const Simulation run = Workspace().simulate(
        Words{"--firmware", firmware("matmul")} +
        set({"network={" + network + "}", "ni.reliable=true", "links.bit_error_rate=1e-4",
             fmt::format("faults=[{{link: {}, kind: dead}}]", link)}));
    EXPECT_EQ(run.summary["status"], "ok") << network << run.err;
    EXPECT_EQ(run.summary["links"]["stopped"], nlohmann::json::parse(fmt::format("[{}]", link)))
        << network;
  }
}

}  // namespace
}  // namespace nocvp::test
