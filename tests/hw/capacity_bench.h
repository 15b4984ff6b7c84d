#pragma once

#include <algorithm>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "hw/levels/capacity_logic.h"
#include "tests/hw/networks.h"

namespace nocvp::test {

// A mesh at the capacity level, with the test as its host. A packet is known by its number.
class CapacityBench final : public PacketHost {
 public:
  struct Hop {
    std::uint64_t head = 0;
    VcId vc{};
  };
  struct Journey {
    PacketLogic::Start start{};
    std::vector<Hop> hops{};  // over each link, from its source's own
    std::uint64_t arrival = 0;
    std::uint64_t announced = 0;
    unsigned routers = 0;
    unsigned ends = 0;
    DropReason drop_reason = DropReason::kNone;
  };

  explicit CapacityBench(const std::vector<std::string>& assignments, const char* algorithm = "xy")
      : config(configured(assignments)),
        mesh(make_topology(config)),
        router(RouterRegistry::make(config.network.router, config.network, *mesh)),
        routing(RoutingRegistry::make(algorithm, {*mesh, router->format.vcs})),
        routes(*mesh, *routing, router->timing),
        logic({routes, *router, {}}) {
    is_watching = true;
  }

  unsigned send(std::uint64_t cycle, unsigned from, unsigned to, std::uint16_t flits,
                std::uint16_t lead_cycles = 0) {
    run_until(Cycle{cycle});
    now_ = Cycle{cycle};
    const unsigned packet = journeys_.size();
    journeys_.emplace_back();
    journeys_[packet].start = logic.launch(
        {PacketSlot{packet}, NodeId{from}, NodeId{to}, flits, lead_cycles}, now_, *this);
    return packet;
  }

  // Both first let the network run empty.
  const Journey& journey(unsigned packet) {
    run_until(Cycle{1'000'000});
    return journeys_[packet];
  }
  std::uint64_t arrival(unsigned packet) { return journey(packet).arrival; }

  // The fault is on the link from this router to its eastern neighbour.
  void break_link(unsigned from, Crossing crossing) {
    has_faults = true;
    faults_[routes.link_at(NodeId{from}, kEast)] = crossing;
  }

  [[nodiscard]] unsigned routers_between(unsigned from, unsigned to) const {
    const auto apart = [](unsigned a, unsigned b) { return std::max(a, b) - std::min(a, b); };
    const unsigned width = mesh->grid.width;
    return apart(from % width, to % width) + apart(from / width, to / width) + 1;
  }

  Config config;
  std::unique_ptr<const Topology> mesh;
  std::unique_ptr<RouterKind> router;
  std::unique_ptr<Routing> routing;
  PacketRoutes routes;
  CapacityLogic logic;

 private:
  void run_until(Cycle last) {
    while (logic.next_step(now_) <= last) {
      now_ = logic.next_step(now_);
      logic.step(now_, *this);
    }
  }

  void arrived(const PacketInTransit& packet) override {
    Journey& ended = journeys_[raw(packet.slot)];
    ended.arrival = raw(packet.tail());
    ended.announced = raw(now_);
    ended.routers = packet.routers;
    ++ended.ends;
  }
  void dropped(const PacketInTransit& packet, DropReason reason) override {
    journeys_[raw(packet.slot)].drop_reason = reason;
    ++journeys_[raw(packet.slot)].ends;
  }
  void crossed(const PacketInTransit& packet, Cycle head) override {
    journeys_[raw(packet.slot)].hops.push_back({raw(head), packet.vc});
  }
  Crossing try_link(const PacketInTransit& /*packet*/, std::uint32_t link) override {
    const Crossing crossing = faults_.count(link) == 0 ? Crossing::kClean : faults_[link];
    if (crossing == Crossing::kStopped) {
      routes.avoid(link);
    }
    return crossing;
  }

  Cycle now_{};
  std::vector<Journey> journeys_;
  std::map<std::uint32_t, Crossing> faults_;
};

}  // namespace nocvp::test
