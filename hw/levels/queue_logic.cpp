#include <deque>

#include "hw/levels/packet_logic.h"
#include "hw/util/random.h"

namespace nocvp {
namespace {

// Amoretti's switch: one queue for all inputs, with exponential service and transmission times.
class QueueLogic final : public PacketLogic {
 public:
  explicit QueueLogic(const PacketSetup& setup)
      : PacketLogic(setup), parameters_(setup.parameters) {
    for (unsigned router = 0; router < routes_->topology().routers; ++router) {
      switches_.push_back({{setup.seed, "switch", router}, {}});
    }
  }

  Start launch(const PacketInTransit& given, Cycle now, PacketHost& host) override {
    const std::uint32_t index = admit(given);
    cross(travellers_[index], routes_->topology().injection_link(given.source), now, host);
    enter_switch(index, now, host);
    return {now, now};
  }

  void step(Cycle now, PacketHost& host) override {
    calendar_.drain(now, [&](std::uint32_t index) {
      if (routes_->link(travellers_[index].link).ejects) {
        host.arrived(travellers_[index]);
        forget(index);
      } else {
        enter_switch(index, now, host);
      }
    });
  }

 private:
  struct Switch {
    RandomStream random;
    std::deque<Cycle> departures;  // the cycles in which its queued messages leave
  };

  void enter_switch(std::uint32_t index, Cycle now, PacketHost& host) {
    PacketInTransit& packet = travellers_[index];
    const NodeId router = routes_->link(packet.link).to;
    Switch& here = switches_[raw(router)];
    while (!here.departures.empty() && here.departures.front() <= now) {
      here.departures.pop_front();
    }
    const bool is_full = here.departures.size() == parameters_.queue_messages;
    bool repeats = false;
    const PacketRoutes::Step step =
        is_full ? PacketRoutes::Step{} : way_on(packet, host, repeats, [&](PortMask outputs) {
          return routes_->link_at(router, draw_member<PortId>(outputs, here.random));
        });
    if (step.link == PacketRoutes::kNoLink) {
      host.dropped(packet, is_full ? DropReason::kQueueFull : DropReason::kUnreachable);
      forget(index);
      return;
    }
    const auto draw = [&](double mean) { return whole_part(here.random.exponential(mean) + 0.5); };
    const Cycle served =
        (here.departures.empty() ? now : here.departures.back()) + draw(parameters_.service_cycles);
    here.departures.push_back(served);
    counts_[packet.link].buffered_flit_cycles += packet.flits * (served - now);
    ++packet.routers;
    packet.vc = static_cast<VcId>(lowest_bit(step.vcs));
    cross(packet, step.link, served, host);
    packet.head =
        std::max(served + (repeats ? 2 : 1) * draw(parameters_.transmission_cycles), now + 1);
    calendar_.post(now, packet.head, index);
  }

  CapacityParameters parameters_;
  std::vector<Switch> switches_;
};

}  // namespace

std::unique_ptr<PacketLogic> make_queue_logic(const PacketSetup& setup) {
  return std::make_unique<QueueLogic>(setup);
}

}  // namespace nocvp
