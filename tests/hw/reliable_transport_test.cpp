#include "hw/ni/reliable_transport.h"

#include <gmock/gmock.h>

#include <map>

#include "tests/hw/transport_bench.h"

namespace nocvp {
namespace {

using test::ReliableTransportTest;

TEST_F(ReliableTransportTest, KeepsAWindowOfPacketsUntilTheyAreConsumed) {
  make_nodes(2);
  EXPECT_EQ(deliver(send(0, 1)), Ids{0});
  EXPECT_TRUE(nodes_[0].store().has_room());
  EXPECT_EQ(deliver(send(0, 1)), Ids{1});
  EXPECT_FALSE(nodes_[0].store().has_room());

  const Worm acknowledgement = own_packet(1);
  EXPECT_EQ(acknowledgement.size(), 1U);
  EXPECT_TRUE(own_packet(1).empty()) << "one acknowledgement serves for both";
  deliver(acknowledgement);
  EXPECT_EQ(nodes_[0].store().unreceived(), 0U);
  EXPECT_FALSE(nodes_[0].store().has_room());

  consume(1);
  deliver(own_packet(1));
  EXPECT_EQ(nodes_[0].store().size(), 0U);
  EXPECT_EQ(nodes_[0].next_own_packet(clock_.now()), kNever);
  EXPECT_EQ(nodes_[1].counts().acknowledgements, 2U);
}

TEST_F(ReliableTransportTest, TheTimeoutCountsFromTheTail) {
  make_nodes();
  const PacketSlot slot = nodes_[0].start_new_packet({PacketId{0}, NodeId{0}, NodeId{1}, 2}, false);
  FlitBits bits{};
  nodes_[0].exchange_payload({slot, 0, false, NodeId{1}, VcId{0}}, bits, Cycle{0});
  EXPECT_EQ(nodes_[0].next_own_packet(Cycle{0}), kNever);
  nodes_[0].exchange_payload({slot, 1, true, NodeId{1}, VcId{0}}, bits, Cycle{70});
  EXPECT_EQ(resend_in(70 + kTimeout).size(), 2U);
}

TEST_F(ReliableTransportTest, TheWaitDoublesUpToSixteenTimeouts) {
  make_nodes();
  Worm copy = send(0, 1, 5);
  std::uint64_t cycle = 0;
  for (const unsigned timeouts : {1, 2, 4, 8, 16, 16, 16}) {
    lose(copy);
    copy = resend_in(cycle += timeouts * kTimeout);
  }
  EXPECT_EQ(deliver(copy), Ids{0});
  EXPECT_EQ(nodes_[0].counts().resends, 7U);
  EXPECT_EQ(ends_, (Ends{{0, DropReason::kNone}}));
}

TEST_F(ReliableTransportTest, ProgressRenewsTheRetriesAndTheFirstWait) {
  make_nodes(16, 2);
  const Worm slow = send(0, 1);
  go_to(1);
  lose(send(0, 1));
  lose(resend_in(kTimeout));
  go_to(1 + kTimeout);
  lose(own_packet(0));
  deliver(slow);
  consume(1);
  deliver(own_packet(1));
  lose(resend_in(1 + 3 * kTimeout));
  EXPECT_EQ(deliver(resend_in(1 + 4 * kTimeout)), Ids{1});
}

TEST_F(ReliableTransportTest, SendsAnUnreadPacketAgainEvery32Timeouts) {
  make_nodes();
  deliver(send(0, 1));
  deliver(own_packet(1));
  lose(resend_in(32 * kTimeout));
  consume(1);
  lose(own_packet(1));
  EXPECT_EQ(deliver(resend_in(64 * kTimeout)), Ids{});
  deliver(own_packet(1));
  EXPECT_EQ(nodes_[0].store().size(), 0U);
  EXPECT_EQ(nodes_[1].counts().duplicates, 1U);
}

TEST_F(ReliableTransportTest, HoldsEarlyPacketsOfASourceAndDiscardsTheirDuplicates) {
  make_nodes();
  const Worm first = send(0, 1);
  go_to(5);
  EXPECT_EQ(deliver(send(0, 1)), Ids{});
  EXPECT_EQ(deliver(send(2, 1)), Ids{2});
  const Worm second_copy = resend_in(kTimeout);
  EXPECT_EQ(deliver(resend_in(5 + kTimeout)), Ids{});
  EXPECT_EQ(deliver(second_copy), (Ids{0, 1}));
  EXPECT_EQ(last_tail_out_, 5 + kTimeout);
  EXPECT_EQ(deliver(first), Ids{});
  EXPECT_EQ(nodes_[1].counts().duplicates, 2U);
  EXPECT_EQ(ends_, (Ends{{2, DropReason::kNone}, {0, DropReason::kNone}, {1, DropReason::kNone}}));
}

TEST_F(ReliableTransportTest, IgnoresACorruptedCopyOrAcknowledgement) {
  make_nodes();
  const Worm copy = send(0, 1);
  record(copy).payload_balance = 1;
  EXPECT_EQ(deliver(copy), Ids{});
  EXPECT_TRUE(own_packet(1).empty());

  EXPECT_EQ(deliver(resend_in(kTimeout)), Ids{0});
  const Worm acknowledgement = own_packet(1);
  record(acknowledgement).payload_balance = 1;
  deliver(acknowledgement);
  EXPECT_EQ(resend_in(3 * kTimeout).size(), 2U);
}

TEST_F(ReliableTransportTest, AnAcknowledgementGoesBeforeACopyThatIsDue) {
  make_nodes();
  lose(send(0, 1));
  go_to(kTimeout);
  deliver(send(2, 0));
  EXPECT_EQ(record(own_packet(0)).role, PacketRole::kAcknowledgement);
  EXPECT_EQ(record(own_packet(0)).role, PacketRole::kCopy);
}

TEST_F(ReliableTransportTest, GivesUpAfterItsRetriesAndDeliversNoLateCopy) {
  make_nodes(16, 2);
  const Worm late = send(0, 1);
  lose(resend_in(kTimeout));
  lose(resend_in(3 * kTimeout));
  go_to(7 * kTimeout - 2);
  lose(send(0, 1));
  lose(send(0, 2));
  EXPECT_FALSE(nodes_[0].store().has_given_up(NodeId{1}));

  EXPECT_TRUE(resend_in(7 * kTimeout).empty());
  EXPECT_TRUE(nodes_[0].store().has_given_up(NodeId{1}));
  EXPECT_FALSE(nodes_[0].store().has_given_up(NodeId{2}));
  EXPECT_EQ(nodes_[0].packets_given_up(), 2U);
  EXPECT_EQ(nodes_[0].store().size(), 1U);
  EXPECT_EQ(deliver(late), Ids{});
  EXPECT_EQ(ends_,
            (Ends{{0, DropReason::kNoAcknowledgement}, {1, DropReason::kNoAcknowledgement}}));
}

TEST_F(ReliableTransportTest, GivesUpAnUnreachableNodeButWhatItGotStaysDelivered) {
  make_nodes();
  deliver(send(0, 1));
  lose(send(0, 1));
  fabric_.admission.parts = {NodeId{0}, NodeId{1}, NodeId{0}};
  fabric_.admission.stranded = {false, true, false};
  EXPECT_TRUE(own_packet(1).empty());
  EXPECT_TRUE(resend_in(kTimeout).empty());
  EXPECT_TRUE(nodes_[0].store().has_given_up(NodeId{1}));
  EXPECT_EQ(ends_, (Ends{{0, DropReason::kNone}, {1, DropReason::kUnreachable}}));
}

TEST_F(ReliableTransportTest, GivesUpANodeOnItsOwnDeadRouterOnceThatIsStranded) {
  make_nodes();
  const Worm copy = send(0, 1);
  record(copy).doom(DropReason::kDeadRouter);
  EXPECT_EQ(deliver(copy), Ids{});
  lose(resend_in(kTimeout));
  fabric_.admission.parts = {NodeId{0}, NodeId{0}, NodeId{2}};
  fabric_.admission.stranded = {true, true, false};
  EXPECT_TRUE(resend_in(3 * kTimeout).empty());
  EXPECT_EQ(ends_, (Ends{{0, DropReason::kDeadRouter}}));
}

// A third of all copies and acknowledgements are lost, and the others overtake each other.
TEST_F(ReliableTransportTest, EachPacketArrivesOnceIntactAndInOrderOverALossyNetwork) {
  constexpr unsigned kPackets = 300;
  make_nodes(4);
  RandomStream random(1, "lossy network");
  std::multimap<std::uint64_t, Worm> under_way;
  std::map<std::pair<NodeId, NodeId>, Ids> sent;
  std::map<std::pair<NodeId, NodeId>, Ids> received;
  unsigned packets = 0;
  for (std::uint64_t now = 0; now < 30'000; ++now) {
    go_to(now);
    const unsigned node = now % 3;
    Worm worm = own_packet(node);
    if (worm.empty() && packets < kPackets && nodes_[node].store().has_room()) {
      const unsigned to = random.below(3);
      worm = send(node, to, 1 + random.below(6));
      sent[{NodeId{node}, NodeId{to}}].push_back(packets++);
    }
    if (!worm.empty() && random.below(3) == 0) {
      lose(worm);
    } else if (!worm.empty()) {
      under_way.emplace(now + 1 + random.below(2 * kTimeout), worm);
    }
    for (auto next = under_way.extract(now); !next.empty(); next = under_way.extract(now)) {
      const Packet packet = record(next.mapped());
      Ids& so_far = received[{packet.source, packet.destination}];
      const Ids in_order = deliver(next.mapped());
      so_far.insert(so_far.end(), in_order.begin(), in_order.end());
    }
    if (random.chance(0.1)) {
      consume(node);
    }
  }
  EXPECT_EQ(received, sent);
  EXPECT_EQ(ends_.size(), kPackets);
  EXPECT_EQ(fabric_.packets.travelling(), 0U);
  for (const ReliableTransport& node : nodes_) {
    EXPECT_EQ(node.store().size(), 0U);
    EXPECT_GT(node.counts().duplicates, 0U);
  }
}

}  // namespace
}  // namespace nocvp
