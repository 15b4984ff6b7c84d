#include "hw/levels/capacity_logic.h"

#include <gmock/gmock.h>
#include <rapidcheck.h>

#include <algorithm>
#include <map>

#include "tests/hw/capacity_bench.h"

namespace nocvp {
namespace {

using test::CapacityBench;

// docs/routers.md gives these times of a lone packet, and all rules that the tests below cite.
constexpr unsigned lone_vc_cycles(unsigned routers, unsigned flits) {
  return 5 * routers + flits + 1;
}
constexpr unsigned lone_hermes_cycles(unsigned routers, unsigned flits) {
  return 5 * routers + flits - 1;
}

TEST(CapacityLogic, ALonePacketTakesTheTimeOfTheStagesAndLinks) {
  EXPECT_TRUE(rc::check([] {
    const auto draw = [](unsigned least, unsigned most) {
      return *rc::gen::resize(100, rc::gen::inRange(least, most + 1));
    };
    const std::array stages{draw(0, 3), draw(0, 3), draw(1, 3), draw(0, 3)};
    const unsigned latency = draw(1, 4);
    CapacityBench bench({"network.size=4x4", "network.buffer_flits=16",
                         fmt::format("network.route_cycles={}", stages[0]),
                         fmt::format("network.vc_allocation_cycles={}", stages[1]),
                         fmt::format("network.switch_allocation_cycles={}", stages[2]),
                         fmt::format("network.switch_traversal_cycles={}", stages[3]),
                         fmt::format("links.latency_cycles={}", latency)});
    const unsigned from = draw(0, 15);
    const unsigned to = draw(0, 15);
    const unsigned flits = draw(1, 400);
    const unsigned created = draw(0, 1000);
    const unsigned routers = bench.routers_between(from, to);
    const unsigned sum = stages[0] + stages[1] + stages[2] + stages[3];
    const CapacityBench::Journey journey = bench.journey(bench.send(created, from, to, flits));
    RC_ASSERT(journey.arrival == created + sum * routers + latency * (routers - 1) + flits + 2);
    RC_ASSERT(journey.routers == routers);
  }));
}

TEST(CapacityLogic, ABufferShorterThanTheCreditLoopSendsInBursts) {
  constexpr unsigned kLoopCycles = 5;
  for (unsigned buffer = 1; buffer <= kLoopCycles; ++buffer) {
    for (unsigned flits = 1; flits <= 11; ++flits) {
      CapacityBench bench({"network.size=3x1", fmt::format("network.buffer_flits={}", buffer)});
      const unsigned tail_cycles = (flits - 1) / buffer * kLoopCycles + (flits - 1) % buffer;
      EXPECT_EQ(bench.arrival(bench.send(0, 0, 2, flits)), lone_vc_cycles(3, 1) + tail_cycles)
          << flits << " flits through buffers of " << buffer;
    }
  }
}

TEST(CapacityLogic, AnnouncesAnArrivalByItsLead) {
  CapacityBench bench({"network.size=2x1"});
  const unsigned plain = bench.send(0, 0, 1, 6);
  const unsigned leading = bench.send(0, 1, 0, 6, 5);
  EXPECT_EQ(bench.journey(plain).announced, lone_vc_cycles(2, 6));
  EXPECT_EQ(bench.journey(leading).announced, lone_vc_cycles(2, 6) - 5);
  EXPECT_EQ(bench.arrival(leading), lone_vc_cycles(2, 6));
}

TEST(CapacityLogic, ASourceSendsOnePacketAtATimeOnItsVcsInTurn) {
  CapacityBench bench({"network.size=2x1", "network.vcs=3"});
  for (unsigned packet = 0; packet < 4; ++packet) {
    EXPECT_EQ(raw(bench.logic.room_from(NodeId{0})), 4 * packet);
    bench.send(0, 0, 1, 4);
  }
  for (unsigned packet = 0; packet < 4; ++packet) {
    const CapacityBench::Journey& journey = bench.journey(packet);
    EXPECT_EQ(raw(journey.start.head), 4 * packet);
    EXPECT_EQ(raw(journey.start.tail), 4 * packet + 3);
    EXPECT_EQ(raw(journey.hops.at(0).vc), packet % 3);
    EXPECT_EQ(journey.arrival, 4 * packet + lone_vc_cycles(2, 4));
  }
}

// Its route computation and VC allocation follow the tail before it, although its output is free.
TEST(CapacityLogic, AHeadWaitsForThePacketBeforeItInItsBuffer) {
  CapacityBench bench({"network.size=3x1", "network.vcs=1"});
  const unsigned first = bench.send(0, 1, 0, 4);
  const unsigned second = bench.send(0, 1, 2, 4);
  EXPECT_EQ(bench.arrival(first), lone_vc_cycles(2, 4));
  EXPECT_EQ(bench.arrival(second), 4 + 2 + lone_vc_cycles(2, 4));
}

// The VC is free in the cycle after the tail, and its allocation takes that cycle.
TEST(CapacityLogic, AHeadWaitsForAFreeVc) {
  for (unsigned later = 1; later <= 9; ++later) {
    CapacityBench bench({"network.size=3x1", "network.vcs=1"});
    const unsigned first = bench.send(0, 0, 1, 6);
    const unsigned second = bench.send(later, 2, 1, 3);
    EXPECT_EQ(bench.arrival(first), lone_vc_cycles(2, 6));
    EXPECT_EQ(bench.arrival(second), std::max(later, 6U + 1) + lone_vc_cycles(2, 3)) << later;
  }
}

// Each flit of the short packet takes one cycle of the link from the long one.
TEST(CapacityLogic, APacketOnAnotherVcDelaysTheTailByItsFlits) {
  CapacityBench bench({"network.size=3x1", "network.vcs=2"});
  const unsigned first = bench.send(0, 0, 1, 20);
  const unsigned second = bench.send(2, 2, 1, 3);
  EXPECT_EQ(bench.arrival(first), lone_vc_cycles(2, 20) + 3);
  EXPECT_EQ(bench.journey(second).hops.back().head, bench.journey(first).hops.back().head + 2);
  EXPECT_GT(bench.arrival(second), 2 + lone_vc_cycles(2, 3));
}

// The first flit that leaves the full buffer frees a slot, whose credit takes two cycles.
TEST(CapacityLogic, AHeadWaitsForRoomInTheNextBuffer) {
  CapacityBench bench({"network.size=3x1", "network.vcs=1", "network.buffer_flits=8"});
  bench.send(0, 2, 1, 100);
  const unsigned filling = bench.send(1, 0, 1, 8);
  const unsigned behind = bench.send(30, 0, 1, 8);
  EXPECT_EQ(bench.arrival(filling), 100 + 1 + lone_vc_cycles(2, 8));
  EXPECT_EQ(bench.journey(behind).hops.at(1).head, bench.journey(filling).hops.at(2).head + 2);
}

// A packet from node 0 waits in router 2, all of whose VCs to its node are taken for 100 cycles or
// more. Returns the latency of a later one that shares only router 0's input with it.
std::uint64_t latency_beside_a_waiting_packet(unsigned vcs, unsigned waiting_flits) {
  CapacityBench bench(
      {"network.size=4x2", "network.buffer_flits=8", fmt::format("network.vcs={}", vcs)});
  bench.send(0, 3, 2, 100);
  if (vcs == 2) {
    bench.send(0, 6, 2, 100);
  }
  bench.send(0, 0, 2, waiting_flits);
  return bench.arrival(bench.send(50, 0, 4, 1)) - 50;
}

TEST(CapacityLogic, AWaitingPacketKeepsTheVcsThatItsFlitsStillFill) {
  EXPECT_EQ(latency_beside_a_waiting_packet(1, 2 * 8), lone_vc_cycles(2, 1));
  EXPECT_GT(latency_beside_a_waiting_packet(1, 2 * 8 + 1), lone_vc_cycles(2, 100) - 50);
  EXPECT_EQ(latency_beside_a_waiting_packet(2, 2 * 8 + 1), lone_vc_cycles(2, 1));
}

TEST(CapacityLogic, TakesAnAdaptiveVcOnlyWhileItsBufferIsEmpty) {
  CapacityBench bench({"network.size=2x2", "network.vcs=2"}, "minimal_adaptive");
  const VcMask escape_vcs = bench.routing->route({NodeId{0}, NodeId{1}, kLocal}).escape_vcs;
  const auto escapes = [&](unsigned packet) {
    return (escape_vcs & bit(raw(bench.journey(packet).hops.at(1).vc))) != 0;
  };
  // The first tail leaves router 0 in cycle 5 and router 1 in 10. The second head is ready in 8.
  const unsigned first = bench.send(0, 0, 1, 2);
  const unsigned close_behind = bench.send(4, 0, 1, 2);
  const unsigned far_behind = bench.send(50, 0, 1, 2);
  EXPECT_FALSE(escapes(first));
  EXPECT_TRUE(escapes(close_behind));
  EXPECT_FALSE(escapes(far_behind));
}

// The two paths cross in the middle router, and share no link.
TEST(CapacityLogic, OnlyHermesTakesOneHeadAtATime) {
  CapacityBench hermes({"network.size=3x3", "network.router=hermes"});
  CapacityBench vc({"network.size=3x3"});
  for (CapacityBench* bench : {&hermes, &vc}) {
    bench->send(0, 3, 5, 10);
    bench->send(1, 1, 7, 10);
  }
  EXPECT_EQ(hermes.arrival(0), lone_hermes_cycles(3, 10));
  EXPECT_EQ(hermes.arrival(1), 5 + lone_hermes_cycles(3, 10));
  EXPECT_EQ(vc.arrival(0), lone_vc_cycles(3, 10));
  EXPECT_EQ(vc.arrival(1), 1 + lone_vc_cycles(3, 10));
}

// The tail is late by the packet's length. In each router after the link it wins back the two
// cycles that the head spends in route computation and VC allocation, as docs/faults.md says.
TEST(CapacityLogic, APacketThatIsHitCrossesTwice) {
  CapacityBench bench({"network.size=3x1"});
  bench.break_link(0, PacketHost::Crossing::kRepeated);
  EXPECT_EQ(bench.arrival(bench.send(0, 0, 2, 10)), lone_vc_cycles(3, 10) + 10 - 2 * 2);
}

TEST(CapacityLogic, GoesRoundAStoppedLinkOrDropsThePacket) {
  CapacityBench square({"network.size=2x2"});
  square.break_link(0, PacketHost::Crossing::kStopped);
  EXPECT_EQ(square.arrival(square.send(0, 0, 1, 4)), lone_vc_cycles(4, 4));

  CapacityBench row({"network.size=3x1", "network.vcs=1"});
  row.break_link(1, PacketHost::Crossing::kStopped);
  const unsigned cut_off = row.send(0, 0, 2, 4);
  const unsigned behind = row.send(20, 0, 1, 4);
  EXPECT_EQ(row.journey(cut_off).drop_reason, DropReason::kUnreachable);
  EXPECT_EQ(row.journey(cut_off).ends, 1U);
  EXPECT_EQ(row.arrival(behind), 20 + lone_vc_cycles(2, 4));
}

TEST(CapacityLogic, UnderLoadEachPacketArrivesOnceAndNoLinkExceedsAFlitACycle) {
  for (unsigned seed = 0; seed < 12; ++seed) {
    SCOPED_TRACE(seed);
    RandomStream random(seed, "load");
    CapacityBench bench({"network.size=3x3", fmt::format("network.vcs={}", 1 + seed % 4),
                         fmt::format("network.buffer_flits={}", 2 << (seed % 3))});
    std::vector<PacketRequest> packets;
    for (unsigned cycle = 0; cycle < 300; ++cycle) {
      const PacketRequest packet{PacketId{cycle}, NodeId{random.below(9)}, NodeId{random.below(9)},
                                 1 + random.below(20), Cycle{cycle}};
      bench.send(cycle, raw(packet.source), raw(packet.destination), packet.flits);
      packets.push_back(packet);
    }
    std::map<NodeId, std::uint64_t> flits_to;
    std::map<NodeId, std::uint64_t> last_arrival;
    std::uint64_t crossed = 0;
    for (const PacketRequest& packet : packets) {
      const CapacityBench::Journey& journey = bench.journey(raw(packet.id));
      const unsigned routers = bench.routers_between(raw(packet.source), raw(packet.destination));
      ASSERT_EQ(journey.ends, 1U);
      ASSERT_EQ(journey.announced, journey.arrival);
      ASSERT_GE(journey.arrival, raw(packet.created) + lone_vc_cycles(routers, packet.flits));
      flits_to[packet.destination] += packet.flits;
      last_arrival[packet.destination] =
          std::max(last_arrival[packet.destination], journey.arrival);
      crossed += std::uint64_t{routers - 1} * packet.flits;
    }
    EXPECT_EQ(bench.logic.totals().crossed, crossed);
    for (const auto& [node, flits] : flits_to) {
      EXPECT_EQ(bench.logic.counts(bench.mesh->ejection_link(node)).flits, flits);
      EXPECT_GE(last_arrival[node], lone_vc_cycles(1, flits));
    }
  }
}

}  // namespace
}  // namespace nocvp
