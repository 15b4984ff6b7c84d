#include <gtest/gtest.h>
#include <rapidcheck.h>

#include <deque>

#include "hw/link/error_counter.h"
#include "hw/link/link_receiver.h"
#include "hw/link/retransmitter.h"
#include "hw/link/wire_map.h"

namespace nocvp {
namespace {

TEST(FrameFormat, EachCrcCatchesUpToThreeFlippedWiresAndDeadOnes) {
  for (const Crc crc : {Crc::k8, Crc::k16, Crc::k32}) {
    LinkParameters link;
    link.crc = crc;
    const FrameFormat format({}, 16, link);
    const WireBits sent =
        format.encode({PacketSlot{0}, 1, true, NodeId{9}, VcId{1}}, {0xdead'beef}, 2);
    ASSERT_EQ(sent.size(), format.flit_wires());
    EXPECT_TRUE(format.crc_holds(sent));
    // Where two of the three wires are the same, one is flipped; the last stands for none.
    const unsigned choices = sent.size() + 1;
    for (unsigned choice = 0; choice < sent.size() * sent.size() * choices; ++choice) {
      WireBits received = sent;
      for (const unsigned wire :
           {choice % choices, choice / choices % sent.size(), choice / choices / sent.size()}) {
        if (wire < sent.size()) {
          received.flip(wire);
        }
      }
      ASSERT_EQ(format.crc_holds(received), received == sent) << choice;
    }
    WireBits dead = sent;
    dead.clear_levels();
    EXPECT_FALSE(format.crc_holds(dead));
  }
}

TEST(GoBackN, DeliversOnceAndInOrderUnderAnyLosses) {
  EXPECT_TRUE(rc::check([](const std::vector<bool>& lost_flits,
                           const std::vector<bool>& lost_feedback) {
    constexpr unsigned kFlits = 40;
    LinkParameters link;
    link.latency_cycles = *rc::gen::inRange(1, 9);
    const FlitFormat flits{1, kFlits, 32};
    const FrameFormat format(flits, 2, link);
    Retransmitter sender(kFlits, format.window(), format.sequence_mask());
    LinkReceiver receiver(flits, format);
    for (unsigned index = 0; index < kFlits; ++index) {
      sender.add({PacketSlot{0}, index, false, NodeId{0}, VcId{0}});
    }
    std::deque<std::optional<Retransmitter::Transfer>> forward(link.latency_cycles - 1);
    std::deque<std::optional<unsigned>> backward(link.latency_cycles - 1);
    unsigned delivered = 0;
    for (unsigned cycle = 0; cycle < 300; ++cycle) {
      const auto lost = [&](const std::vector<bool>& losses) {
        return cycle < losses.size() && losses[cycle];
      };
      backward.emplace_back(receiver.feedback().expected_sequence);
      if (lost(lost_feedback)) {
        backward.back().reset();
      }
      const auto transfer = sender.next(Cycle{cycle}, 2 * link.latency_cycles);
      forward.push_back(lost(lost_flits) ? std::nullopt : transfer);
      if (forward.front() && receiver.accept(forward.front()->flit, forward.front()->sequence)) {
        const unsigned expected = delivered++;
        RC_ASSERT(forward.front()->flit.index() == expected);
      }
      for (unsigned taken = backward.front() ? sender.taken(*backward.front()) : 0; taken != 0;
           --taken) {
        sender.forget_oldest();
      }
      forward.pop_front();
      backward.pop_front();
    }
    RC_ASSERT(delivered == kFlits);
    RC_ASSERT(sender.kept_flits() == 0U);
  }));
}

TEST(ErrorCounter, ForgetsAnErrorAfterTheWindow) {
  ErrorCounter errors(10);
  errors.add(Cycle{5});
  EXPECT_EQ(errors.add(Cycle{14}), 2);
  EXPECT_EQ(errors.add(Cycle{15}), 2);
}

TEST(WireMap, FindsStuckWiresAmidNoiseAndSkipsABadSpare) {
  FaultyWires wires({{FaultKind::kStuckWire, {}, 2, true}, {FaultKind::kStuckWire, {}, 8, false}},
                    0.01, {1, "test"});
  WireMap map(8, 2, false);
  EXPECT_TRUE(map.avoid(map.find_bad_wires(wires, Cycle{0})));
  EXPECT_EQ(map.wire_of(), (std::vector<std::uint16_t>{0, 1, 9, 3, 4, 5, 6, 7}));
  EXPECT_FALSE(map.avoid(map.find_bad_wires(wires, Cycle{1})));
}

}  // namespace
}  // namespace nocvp
