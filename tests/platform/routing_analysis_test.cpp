#include "platform/model/analysis/routing_analysis.h"

#include <gtest/gtest.h>
#include <rapidcheck.h>

#include "tests/hw/networks.h"

namespace nocvp {
namespace {

class RuleRouting final : public Routing {
 public:
  RuleRouting(const RoutingTraits& traits, std::function<Route(const RouteQuery&)> rule)
      : Routing(traits), rule_(std::move(rule)) {}

  [[nodiscard]] Route route(const RouteQuery& query) const override { return rule_(query); }

 private:
  std::function<Route(const RouteQuery&)> rule_;
};

// A run takes these on trust.
TEST(RoutingAnalysis, ConfirmsEveryAlgorithmThatCallsItselfProven) {
  unsigned confirmed = 0;
  for (const std::string name :
       {"mesh", "torus", "one_way_torus", "ring", "one_way_ring", "fat_tree", "tree"}) {
    for (const char* size : {"1x1", "2x1", "1x5", "2x2", "3x3", "6x4", "5x7", "4x3x2", "3x2x5"}) {
      const auto topology =
          test::topology({"network.topology=" + name, std::string("network.size=") + size});
      for (const std::string& algorithm : RoutingRegistry::names()) {
        for (const unsigned vcs : {1, 2, 3, 5}) {
          std::unique_ptr<Routing> routing;
          try {
            routing = RoutingRegistry::make(algorithm, {*topology, vcs});
          } catch (const Misfit&) {
            continue;
          }
          const RoutingVerdict verdict = analyse_routing({*topology, *routing, vcs});
          EXPECT_FALSE(verdict.fault) << name << size << algorithm << vcs;
          EXPECT_TRUE(verdict.cycle.empty() || !routing->traits().is_proven)
              << name << size << algorithm << vcs;
          confirmed += routing->traits().is_proven ? 1 : 0;
        }
      }
    }
  }
  EXPECT_GT(confirmed, 700);
}

TEST(RoutingAnalysis, TheShortCutAgreesWithFollowingEveryPacket) {
  const auto mesh = test::topology({"network.size=3x3"});
  const auto xy = RoutingRegistry::make("xy", {*mesh});
  EXPECT_TRUE(rc::check([&] {
    std::map<std::pair<NodeId, NodeId>, Route> changes;
    for (int count = *rc::gen::inRange(0, 4); count != 0; --count) {
      const auto below = [](unsigned limit) {
        return *rc::gen::resize(100, rc::gen::inRange(0U, limit));
      };
      changes[{NodeId{below(9)}, NodeId{below(9)}}] = {static_cast<PortId>(below(5)),
                                                       static_cast<VcMask>(below(4))};
    }
    const auto rule = [&](const RouteQuery& query) {
      const auto change = changes.find({query.router, query.destination});
      return change == changes.end() ? xy->route(query) : change->second;
    };
    const RoutingVerdict quick = analyse_routing({*mesh, RuleRouting(by_destination(), rule), 2});
    const RoutingVerdict slow = analyse_routing({*mesh, RuleRouting({true, true}, rule), 2});
    RC_ASSERT(raw(quick.fault.kind) == raw(slow.fault.kind));
    RC_ASSERT(quick.cycle == slow.cycle);
  }));
}

// After Duato's example: north-last has no cycle, but is no safe escape for a routing that can go
// north on another VC and then come back to it.
TEST(RoutingAnalysis, FindsACycleThatClosesOnlyThroughAdaptiveChannels) {
  const auto mesh = test::topology({"network.size=5x5"});
  const auto minimal = RoutingRegistry::make("turn_model", {*mesh});
  const auto cycle_with = [&](const std::string& name) {
    const auto escape = RoutingRegistry::make(name, {*mesh});
    const RuleRouting routing({false, false, true}, [&](const RouteQuery& query) {
      Route route = Route::any_of(minimal->route(query).outputs, 0b10);
      const Route ways = escape->route(query);
      route.escape_output = raw(query.destination) % 2 == 0 && (ways.outputs & mask_of(kSouth)) != 0
                                ? kSouth
                                : ways.first_output();
      route.escape_vcs = 0b01;
      return route;
    });
    return analyse_routing({*mesh, routing, 2}).cycle;
  };
  EXPECT_TRUE(cycle_with("xy").empty());
  EXPECT_TRUE(
      analyse_routing({*mesh, *RoutingRegistry::make("north_last", {*mesh}), 1}).cycle.empty());
  const std::vector<Channel> cycle = cycle_with("north_last");
  EXPECT_FALSE(cycle.empty());
  for (const Channel channel : cycle) {
    EXPECT_EQ(channel % 2, 0);
  }
}

}  // namespace
}  // namespace nocvp
