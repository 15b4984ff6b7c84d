#include <algorithm>

#include "hw/levels/packet_logic.h"

namespace nocvp {
namespace {

// The interface level. Each packet takes the time that it would take alone, unless it would then
// overtake a packet between the same two nodes.
class InterfaceLogic final : public PacketLogic {
 public:
  explicit InterfaceLogic(const PacketSetup& setup)
      : PacketLogic(setup), router_(setup.router), nodes_(setup.routes.topology().nodes()) {
    constexpr std::size_t kMostPairs = std::size_t{1} << 20;
    pairs_.resize(
        std::min<std::size_t>(bit(bits_for(std::uint64_t{nodes_} * nodes_ - 1)), kMostPairs));
  }

  [[gnu::flatten]] Start launch(const PacketInTransit& given, Cycle now,
                                PacketHost& host) override {
    Pair& pair = pair_of(given, now);

    totals_.injected += given.flits;
    totals_.crossed += std::uint64_t{given.flits} * (pair.routers - 1);
    const unsigned span = router_.span_cycles(given.flits, pair.slowest_link);
    const Cycle alone = now + pair.head_cycles + span - 1;
    pair.last_tail = alone < pair.last_tail ? pair.last_tail + 1 : alone;
    const std::uint32_t index = admit(given);
    travellers_[index].head = now + pair.head_cycles;
    travellers_[index].routers = pair.routers;
    calendar_.post(now, std::max(pair.last_tail - given.lead_cycles, now + 1), index);
    if (host.is_watching) {
      walk(given, now,
           [&](const PacketInTransit& packet, Cycle head) { host.crossed(packet, head); });
    }
    return {now, now + span - 1};
  }

  void step(Cycle now, PacketHost& host) override {
    calendar_.drain(now, [&](std::uint32_t index) {
      host.arrived(travellers_[index]);
      forget(index);
    });
  }

  [[nodiscard]] bool has_contention() const override { return false; }

  const LinkCounts& counts(std::size_t link) override {
    if (std::exchange(counted_flits_, totals_.injected) != totals_.injected) {
      std::for_each(pairs_.begin(), pairs_.end(), [&](Pair& pair) { count(pair); });
    }
    return counts_[link];
  }

  [[nodiscard]] Totals totals() const override {
    return {totals_.injected, totals_.crossed, totals_.injected};
  }

 private:
  // The route between two nodes is walked once, and its links' counters are brought up to date on
  // demand.
  struct Pair {
    std::uint32_t key = 0;
    std::uint32_t routers = 0;  // the routers on the route, or 0 in an unused entry
    std::uint32_t head_cycles = 0;
    std::uint32_t slowest_link = 0;
    std::uint64_t uncounted_flits = 0;
    Cycle last_tail{};
  };

  // Returns the packet at its destination.
  template <class Visit>
  PacketInTransit walk(PacketInTransit packet, Cycle head, Visit visit) {
    for (packet.link = routes_->topology().injection_link(packet.source);; ++packet.routers) {
      visit(packet, head);
      packet.head = head + routes_->link(packet.link).cycles;
      if (routes_->link(packet.link).ejects) {
        return packet;
      }
      const PacketRoutes::Step step =
          routes_->next(packet.link, packet.vc, packet.source, packet.destination);
      packet.link = step.link;
      packet.vc = static_cast<VcId>(lowest_bit(step.vcs));
      head = packet.head + router_.timing.router_cycles;
    }
  }

  void count(Pair& pair) {
    if (const std::uint64_t flits = std::exchange(pair.uncounted_flits, 0); flits != 0) {
      walk({{}, NodeId{pair.key / nodes_}, NodeId{pair.key % nodes_}}, Cycle{0},
           [&](const PacketInTransit& packet, Cycle /*head*/) {
             counts_[packet.link].flits += flits;
           });
    }
  }

  Pair& pair_of(const PacketInTransit& packet, Cycle now) {
    const std::uint32_t key = raw(packet.source) * nodes_ + raw(packet.destination);
    Pair& pair = pairs_[key & (pairs_.size() - 1)];
    if (pair.routers == 0 || pair.key != key) {
      replace(pair, key, packet, now);
    } else {
      pair.uncounted_flits += packet.flits;
    }
    return pair;
  }

  [[gnu::noinline]] void replace(Pair& pair, std::uint32_t key, const PacketInTransit& packet,
                                 Cycle now) {
    count(pair);
    if (pair.last_tail > now) {
      displaced_[pair.key] = pair;
    }
    if (auto known = displaced_.extract(key)) {
      pair = known.mapped();
      pair.uncounted_flits = packet.flits;
      return;
    }
    if (displaced_.size() > 2 * travellers_.size()) {
      for (auto entry = displaced_.begin(); entry != displaced_.end();) {
        entry = entry->second.last_tail <= now ? displaced_.erase(entry) : std::next(entry);
      }
    }
    std::uint32_t slowest = 0;
    const PacketInTransit there =
        walk(packet, Cycle{0}, [&](const PacketInTransit& each, Cycle /*head*/) {
          slowest = std::max<std::uint32_t>(slowest, routes_->link(each.link).cycles);
          counts_[each.link].flits += packet.flits;
        });
    pair = {key, there.routers, static_cast<std::uint32_t>(raw(there.head)), slowest};
  }

  const RouterKind& router_;
  unsigned nodes_;
  std::vector<Pair> pairs_;                  // all pairs of nodes, or a cache in a large network
  std::map<std::uint32_t, Pair> displaced_;  // the evicted pairs that have a packet under way
  Totals totals_;
  std::uint64_t counted_flits_ = 0;
};

}  // namespace

std::unique_ptr<PacketLogic> make_interface_logic(const PacketSetup& setup) {
  return std::make_unique<InterfaceLogic>(setup);
}

}  // namespace nocvp
