#pragma once

#include <optional>
#include <set>
#include <utility>
#include <vector>

#include "hw/kernel/fabric.h"
#include "hw/kernel/signals.h"
#include "hw/link/protected_link.h"
#include "hw/routing/up_down.h"

namespace nocvp {

// The routing of a network whose links can stop. When one does, it holds back new packets, lets
// those under way drain by the old routing, and then changes all routers to up*/down* on the links
// that are left, or to what a fault-tolerant algorithm offers in its place.
// Packets of two routings thus never meet, and the change cannot deadlock.
class Rerouter final : public sc_core::sc_module,
                       public Routing,
                       public StopListener,
                       public Clocked,
                       public SignalSource {
 public:
  // The routing and the topology must outlive the Rerouter.
  struct Setup {
    const Routing& first_routing;
    const Topology& topology;
    unsigned least_cycles = 0;  // the shortest time for which a change holds new packets back
  };

  Rerouter(const sc_core::sc_module_name& name, Fabric& fabric, const Setup& setup);

  // Each network interface is woken when the hold begins and ends.
  void add_interface(Clocked& interface) { interfaces_.push_back(&interface); }

  [[nodiscard]] Route route(const RouteQuery& query) const override {
    return routing_->route(query);
  }
  void link_stopped(NodeId node, PortId output) override;
  bool step(Cycle now) override;

  [[nodiscard]] std::uint64_t changes() const { return changes_; }
  // Returns false once the first routing has supplied detours of its own.
  [[nodiscard]] bool is_up_down() const { return is_up_down_; }
  [[nodiscard]] std::uint64_t held_cycles() const { return held_cycles_; }

  [[nodiscard]] std::vector<Signal> signals() const override;
  void sample(Cycle now, std::uint64_t* values) const override;

 private:
  [[nodiscard]] std::vector<Connection> connections(bool working) const;
  void change_routing();
  void announce(LinkEvent::Kind kind, Cycle now);

  Fabric& fabric_;
  Setup setup_;
  const Routing* routing_;
  std::shared_ptr<const Routing> detours_;
  bool is_up_down_ = true;
  std::vector<Clocked*> interfaces_;
  std::set<std::pair<NodeId, PortId>> stopped_outputs_;
  std::size_t links_in_use_;
  bool has_news_ = false;
  Cycle earliest_change_{};
  std::uint64_t changes_ = 0;
  std::uint64_t held_cycles_ = 0;
};

}  // namespace nocvp
