#include "hw/routing/rerouter.h"

#include <gmock/gmock.h>

#include <algorithm>
#include <map>

#include "tests/hw/networks.h"
#include "tests/hw/scripted.h"

namespace nocvp {
namespace {

// A rerouter of a 4x4 mesh with XY routing. A link stops in its own phase, so the hold can begin
// in the next cycle.
class RerouterTest : public testing::Test, private Listener<LinkEvent> {
 protected:
  using Cycles = test::Cycles;

  static constexpr unsigned kLeastCycles = 8;

  explicit RerouterTest(unsigned least_cycles = kLeastCycles)
      : rerouter_("rerouter", fabric_, {*xy_, *mesh_, least_cycles}) {
    fabric_.probes.link.subscribe(*this);
    rerouter_.add_interface(interface_);
  }

  void stop_in(std::uint64_t cycle, unsigned router, PortId output) {
    stops_.emplace(cycle, std::pair(NodeId{router}, output));
  }
  void run_through(std::uint64_t cycle) { test::run_through(clock_, cycle); }

  [[nodiscard]] Route route(unsigned router, unsigned destination) const {
    return rerouter_.route({NodeId{router}, NodeId{destination}, kLocal});
  }

  [[nodiscard]] std::string state() const {
    std::uint64_t value = 0;
    rerouter_.sample(clock_.now(), &value);
    return rerouter_.signals().at(0).states->words.at(value);
  }

  ClockDomain clock_{"clock", test::ns(10)};
  Fabric fabric_{clock_, {}};
  std::unique_ptr<const Topology> mesh_ = test::topology({"network.size=4x4"});
  std::unique_ptr<Routing> xy_ = RoutingRegistry::make("xy", {*mesh_});
  Rerouter rerouter_;
  test::Scripted interface_{clock_, Phase::kInterface};
  Cycles holds_;
  Cycles reroutes_;

 private:
  void on(const LinkEvent& event) override {
    (event.kind == LinkEvent::Kind::kHold ? holds_ : reroutes_).push_back(raw(clock_.now()));
  }

  bool step_links(std::uint64_t now) {
    for (auto [stop, end] = stops_.equal_range(now); stop != end; ++stop) {
      rerouter_.link_stopped(stop->second.first, stop->second.second);
    }
    return true;
  }

  std::multimap<std::uint64_t, std::pair<NodeId, PortId>> stops_;
  test::Scripted links_{clock_, Phase::kLink,
                        [this](std::uint64_t now) { return step_links(now); }};
};

TEST_F(RerouterTest, IsTheFirstRoutingAndDoesNotStepWhileAllLinksWork) {
  run_through(100);
  for (unsigned pair = 0; pair < 16 * 16; ++pair) {
    EXPECT_EQ(route(pair / 16, pair % 16), xy_->route({NodeId{pair / 16}, NodeId{pair % 16}}));
  }
  EXPECT_EQ(state(), "normal");
  EXPECT_EQ(clock_.module_steps(Phase::kStimulus), 1U);
  EXPECT_EQ(rerouter_.changes(), 0U);
}

TEST_F(RerouterTest, HoldsAnEmptyNetworkForTheLeastCyclesAndWakesTheInterfaces) {
  stop_in(20, 0, kEast);
  run_through(20);
  EXPECT_FALSE(fabric_.admission.held);
  run_through(21);
  EXPECT_TRUE(fabric_.admission.held);

  run_through(20 + kLeastCycles);
  EXPECT_TRUE(fabric_.admission.held);
  EXPECT_EQ(state(), "drain");
  EXPECT_EQ(route(0, 1).outputs, mask_of(kEast));

  run_through(21 + kLeastCycles);
  EXPECT_FALSE(fabric_.admission.held);
  EXPECT_EQ(state(), "up_down");
  EXPECT_EQ(route(0, 1).outputs, mask_of(kNorth));

  run_through(100);
  EXPECT_EQ(holds_, Cycles{21});
  EXPECT_EQ(reroutes_, Cycles{21 + kLeastCycles});
  EXPECT_EQ(interface_.steps, (Cycles{0, 21, 21 + kLeastCycles}));
  EXPECT_EQ(rerouter_.held_cycles(), kLeastCycles);
}

TEST_F(RerouterTest, KeepsTheOldRoutesUntilTheLastWormHasDrained) {
  const PacketSlot slot = fabric_.packets.add({});
  fabric_.packets.cut(slot);
  stop_in(20, 0, kEast);
  run_through(40);
  fabric_.end_worm(slot);
  run_through(60);
  EXPECT_TRUE(fabric_.admission.held);
  EXPECT_EQ(route(0, 1).outputs, mask_of(kEast));
  fabric_.end_worm(slot);
  run_through(100);
  EXPECT_EQ(reroutes_, Cycles{61});
  EXPECT_EQ(rerouter_.held_cycles(), 61U - 21);
}

TEST_F(RerouterTest, ALinkIsOutWithOneDirectionAndTheOtherChangesNothing) {
  stop_in(20, 0, kEast);
  stop_in(50, 1, kWest);
  run_through(49);
  EXPECT_EQ(route(1, 0).outputs, mask_of(kNorth));
  run_through(100);
  EXPECT_EQ(holds_, Cycles{21});
  EXPECT_EQ(rerouter_.changes(), 1U);
}

TEST_F(RerouterTest, AStopDuringAHoldJoinsItsChangeAndALaterOneGetsItsOwn) {
  stop_in(20, 0, kEast);
  stop_in(24, 4, kEast);
  stop_in(50, 8, kEast);
  run_through(49);
  EXPECT_EQ(route(4, 5).outputs, mask_of(kNorth));
  EXPECT_EQ(route(8, 9).outputs, mask_of(kEast));
  run_through(100);
  EXPECT_EQ(route(8, 9).outputs, mask_of(kNorth));
  EXPECT_EQ(holds_, (Cycles{21, 51}));
  EXPECT_EQ(reroutes_, (Cycles{21 + kLeastCycles, 51 + kLeastCycles}));
  EXPECT_EQ(rerouter_.changes(), 2U);
}

TEST_F(RerouterTest, ANodeIsCutOffOnlyWithTheChange) {
  stop_in(20, 0, kEast);
  stop_in(20, 4, kSouth);
  const Admission& admission = fabric_.admission;
  run_through(20 + kLeastCycles);
  EXPECT_TRUE(admission.connected(NodeId{0}, NodeId{15}));
  EXPECT_FALSE(admission.is_stranded(NodeId{0}));
  run_through(21 + kLeastCycles);
  EXPECT_FALSE(admission.connected(NodeId{0}, NodeId{15}));
  EXPECT_TRUE(admission.connected(NodeId{1}, NodeId{4}));
  EXPECT_TRUE(admission.is_stranded(NodeId{0}));
}

class PromptRerouterTest : public RerouterTest {
 protected:
  PromptRerouterTest() : RerouterTest(0) {}
};

TEST_F(PromptRerouterTest, ChangesInTheCycleOfTheHold) {
  stop_in(20, 0, kEast);
  run_through(100);
  EXPECT_EQ(holds_, Cycles{21});
  EXPECT_EQ(reroutes_, Cycles{21});
  EXPECT_EQ(rerouter_.held_cycles(), 0U);
}

// Up*/down* on 16 routers by Floyd and Warshall. A legal path goes up to some router, and then
// down.
class UpDownReference {
 public:
  static constexpr unsigned kRouters = 16;
  static constexpr unsigned kNoPath = 1000;

  // Each link is given in one direction, and works in both.
  explicit UpDownReference(const std::vector<Connection>& links) {
    for (const Connection& link : links) {
      hops_[raw(link.from)][raw(link.to)] = hops_[raw(link.to)][raw(link.from)] = 1;
    }
    close(hops_);
    for (const Connection& link : links) {
      const auto [lower, upper] = goes_up(raw(link.from), raw(link.to))
                                      ? std::pair(link.from, link.to)
                                      : std::pair(link.to, link.from);
      hops_up_[raw(lower)][raw(upper)] = 1;
    }
    close(hops_up_);
  }

  [[nodiscard]] bool are_neighbours(unsigned from, unsigned to) const {
    return hops_[from][to] == 1;
  }
  [[nodiscard]] bool is_alone(unsigned router) const {
    return std::count(hops_[router].begin(), hops_[router].end(), 1U) == 0;
  }
  [[nodiscard]] unsigned root(unsigned router) const {
    unsigned lowest = 0;
    while (hops_[router][lowest] == kNoPath) {
      ++lowest;
    }
    return lowest;
  }
  [[nodiscard]] bool goes_up(unsigned from, unsigned to) const {
    return std::pair(hops_[root(to)][to], to) < std::pair(hops_[root(from)][from], from);
  }
  [[nodiscard]] unsigned legal_hops(unsigned from, unsigned to) const {
    unsigned fewest = kNoPath;
    for (unsigned top = 0; top < kRouters; ++top) {
      fewest = std::min(fewest, hops_up_[from][top] + hops_up_[to][top]);
    }
    return fewest;
  }

 private:
  using Table = std::vector<std::vector<unsigned>>;

  static void close(Table& hops) {
    for (unsigned via = 0; via < kRouters; ++via) {
      hops[via][via] = 0;
      for (std::vector<unsigned>& from : hops) {
        for (unsigned to = 0; to < kRouters; ++to) {
          from[to] = std::min(from[to], from[via] + hops[via][to]);
        }
      }
    }
  }

  Table hops_ = Table(kRouters, std::vector<unsigned>(kRouters, kNoPath));
  Table hops_up_ = hops_;
};

void expect_shortest_legal_path(const Routing& routing, const Topology& mesh,
                                const UpDownReference& reference, unsigned from, unsigned to) {
  SCOPED_TRACE(fmt::format("from {} to {}", from, to));
  RouteQuery query{NodeId{from}, NodeId{to}, kLocal};
  bool has_gone_down = false;
  for (unsigned hop = 0; hop < reference.legal_hops(from, to); ++hop) {
    const Route route = routing.route(query);
    ASSERT_NE(route.outputs & mesh.link_outputs(query.router), 0);
    const Connection& link = mesh.link_from(query.router, route.first_output());
    ASSERT_TRUE(reference.are_neighbours(raw(link.from), raw(link.to)));
    const bool goes_up = reference.goes_up(raw(link.from), raw(link.to));
    ASSERT_FALSE(has_gone_down && goes_up);
    has_gone_down = !goes_up;
    query = {link.to, NodeId{to}, link.input};
  }
  EXPECT_EQ(raw(query.router), to);
  EXPECT_EQ(routing.route(query).outputs, mask_of(kLocal));
}

TEST_F(RerouterTest, PartsAndRoutesFollowTheReferenceAsAllLinksStopOneByOne) {
  std::vector<Connection> left;
  std::copy_if(mesh_->connections.begin(), mesh_->connections.end(), std::back_inserter(left),
               [](const Connection& link) { return link.from < link.to; });
  RandomStream random(1, "stops");
  std::shuffle(left.begin(), left.end(), random);
  for (std::uint64_t cycle = 20; !left.empty(); cycle += 20) {
    SCOPED_TRACE(fmt::format("{} links before the stop", left.size()));
    stop_in(cycle, raw(left.back().from), left.back().output);
    left.pop_back();
    run_through(cycle + 1 + kLeastCycles);
    const UpDownReference reference(left);
    for (unsigned from = 0; from < 16; ++from) {
      ASSERT_EQ(raw(fabric_.admission.parts.at(from)), reference.root(from));
      ASSERT_EQ(fabric_.admission.is_stranded(NodeId{from}), reference.is_alone(from));
      for (unsigned to = 0; to < 16; ++to) {
        if (reference.root(from) == reference.root(to)) {
          expect_shortest_legal_path(rerouter_, *mesh_, reference, from, to);
        }
      }
    }
  }
  EXPECT_EQ(rerouter_.changes(), 24U);
}

}  // namespace
}  // namespace nocvp
