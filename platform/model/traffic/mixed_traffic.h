#pragma once

#include <deque>
#include <map>
#include <memory>
#include <vector>

#include "platform/model/traffic/traffic_generator.h"
#include "platform/model/traffic/traffic_plan.h"
#include "platform/model/workload/workload.h"

namespace nocvp {

// All that the nodes without firmware send, where that is more than one kind of packets: the
// synthetic traffic of each class, replies, and the packets of a trace or of another workload.
//
// The k-th synthetic packet of class c at node n has the id first_id + (k * classes + c) * nodes +
// n. A reply has the id of its request, plus kReplyIdOffset.
class MixedTraffic final : public Workload, public Clocked, Listener<Packet> {
 public:
  static constexpr std::uint64_t kReplyIdOffset = 1'000'000'000'000;

  // The plan must outlive the traffic. `other` may be null, and its ids lie below `first_id`.
  MixedTraffic(Fabric& fabric, const TrafficPlan& plan, std::unique_ptr<Workload> other,
               PacketId first_id);

  PacketSource* source(NodeId node) override { return source_of_queue(node, 0); }
  PacketSource* source_of_queue(NodeId node, unsigned queue) override {
    return &queues_[raw(node) * node_queues_ + queue];
  }
  void connect(NodeId node, Clocked& interface) override;
  void stop_at(Cycle cycle) override;
  // This also visits the replies that are still being served, whenever they will be created.
  void visit_waiting(Cycle end, const Visitor& visit) const override;
  [[nodiscard]] std::optional<NodeId> flooded_node() const override;
  [[nodiscard]] bool is_busy() const override;
  [[nodiscard]] std::vector<std::string> unfinished_work() const override;
  [[nodiscard]] WorkloadFigures figures(Cycle end) const override;
  bool step(Cycle now) override;

 private:
  // The synthetic packets of the classes that share a source queue at one node. They share their
  // bound on outstanding packets too.
  class Senders {
   public:
    struct Sender {
      TrafficGenerator generator;
      ClassId message_class;
      bool is_bounded;
      std::uint64_t batch_packets;  // 0 unless it sends batches
      std::uint64_t batch_left;
    };

    void add(const Sender& sender, unsigned outstanding);
    // Returns the cycle in which the next packet is created.
    [[nodiscard]] Cycle next_creation() const;
    PacketRequest take(Cycle now);
    // Returns the packets of a new batch.
    std::uint64_t begin_batch(Cycle now);
    // Notes that a packet has had its answer, or needs none.
    void settle(PacketId packet, ClassId message_class, Cycle now);
    void tail_leaves(Cycle cycle);
    void stop_batches() { batch_turn_ = kNever; }

   private:
    [[nodiscard]] Cycle creation_of(const Sender& sender) const;

    std::vector<Sender> senders_;
    std::deque<Cycle>
        permits_;  // for each packet that the bound allows, the cycle since when it does
    // A packet of a batch is created once the one before has left. This is kNever until then.
    Cycle batch_turn_{};
    PacketId batch_packet_{};
  };

  // Replies go first, and then the oldest packet.
  struct SourceQueue final : PacketSource {
    [[nodiscard]] Cycle next_creation() const override;
    PacketRequest take() override;
    void tail_leaves(Cycle cycle) override;

    const MixedTraffic* traffic = nullptr;
    Senders senders;
    std::deque<PacketRequest> replies;
    PacketSource* other = nullptr;
    bool took_from_other = false;
  };

  void on(const Packet& packet) override;
  void add_senders(std::size_t class_index);
  void begin_batch(Cycle now);
  void settle(PacketId request, Cycle now);
  SourceQueue& queue_of(NodeId node, ClassId message_class);
  [[nodiscard]] Cycle before_stop(Cycle cycle) const { return cycle < stop_ ? cycle : kNever; }
  void plan_step();

  Fabric& fabric_;
  const TrafficPlan& plan_;
  std::unique_ptr<Workload> other_;
  PacketId first_id_;
  unsigned node_queues_;
  std::deque<TrafficShape> shapes_;
  std::vector<PacketLengths> reply_lengths_;
  std::vector<SourceQueue> queues_;
  std::vector<Clocked*> interfaces_;
  Cycle stop_ = kNever;

  // What a packet's end brings about takes effect in a later cycle, in the order of the ids.
  std::map<std::pair<Cycle, PacketId>, PacketRequest> served_replies_;
  std::vector<std::pair<Cycle, PacketId>> settled_;

  std::uint64_t batches_left_ = 0;  // including the one under way
  std::uint64_t open_batch_packets_ = 0;
  Cycle batch_start_{};
  std::vector<std::uint64_t> batch_cycles_;
};

}  // namespace nocvp
