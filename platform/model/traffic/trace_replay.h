#pragma once

#include <queue>
#include <vector>

#include "platform/model/traffic/trace_file.h"
#include "platform/model/workload/workload.h"

namespace nocvp {

// Creates each packet of a trace in its cycle. Packets of one node and cycle keep the file's order.
class TraceReplay final : public Workload, public Clocked {
 public:
  TraceReplay(ClockDomain& clock, const std::filesystem::path& path, unsigned nodes,
              const TraceSurvey& survey);

  PacketSource* source(NodeId node) override { return source_of_queue(node, 0); }
  PacketSource* source_of_queue(NodeId node, unsigned queue) override {
    return &queues_[raw(node) * node_queues_ + queue];
  }
  void connect(NodeId node, Clocked& interface) override {
    for (unsigned queue = 0; queue < node_queues_; ++queue) {
      queues_[raw(node) * node_queues_ + queue].interface = &interface;
    }
  }
  void visit_waiting(Cycle end, const Visitor& visit) const override;
  [[nodiscard]] std::optional<NodeId> flooded_node() const override { return flooded_; }
  bool step(Cycle now) override;

 private:
  struct IsLater {
    bool operator()(const PacketRequest& left, const PacketRequest& right) const {
      return std::pair(left.created, left.id) > std::pair(right.created, right.id);
    }
  };

  // Returns the cycle in which the next packet is created. It reads ahead until no later row can
  // come before that packet.
  Cycle next_creation();

  void check_backlog();

  TraceFile file_;
  std::uint64_t disorder_cycles_;
  Cycle latest_read_{};
  bool all_read_ = false;
  std::priority_queue<PacketRequest, std::vector<PacketRequest>, IsLater> upcoming_;
  std::vector<MessageClass> classes_;
  unsigned node_queues_;
  std::vector<PacketQueue> queues_;
  std::uint64_t created_ = 0;
  std::optional<NodeId> flooded_;
};

}  // namespace nocvp
