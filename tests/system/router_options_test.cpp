// The options of the vc router, each against a formula or a bound.

#include <gmock/gmock.h>

#include "tests/support/dice.h"
#include "tests/system/measures.h"

namespace nocvp::test {
namespace {

// One switch whose inputs are plain FIFO queues that never run empty.
const Words kFifoSwitch{
    "network={topology: crossbar, size: 8, vcs: 1, buffer_flits: 64, route_cycles: 0, "
    "vc_allocation_cycles: 0}",
    "traffic={rate: 1, packet_flits: 1, include_self: true}", "run.drain_cycles=0"};

double switch_throughput(const Words& keys) {
  return Workspace().simulate(set(kFifoSwitch + keys)).summary["throughput"]["accepted"];
}

std::string crowded_rows(unsigned seed) {
  Dice dice(seed);
  std::string rows;
  for (unsigned packet = 0; packet < 1200; ++packet) {
    const unsigned source = dice.between(0, 15);
    rows += fmt::format("{},{},{},{}\n", packet / 2, source, (source + dice.between(1, 15)) % 16,
                        dice.between(1, 9));
  }
  return rows;
}

// The cycles by which 60 further flits delay the tail of a lone packet.
std::uint64_t cycles_for_60_flits(const Words& keys) {
  const auto packets =
      Workspace().replay("0,0,3,60\n2000,0,3,120\n", set(keys)).table("packets.csv");
  return packet_latency(packets.at(1)) - packet_latency(packets.at(0));
}

// Delays for a single router choose the general form of the router, even if they change nothing.
TEST(RouterOptions, ThatMakeNoDifferenceLeaveEveryPacketsTimesAlone) {
  const std::string same_delays = "network.router_delays={5: {switch_allocation_cycles: 1}}";
  const std::vector<std::pair<std::string, std::string>> cases{
      {"vcs: 2", same_delays},
      {"vcs: 4, buffer_flits: 2", same_delays},
      {"vcs: 3, route_cycles: 0, vc_allocation_cycles: 0, credit_cycles: 0", same_delays},
      {"route_cycles: 2, vc_allocation_cycles: 3, switch_traversal_cycles: 2", same_delays},
      {"topology: torus, vcs: 4", same_delays},
      {"routing: odd_even", same_delays},
      {"routing: west_first, selection: free_buffers", same_delays},
      {"routing: minimal_adaptive, vcs: 3", same_delays},
      {"routing: valiant", same_delays},
      {"vcs: 1", "network.input_speedup=2"},
      {"vcs: 1", "network.hold_switch=true"},
      {"vcs: 1", "network.switch_allocator=wavefront"},
      {"vcs: 1", "network={buffer_flits: 3, shared_buffer_flits: 5}"},
      {"vcs: 3", "classes=[{name: only}]"}};
  Workspace workspace;
  unsigned seed = 0;
  for (const auto& [network, option] : cases) {
    const std::string rows = crowded_rows(++seed);
    const auto times = [&](const Words& keys) {
      std::vector<Row> packets = workspace.replay(rows, set(keys)).table("packets.csv");
      for (Row& packet : packets) {
        packet.erase("class");
      }
      return packets;
    };
    const Words plain{"network={" + network + "}"};
    EXPECT_TRUE(times(plain) == times(plain + Words{option})) << network << " with " << option;
  }
}

TEST(RouterOptions, EachAllocatorServesALonePacketAtOnceAndACrowdWhole) {
  Workspace workspace;
  for (const char* const name : {"separable_input_first_by_port", "separable_output_first", "islip",
                                 "prioritized_islip", "pim", "wavefront", "maximum_size"}) {
    const Simulation run = workspace.replay(
        crowded_rows(1) + "50000,0,15,4\n",
        set({fmt::format("network={{vcs: 4, vc_allocator: {0}, switch_allocator: {0}}}", name)}));
    EXPECT_EQ(run.summary["packets"]["delivered"], 1201) << name;
    EXPECT_EQ(run.summary["packets"]["corrupted"], 0) << name;
    EXPECT_EQ(packet_latency(run.table("packets.csv").back()), empty_network_latency(7, 4)) << name;
  }
}

TEST(RouterOptions, SpeculationSavesACycleInEachRouter) {
  const auto packets = Workspace()
                           .replay(lone_packets_of_all_pairs(16), set({"network.speculation=true"}))
                           .table("packets.csv");
  ASSERT_EQ(packets.size(), 240);
  for (const Row& packet : packets) {
    const unsigned routers =
        1 + lattice_distance(packet.number("src"), packet.number("dst"), {4, 4});
    ASSERT_EQ(packet_latency(packet), empty_network_latency(routers, 2) - routers);
  }
}

TEST(RouterOptions, ARoutersOwnDelaysCountOnlyForPacketsThatPassIt) {
  const std::vector<int> further_cycles{0, 3, -2, 0, 2 + 4};
  const auto packets =
      Workspace()
          .replay(lone_packets_of_all_pairs(5),
                  set({"network.size=5x1",
                       "network.router_delays={1: {route_cycles: 4}, 2: {vc_allocation_cycles: 0, "
                       "switch_traversal_cycles: 0}, 4: {switch_allocation_cycles: 3, "
                       "switch_traversal_cycles: 5}}"}))
          .table("packets.csv");
  ASSERT_EQ(packets.size(), 20);
  for (const Row& packet : packets) {
    const std::uint64_t last = std::max(packet.number("src"), packet.number("dst"));
    std::uint64_t expected = empty_network_latency(0, 2);
    for (auto router = std::min(packet.number("src"), packet.number("dst")); router <= last;
         ++router) {
      expected += 5 + further_cycles[router];
    }
    EXPECT_EQ(packet_latency(packet), expected) << packet.at("src") << " to " << packet.at("dst");
  }
}

// Karol, Hluchyj and Morgan (1987) give these limits for head-of-line blocking.
TEST(RouterOptions, ASwitchWithFifoInputsSaturatesAtTheKnownThroughput) {
  for (const auto& [ports, limit] : {std::pair(2, 0.75), {4, 0.6553}, {8, 0.6184}}) {
    EXPECT_NEAR(switch_throughput({fmt::format("network.size={}", ports)}), limit, 0.015) << ports;
  }
}

TEST(RouterOptions, InternalSpeedupMultipliesThatThroughputUpToTheLinksOwn) {
  EXPECT_NEAR(switch_throughput({"network.internal_speedup=1.25"}), 1.25 * 0.6184, 0.015);
  EXPECT_NEAR(switch_throughput({"network.internal_speedup=2", "traffic.rate=0.95"}), 0.95, 0.015);
}

// Returns the most flits that leave the switch in one cycle from one input, and to one output.
std::pair<unsigned, unsigned> most_flits_at_once(const std::string& speedups) {
  Workspace workspace;
  const Simulation run = workspace.replay(
      crowded_rows(1),
      Words{"--flits"} + set({"network={topology: crossbar, size: 16, vcs: 6, " + speedups + "}"}));
  const std::vector<Row> packets = run.table("packets.csv");
  std::map<Words, unsigned> by_input;
  std::map<Words, unsigned> by_output;
  std::pair<unsigned, unsigned> most;
  for (const Row& flit : run.table("flits.csv")) {
    if (flit.at("event") == "hop") {
      const Row& packet = packets.at(flit.number("packet"));
      most.first = std::max(most.first, ++by_input[{flit.at("cycle"), packet.at("src")}]);
      most.second = std::max(most.second, ++by_output[{flit.at("cycle"), flit.at("port")}]);
    }
  }
  return most;
}

TEST(RouterOptions, AnInputSendsAsManyFlitsAtOnceAsItsSpeedupAndALinkOnlyOne) {
  for (const unsigned speedup : {1, 2, 3}) {
    EXPECT_EQ(most_flits_at_once(fmt::format("input_speedup: {}", speedup)),
              std::pair(speedup, 1U));
  }
  EXPECT_EQ(most_flits_at_once("output_speedup: 2").second, 1);
}

// If every input has a path of its own to each output, the switch queues at its outputs alone. A
// packet then waits (N - 1) / N * p / (2 * (1 - p)) cycles, as the same paper shows.
TEST(RouterOptions, FullOutputSpeedupGivesTheWaitOfOutputQueues) {
  const auto latency = [](double rate) -> double {
    return Workspace()
        .simulate(set(
            kFifoSwitch +
            Words{"network={size: 4, vcs: 16, output_speedup: 4, vc_allocator: wavefront}",
                  "run={cycles: 40000, drain_cycles: 1000}", fmt::format("traffic.rate={}", rate)}))
        .summary["latency_cycles"]["mean"];
  };
  const auto wait = [](double load) { return 0.75 * load / (2 * (1 - load)); };
  EXPECT_NEAR(latency(0.8) - latency(0.01), wait(0.8) - wait(0.01), 0.1);
}

// One VC normally idles between packets for route computation and VC allocation. Waiting for the
// tail's credit adds the five cycles of the credit loop.
TEST(RouterOptions, WaitingForTheTailsCreditSpacesPacketsByTheCreditLoop) {
  Workspace workspace;
  for (const unsigned waits : {0, 1}) {
    const auto packets =
        workspace
            .replay(repeated_rows("0,0,3,4\n", 30),
                    set({fmt::format("network={{vcs: 1, wait_for_tail_credit: {}}}", waits)}))
            .table("packets.csv");
    EXPECT_EQ(packet_latency(packets.at(0)), empty_network_latency(4, 4));
    EXPECT_EQ(packets.at(29).number("tail_out") - packets.at(19).number("tail_out"),
              10 * (4 + 2 + 5 * waits));
  }
}

// A VC sends as many flits in each credit loop of five cycles as it has slots.
TEST(RouterOptions, ALonePacketUsesAllSharedSlots) {
  for (const unsigned shared : {1, 2, 4}) {
    EXPECT_EQ(cycles_for_60_flits({fmt::format(
                  "network={{vcs: 4, buffer_flits: 1, shared_buffer_flits: {}}}", shared)}),
              60 * 5 / (1 + shared));
  }
}

// Two VCs of one link have two slots of their own and share one, so they send three flits in each
// credit loop. With a shared slot each they would send four.
TEST(RouterOptions, VcsCompeteForTheSharedSlots) {
  const Simulation run =
      Workspace().replay("0,0,2,3000\n0,1,3,3000\n",
                         set({"network={size: 4x1, buffer_flits: 1, shared_buffer_flits: 1}"}));
  EXPECT_GE(run.summary["cycles"], 6000 * 5 / 3);
  EXPECT_LT(run.summary["cycles"], 6000 * 5 / 2);
}

TEST(RouterOptions, CreditProcessingLengthensTheCreditLoop) {
  EXPECT_EQ(cycles_for_60_flits({"network={buffer_flits: 1, credit_processing_cycles: 4}"}),
            60 * (5 + 4));
}

TEST(RouterOptions, HoldingTheSwitchSendsRivalPacketsOneAfterTheOther) {
  Workspace workspace;
  const auto latencies = [&](bool holds) {
    std::vector<std::uint64_t> cycles;
    for (const Row& packet :
         workspace
             .replay("0,0,2,20\n0,1,2,20\n",
                     set({fmt::format("network={{topology: crossbar, size: 3, hold_switch: {}}}",
                                      holds)}))
             .table("packets.csv")) {
      cycles.push_back(packet_latency(packet) - empty_network_latency(1, 20));
    }
    return cycles;
  };
  EXPECT_THAT(latencies(true), testing::UnorderedElementsAre(0, 20));
  EXPECT_THAT(latencies(false), testing::UnorderedElementsAre(19, 20));
}

// Four nodes in a row flood the fifth. Round-robin halves a node's share at each router on its way.
TEST(RouterOptions, PriorityByAgeSharesAParkingLotEqually) {
  std::string rows;
  for (unsigned packet = 0; packet < 1600; ++packet) {
    rows += fmt::format("{},{},4,4\n", packet, packet % 4);
  }
  Workspace workspace;
  for (const auto& [rule, shares] : {std::pair("class", std::vector{0.125, 0.125, 0.25, 0.5}),
                                     {"age", {0.25, 0.25, 0.25, 0.25}}}) {
    const Words keys =
        set({fmt::format("network={{size: 5x1, vcs: 1, route_cycles: 0, arbitration: {}}}", rule)});
    std::vector<double> served(4);
    for (const Row& packet : workspace.replay(rows, keys).table("packets.csv")) {
      // The last link takes five cycles for each packet.
      served[packet.number("src")] += packet.number("tail_out") < 3000 ? 5.0 / 3000 : 0;
    }
    EXPECT_THAT(served, testing::Pointwise(testing::DoubleNear(0.02), shares)) << rule;
  }
}

TEST(RouterOptions, ASwitchOf256PortsCarriesAPermutationWithNoWait) {
  std::string rows;
  for (unsigned node = 0; node < 256; ++node) {
    rows += fmt::format("0,{},{},6\n", node, 255 - node);
  }
  const Simulation run = Workspace().replay(rows, set({"network={topology: crossbar, size: 256}"}));
  EXPECT_EQ(run.summary["packets"]["delivered"], 256);
  EXPECT_EQ(run.summary["latency_cycles"]["mean"], empty_network_latency(1, 6));
  EXPECT_EQ(run.summary["latency_cycles"]["max"], empty_network_latency(1, 6));
}

}  // namespace
}  // namespace nocvp::test
