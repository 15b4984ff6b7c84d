#pragma once

#include <map>
#include <memory>
#include <vector>

#include "hw/memory/memory_node.h"
#include "hw/memory/shared_store.h"

namespace nocvp {

// Sees each access take effect, unless a foreign memory serves it.
class AccessWatcher {
 public:
  virtual ~AccessWatcher() = default;
  virtual void before_access(const MemoryAccess& access) = 0;
  virtual void after_access(const MemoryAccess& access) = 0;
};

// The memories that PEs share, and the accesses that are in the network. An access arrives with the
// tail of its packet. If that packet is dropped or corrupted, the access fails after a timeout.
class MemorySystem final : Listener<Packet> {
 public:
  // A request or a reply has a header of this length, and then any data.
  static constexpr unsigned kHeaderBytes = 8;
  // The ids of the accesses' packets begin here, above those of all other packets.
  static constexpr std::uint64_t kFirstPacketId = 100'000'000'000'000;

  // The plan must outlive the system.
  MemorySystem(Fabric& fabric, const MemoryPlan& plan);

  [[nodiscard]] Fabric& fabric() const { return fabric_; }
  [[nodiscard]] const MemoryPlan& plan() const { return plan_; }
  // Call this during elaboration for each node that has a PE or a memory.
  MemoryNode& add_node(NodeId node);
  [[nodiscard]] bool has_node(NodeId node) const { return nodes_[raw(node)] != nullptr; }
  [[nodiscard]] MemoryNode& node(NodeId node) const { return *nodes_[raw(node)]; }
  // The range must not be a window.
  [[nodiscard]] SharedStore& store(const SharedRange& range) const {
    return *stores_[&range - plan_.ranges.data()];
  }

  // Makes a packet of a request or an answer. Within one node it needs none.
  void send(MemoryAccess access, NodeId from, NodeId to, Cycle created);

  // These two count the accesses that are under way.
  void begin_access() { ++open_accesses_; }
  void end_access() { --open_accesses_; }
  [[nodiscard]] bool is_idle() const { return open_accesses_ == 0; }

  [[nodiscard]] const StaleReads& stale_reads() const { return stale_reads_; }
  [[nodiscard]] std::uint64_t lost_accesses() const { return lost_accesses_; }

  AccessWatcher* watcher = nullptr;

 private:
  void on(const Packet& packet) override;

  Fabric& fabric_;
  const MemoryPlan& plan_;
  StaleReads stale_reads_;
  std::vector<std::unique_ptr<SharedStore>> stores_;
  std::vector<std::unique_ptr<MemoryNode>> nodes_;
  std::vector<std::uint64_t> packets_sent_;
  std::map<PacketId, MemoryAccess> travelling_;
  std::uint64_t open_accesses_ = 0;
  std::uint64_t lost_accesses_ = 0;
};

}  // namespace nocvp
