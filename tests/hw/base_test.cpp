#include <gtest/gtest.h>
#include <rapidcheck.h>

#include "hw/kernel/alarm_tree.h"
#include "hw/noc/packet.h"
#include "hw/state/ring_buffer.h"
#include "hw/util/bits.h"
#include "hw/util/random.h"

namespace nocvp {
namespace {

TEST(RoundRobin, PicksTheFirstRequestFromThePointerOn) {
  EXPECT_TRUE(rc::check([] {
    const auto requests = *rc::gen::nonZero<std::uint32_t>();
    const unsigned first = *rc::gen::inRange(0, 33);
    unsigned expected = first % 32;
    while ((requests & bit(expected)) == 0) {
      expected = (expected + 1) % 32;
    }
    RC_ASSERT(round_robin(requests, first) == expected);
  }));
}

TEST(AlarmTree, GivesTheEarliestOfTheLatestSettings) {
  EXPECT_TRUE(rc::check([](const std::vector<std::pair<std::uint8_t, std::uint16_t>>& settings) {
    std::vector<Cycle> alarms(11, kNever);
    AlarmTree tree(alarms.size());
    for (const auto& [alarm, cycle] : settings) {
      tree.set(alarm % 11, alarms[alarm % 11] = Cycle{cycle});
      const Cycle earliest = *std::min_element(alarms.begin(), alarms.end());
      RC_ASSERT(tree.earliest() == earliest);
      if (cycle % 3 == 0) {
        RC_ASSERT(std::exchange(alarms[tree.pop()], kNever) == earliest);
      }
    }
  }));
}

TEST(RingBuffer, IsFirstInFirstOutAndRefusesToOverflow) {
  RingBuffer<int> buffer(2);
  buffer.push(1);
  for (int item = 2; item < 7; ++item) {
    buffer.push(item);
    EXPECT_THROW(buffer.push(0), std::overflow_error);
    EXPECT_EQ(buffer.pop(), item - 1);
  }
}

TEST(Flit, HoldsTheLargestValueOfEachField) {
  Flit flit(PacketSlot{(1U << Flit::kSlotBits) - 1}, 65534, false, NodeId{65535}, VcId{0});
  flit.set_vc(VcId{15});
  EXPECT_EQ(raw(flit.packet()), (1U << 26) - 1);
  EXPECT_EQ(flit.index(), 65534);
  EXPECT_EQ(raw(flit.destination()), 65535);
  EXPECT_EQ(raw(flit.vc()), 15);
  EXPECT_FALSE(flit.is_tail());
}

TEST(FlitFormat, VcStrideIsTheNextPowerOfTwo) {
  for (const auto& [vcs, stride] : {std::pair(1U, 1U), {2U, 2U}, {3U, 4U}, {9U, 16U}, {16U, 16U}}) {
    EXPECT_EQ((FlitFormat{vcs, 8, 32}.vc_stride()), stride);
  }
}

TEST(PacketTable, HashSeesEveryWireOfAWideFlitAndNoMore) {
  PacketTable packets(136);
  Flit flit(packets.add({PacketId{0}, NodeId{0}, NodeId{0}, 3, Cycle{0}}), 2, true, NodeId{0},
            VcId{0});
  packets.set_bits(flit, {});
  const std::uint64_t clean = packets.payload_hash(flit);
  for (unsigned wire = 0; wire < 192; ++wire) {
    FlitBits bits{};
    bits[wire / 64] = bit(wire % 64);
    packets.set_bits(flit, bits);
    EXPECT_EQ(packets.payload_hash(flit) != clean, wire < 136) << wire;
  }
}

TEST(RandomStream, DiffersBySeedNameAndIndex) {
  const std::uint64_t first = RandomStream(1, "traffic", 0)();
  EXPECT_EQ(RandomStream(1, "traffic", 0)(), first);
  EXPECT_NE(RandomStream(2, "traffic", 0)(), first);
  EXPECT_NE(RandomStream(1, "noise", 0)(), first);
  EXPECT_NE(RandomStream(1, "traffic", 1)(), first);
}

}  // namespace
}  // namespace nocvp
