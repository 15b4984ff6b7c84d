#pragma once

#include <memory>

#include "platform/chip/chip.h"

namespace nocvp {

// The flits that have entered the network, crossed a link between routers, and left it.
struct FlitTotals {
  std::uint64_t injected = 0;
  std::uint64_t crossed = 0;
  std::uint64_t ejected = 0;
};

// All that lies between the interfaces of a chip, at one level of detail. A network also makes the
// chip's tiles, since the level decides how a tile is joined to it. All counts start at cycle 0.
class Chip::Network {
 public:
  // What a network is built from. All of it must outlive the network. The workload may be null.
  struct Setup {
    const RunPlan& plan;
    Fabric& fabric;
    Workload* workload;
    std::deque<Tile>& tiles;
    bool saves_routers;  // true if each router's state is saved separately, as by the model checker
  };

  // Makes the network that network.level names.
  static std::unique_ptr<Network> make(const Setup& setup);

  virtual ~Network() = default;

  // `link` is a link's number in Topology::all_links().
  [[nodiscard]] virtual std::uint64_t flits_carried(std::size_t link) const = 0;
  [[nodiscard]] virtual std::uint64_t buffered_flit_cycles(std::size_t link, Cycle end) const = 0;
  [[nodiscard]] virtual std::uint64_t flits_received(NodeId node) const = 0;
  [[nodiscard]] virtual FlitTotals totals() const = 0;

  // Returns the error counts and state of a connection, which must be one that can fail.
  [[nodiscard]] virtual LinkHealth health(std::size_t connection) const = 0;
  [[nodiscard]] virtual std::uint64_t retransmissions() const = 0;
  [[nodiscard]] virtual std::uint64_t reroutes() const = 0;
  // Names the routing that packets take once a link has stopped, or returns null if the first
  // routing finds its own way round.
  [[nodiscard]] virtual const char* detour_routing() const = 0;

  // Brings Packet::routers up to date for the packets under way, where it can lag behind.
  virtual void update_packet_records() {}

  // These functions return the network's modules: null, or an empty map, at a level that has no
  // such module.
  [[nodiscard]] virtual Router* router(NodeId /*id*/, unsigned /*plane*/) const { return nullptr; }
  [[nodiscard]] virtual LinkModule* link(std::size_t /*connection*/, unsigned /*plane*/) const {
    return nullptr;
  }
  [[nodiscard]] virtual Rerouter* rerouter() const { return nullptr; }
  [[nodiscard]] virtual const PacketNetwork* packet_network() const { return nullptr; }
  [[nodiscard]] const std::map<std::size_t, ProtectedLink*>& protected_links() const {
    return protected_links_;
  }

 protected:
  std::map<std::size_t, ProtectedLink*> protected_links_;
};

// The flit and hardware levels have a module for each router and link.
std::unique_ptr<Chip::Network> make_flit_network(const Chip::Network::Setup& setup);
// The interface and capacity levels move whole packets, in one module.
std::unique_ptr<Chip::Network> make_whole_packet_network(const Chip::Network::Setup& setup);

}  // namespace nocvp
