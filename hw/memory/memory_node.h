#pragma once

#include <deque>
#include <map>
#include <optional>

#include "hw/kernel/signals.h"
#include "hw/memory/memory_controller.h"
#include "hw/ni/access_queue.h"
#include "hw/util/lazy_array.h"

namespace nocvp {

class MemorySystem;

// A PE's RAM as the other masters of its tile, and other tiles, reach it.
class TileRam {
 public:
  virtual ~TileRam() = default;
  [[nodiscard]] virtual AddressRange ram_range() const = 0;
  // Unless it is for a debugger, call this in a phase before Phase::kProcessor.
  virtual void access_ram(bool writes, std::uint32_t address, unsigned char* data, unsigned bytes,
                          bool is_debug) = 0;
  // Takes back what the core has done ahead of the clock.
  virtual void hold_core() = 0;
};

// A model of the user's that takes the place of a node's memory.
class ForeignMemory {
 public:
  virtual ~ForeignMemory() = default;
  // Takes a request. The model later calls MemoryNode::perform() and MemoryNode::answer_later().
  virtual void serve(MemoryAccess access, Cycle now) = 0;
  // Returns whether the model could read or write all the bytes. `offset` is within this memory.
  virtual bool transfer(bool writes, std::uint32_t offset, unsigned char* data, unsigned bytes,
                        bool is_debug) = 0;
};

// A node's share of the memory system. It sends the accesses of its tile's masters on their way,
// and serves those for the memories that it holds. An access takes effect when it arrives, and its
// answer follows when the memory's timing says.
class MemoryNode final : public Clocked, public SignalSource {
 public:
  // A region of this tile with its bytes.
  struct Region : LocalRegion {
    explicit Region(const LocalRegion& planned)
        : LocalRegion(planned), bytes(planned.range.bytes) {}
    [[nodiscard]] unsigned char* at(std::uint32_t address) const {
      return &bytes[address - range.base];
    }

    LazyArray<unsigned char> bytes;
  };

  MemoryNode(MemorySystem& system, NodeId node);

  void set_ram(TileRam& ram) { ram_ = &ram; }
  void hold_core() const {
    if (ram_ != nullptr) {
      ram_->hold_core();
    }
  }
  void replace_memory(ForeignMemory& foreign) { foreign_ = &foreign; }
  [[nodiscard]] bool has_foreign_memory() const { return foreign_ != nullptr; }

  [[nodiscard]] NodeId id() const { return id_; }
  [[nodiscard]] const NodeMemory& plan() const { return plan_; }
  [[nodiscard]] MemorySystem& system() const { return system_; }
  AccessQueue& queue() { return queue_; }
  [[nodiscard]] const Region* region_at(std::uint32_t address) const;
  // Returns the number of bytes from `address` on that one access of this tile can reach. That is 0
  // where there is no memory.
  [[nodiscard]] std::uint32_t span_at(std::uint32_t address) const;

  // Begins an access within one span, in cycle `start`, which must not be past.
  void issue(MemoryAccess access, Cycle start);
  // Hands over a request for this node, or the answer to one of its own, for a later step.
  void receive(MemoryAccess access, Cycle due, PacketId packet);
  // Does what a request asks for, and turns it into its answer.
  void perform(MemoryAccess& access);
  // Lets a SystemC process send the answer of a foreign memory, after a further delay.
  void answer_later(MemoryAccess access, Cycle arrival, const sc_core::sc_time& delay);
  // Reads or writes within one span, with no regard for caches. Only a foreign memory can take time
  // or fail.
  bool access_directly(bool writes, std::uint32_t address, unsigned char* data, unsigned bytes,
                       bool is_debug);

  // Returns null unless the node holds a memory.
  [[nodiscard]] const MemoryController* controller() const {
    return controller_ ? &*controller_ : nullptr;
  }

  bool step(Cycle now) override;
  [[nodiscard]] std::vector<Signal> signals() const override;
  void sample(Cycle now, std::uint64_t* values) const override;

 private:
  struct Reservation {
    AddressRange range;
    std::uint64_t value;
  };

  [[nodiscard]] NodeId holder_of(std::uint32_t address) const;
  void serve(MemoryAccess access, Cycle now);
  void operate(MemoryAccess& access);
  void write(MemoryAccess& access, unsigned char* data);

  MemorySystem& system_;
  NodeId id_;
  const NodeMemory& plan_;
  AccessQueue queue_;
  TileRam* ram_ = nullptr;
  ForeignMemory* foreign_ = nullptr;
  std::deque<Region> regions_;
  std::optional<MemoryController> controller_;
  MemoryController ram_port_;
  std::multimap<std::pair<Cycle, PacketId>, MemoryAccess> inbox_;
  std::map<NodeId, Reservation> reservations_;
};

}  // namespace nocvp
