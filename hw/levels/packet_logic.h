#pragma once

#include <memory>
#include <vector>

#include "hw/levels/calendar.h"
#include "hw/levels/packet_parameters.h"
#include "hw/levels/packet_routes.h"
#include "hw/noc/packet.h"

namespace nocvp {

// A whole packet on its way.
struct PacketInTransit {
  enum class Stage : std::uint8_t { kQueued, kArriving, kGone };

  PacketSlot slot{};
  NodeId source{};
  NodeId destination{};
  std::uint16_t flits = 1;
  std::uint16_t lead_cycles = 0;  // the time before the tail at which the receiver wants the packet
  std::uint32_t link = 0;         // the last link that its head took
  VcId vc{};
  std::uint16_t ticket = 0;
  Stage stage = Stage::kQueued;
  bool repeats = false;      // whether it will cross its next link twice
  PacketRoutes::Step way{};  // its next link, while it waits for that link
  std::uint32_t routers = 0;
  // The tail can leave the far end of `link` in cycle tail_start + tail_cycles. A delay on any
  // earlier link moves tail_start.
  std::uint32_t tail_cycles = 0;
  Cycle tail_start{};
  Cycle head{};  // the cycle in which the head is at the far end of `link`

  [[nodiscard]] Cycle tail() const { return tail_start + tail_cycles; }
};

using Traveller = PacketInTransit;  // the name that the first release gave it

// The owner of a PacketLogic, which steps it and is told what happens to its packets.
class PacketHost {
 public:
  enum class Crossing : std::uint8_t { kClean, kRepeated, kStopped };

  virtual ~PacketHost() = default;

  virtual void arrived(const PacketInTransit& packet) = 0;
  virtual void dropped(const PacketInTransit& /*packet*/, DropReason /*reason*/) {}
  // Reports that the packet's head goes on its `link` in that cycle. It is called only if
  // `is_watching` is set.
  virtual void crossed(const PacketInTransit& /*packet*/, Cycle /*head*/) {}
  // Decides how a packet fares on a link, and is called only if `has_faults` is set. If the link
  // stops, the host must make the routes avoid it.
  virtual Crossing try_link(const PacketInTransit& /*packet*/, std::uint32_t /*link*/) {
    return Crossing::kClean;
  }

  bool is_watching = false;
  bool has_faults = false;
};

struct LinkCounts {
  std::uint64_t flits = 0;
  std::uint64_t buffered_flit_cycles = 0;  // the summed occupancy of the input that the link feeds
};

// The references must outlive the logic.
struct PacketSetup {
  PacketRoutes& routes;
  const RouterKind& router;
  CapacityParameters parameters;
  std::uint64_t seed = 1;
  Selection selection = Selection::kRandom;
  bool can_deadlock = false;  // whether the routing can deadlock at flit level
};

// A network that moves whole packets, by events. docs/levels.md gives the rules of each kind.
class PacketLogic {
 public:
  // The cycles in which a packet's first and last flits leave its source.
  struct Start {
    Cycle head;
    Cycle tail;
  };

  // The flits that have gone over injection links, links between routers, and ejection links.
  struct Totals {
    std::uint64_t injected = 0;
    std::uint64_t crossed = 0;
    std::uint64_t ejected = 0;
  };

  virtual ~PacketLogic() = default;

  // Returns the first cycle in which a packet of this node would not have to wait.
  [[nodiscard]] virtual Cycle room_from(NodeId /*node*/) const { return Cycle{0}; }
  // Starts a packet. Call it after the step() of cycle `now`.
  virtual Start launch(const PacketInTransit& packet, Cycle now, PacketHost& host) = 0;
  virtual void step(Cycle now, PacketHost& host) = 0;

  [[nodiscard]] Cycle next_step(Cycle now) const { return calendar_.next(now + 1); }
  // Returns whether the order of a cycle's launches can matter.
  [[nodiscard]] virtual bool has_contention() const { return true; }
  virtual const LinkCounts& counts(std::size_t link) { return counts_[link]; }
  [[nodiscard]] virtual Totals totals() const {
    Totals all;
    for (std::size_t link = 0; link < counts_.size(); ++link) {
      std::uint64_t& of_nodes = routes_->link(link).ejects ? all.ejected : all.injected;
      (link < routes_->topology().connections.size() ? all.crossed : of_nodes) +=
          counts_[link].flits;
    }
    return all;
  }

 protected:
  explicit PacketLogic(const PacketSetup& setup)
      : routes_(&setup.routes), counts_(setup.routes.topology().all_links()) {}

  // Stores a packet and returns its index, which it keeps until forget().
  std::uint32_t admit(const PacketInTransit& packet) {
    if (free_.empty()) {
      free_.push_back(travellers_.size());
      travellers_.emplace_back();
    }
    const std::uint32_t index = free_.back();
    free_.pop_back();
    travellers_[index] = packet;
    return index;
  }
  void forget(std::uint32_t index) { free_.push_back(index); }

  void cross(PacketInTransit& packet, std::uint32_t link, Cycle head, PacketHost& host) {
    packet.link = link;
    packet.head = head + routes_->link(link).cycles;
    counts_[link].flits += packet.flits;
    if (host.is_watching) {
      host.crossed(packet, head);
    }
  }

  // Returns the packet's next step, over a link that works, or a step with no link if there is
  // none. `repeats` is set if the packet must cross twice.
  template <class Choose>
  PacketRoutes::Step way_on(const PacketInTransit& packet, PacketHost& host, bool& repeats,
                            Choose choose) {
    for (;;) {
      PacketRoutes::Step step =
          routes_->next(packet.link, packet.vc, packet.source, packet.destination);
      if ((step.outputs & (step.outputs - 1)) != 0) {
        step.link = choose(step.outputs);
      }
      if (!host.has_faults || step.link == PacketRoutes::kNoLink) {
        return step;
      }
      if (const PacketHost::Crossing crossing = host.try_link(packet, step.link);
          crossing != PacketHost::Crossing::kStopped) {
        repeats = crossing == PacketHost::Crossing::kRepeated;
        return step;
      }
    }
  }

  PacketRoutes* routes_;
  std::vector<LinkCounts> counts_;
  std::vector<PacketInTransit> travellers_;
  std::vector<std::uint32_t> free_;
  Calendar<std::uint32_t> calendar_;
};

std::unique_ptr<PacketLogic> make_interface_logic(const PacketSetup& setup);
std::unique_ptr<PacketLogic> make_queue_logic(const PacketSetup& setup);

}  // namespace nocvp
