#pragma once

#include <gtest/gtest.h>

#include <array>
#include <deque>
#include <optional>
#include <utility>
#include <vector>

#include "hw/ni/reliable_transport.h"
#include "tests/hw/scripted.h"

namespace nocvp::test {

// Three transports, between which the test itself carries, delays and loses packets.
class ReliableTransportTest : public testing::Test, private Listener<Packet> {
 protected:
  using Worm = std::vector<Flit>;
  using Ids = std::vector<std::uint64_t>;
  using Ends = std::vector<std::pair<std::uint64_t, DropReason>>;

  static constexpr std::uint64_t kTimeout = 10;

  ReliableTransportTest() { fabric_.probes.packet_ended.subscribe(*this); }

  void make_nodes(unsigned window_packets = 16, unsigned retries = 100) {
    for (unsigned node = 0; node < 3; ++node) {
      nodes_.emplace_back(fabric_, NodeId{node},
                          NiParameters{true, window_packets, kTimeout, retries});
    }
  }

  void go_to(std::uint64_t cycle) { run_through(clock_, cycle); }

  // Packets get the ids 0, 1, ...
  Worm send(unsigned from, unsigned to, unsigned flits = 2) {
    const PacketRequest request{PacketId{next_id_++}, NodeId{from}, NodeId{to}, flits,
                                clock_.now()};
    return transmit(from, nodes_[from].start_new_packet(request, false), true);
  }

  // Returns the node's acknowledgement or further copy, or no flits if it has none.
  Worm own_packet(unsigned node) {
    const std::optional<PacketSlot> slot = nodes_[node].start_own_packet(clock_.now());
    return slot ? transmit(node, *slot, false) : Worm{};
  }

  // Node 0 must have nothing in the cycle before, and a copy in this one.
  Worm resend_in(std::uint64_t cycle) {
    go_to(cycle - 1);
    EXPECT_EQ(raw(nodes_[0].next_own_packet(clock_.now())), cycle);
    EXPECT_TRUE(own_packet(0).empty()) << "in cycle " << cycle - 1;
    go_to(cycle);
    return own_packet(0);
  }

  // Returns the packets that are now in order, after a check of their payload.
  Ids deliver(const Worm& worm) {
    const unsigned node = raw(worm.at(0).destination());
    Ids in_order;
    for (const Flit flit : worm) {
      if (flit.is_tail()) {
        fabric_.end_worm(flit.packet());
      }
      for (const Flit out : nodes_[node].receive(flit)) {
        const Packet& packet = fabric_.packets[out.packet()];
        FlitBits bits{};
        fabric_.packets.get_bits(out, bits);
        EXPECT_EQ(bits, payload(packet.id, out.index()));
        if (out.is_tail()) {
          in_order.push_back(raw(packet.id));
          unread_[node].push_back(out.packet());
        }
      }
    }
    return in_order;
  }

  void lose(const Worm& worm) {
    record(worm).doom(DropReason::kLinkStopped);
    fabric_.end_worm(worm.at(0).packet());
    fabric_.packets.release(worm.at(0).packet());
  }

  void consume(unsigned node) {
    for (const PacketSlot slot : std::exchange(unread_[node], {})) {
      nodes_[node].consumed(fabric_.packets[slot]);
      fabric_.packets.release(slot);
    }
  }

  Packet& record(const Worm& worm) { return fabric_.packets[worm.at(0).packet()]; }

  ClockDomain clock_{"clock", ns(10)};
  Scripted ticker_{clock_, Phase::kStimulus, [](std::uint64_t /*now*/) { return true; }};
  Fabric fabric_{clock_, {2, 8, 128}};
  std::deque<ReliableTransport> nodes_;
  Ends ends_;
  std::uint64_t last_tail_out_ = 0;

 private:
  static FlitBits payload(PacketId id, unsigned index) {
    return {scramble(raw(id) + 1) + index, scramble(raw(id) + 2) - index};
  }

  // Only a first copy is given its payload.
  Worm transmit(unsigned node, PacketSlot slot, bool is_first) {
    const Packet packet = fabric_.packets[slot];
    Worm worm;
    for (unsigned index = 0; index < packet.flits; ++index) {
      Flit flit(slot, index, index + 1 == packet.flits, packet.destination, VcId{0});
      FlitBits bits = is_first ? payload(packet.id, index) : FlitBits{};
      nodes_[node].exchange_payload(flit, bits, clock_.now());
      fabric_.packets.set_bits(flit, bits);
      worm.push_back(flit);
    }
    return worm;
  }

  void on(const Packet& packet) override {
    ends_.emplace_back(raw(packet.id), packet.drop_reason);
    last_tail_out_ = raw(packet.tail_out);
  }

  std::array<std::vector<PacketSlot>, 3> unread_;
  std::uint64_t next_id_ = 0;
};

}  // namespace nocvp::test
