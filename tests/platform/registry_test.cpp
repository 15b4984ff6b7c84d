// Users' registrations beside our own.

#include <gmock/gmock.h>

#include "tests/platform/in_process.h"

namespace nocvp {
namespace {

using testing::HasSubstr;

bool add_fixed_pattern(const std::string& name, unsigned node) {
  return add_permutation(name, SizeNeed::kNone,
                         [node](const Grid&, NodeId) { return NodeId{node}; });
}

unsigned destination_with(const std::string& pattern) {
  const RunPlan plan = plan_run(load_config({{}, {"traffic.pattern=" + pattern}, {}}));
  RandomStream random(1, "test");
  return raw(plan.pattern->destination(NodeId{0}, random));
}

TEST(Registration, WithCapitalsCanBeChosen) {
  ASSERT_TRUE(add_fixed_pattern("MyPattern", 3) && add_fixed_pattern("BitComp", 4));
  EXPECT_EQ(destination_with("MyPattern"), 3);
  EXPECT_EQ(destination_with("mypattern"), 3);
  EXPECT_EQ(destination_with("BitComp"), 4);
  EXPECT_EQ(destination_with("BITCOMP"), 15) << "ours, as it was before the user's came";
}

TEST(Registration, OfAUserWinsThoughItComesAfterOurs) {
  EXPECT_TRUE(add_fixed_pattern("bitcomp", 7));
  EXPECT_EQ(destination_with("bitcomp"), 7);
}

TEST(Registration, OfAUserThatComesFirstCutsNoChainOfOursShort) {
  using Ours = Registrar<Author::kNocvp, int>;
  const auto number = [](int value) { return [value] { return std::make_unique<int>(value); }; };
  EXPECT_TRUE(Registry<int>::add("a", number(1)));
  EXPECT_TRUE(Ours::add("a", number(2)) && Ours::add("b", number(3)));
  EXPECT_EQ(*Ours::make("a"), 1);
  EXPECT_EQ(*Registry<int>::make("b"), 3);
  EXPECT_FALSE(Ours::add("b", number(4)));
  EXPECT_THAT(Ours::names, testing::ThrowsMessage<std::logic_error>(
                               HasSubstr("'b' is registered twice in nocvp's own folders")));
}

TEST(Registration, OfAUsersRouterUnderOurNameIsWhatRuns) {
  EXPECT_TRUE(
      RouterRegistry::add("vc", [](const RouterParameters& given, const Topology& topology) {
        return RouterRegistry::make("hermes", given, topology);
      }));
  test::Workspace workspace;
  const test::Simulation hermes =
      workspace.simulate(test::set({"network.router=hermes", "run.cycles=500"}));
  const test::ProcessResult run =
      test::run_own_program(workspace, {"run", "--set", "run.cycles=500"});
  EXPECT_EQ(run.status, 0) << run.err;
  const auto summary =
      nlohmann::json::parse(test::read_file(workspace.path() / "out/summary.json"));
  EXPECT_EQ(summary["network"], hermes.summary["network"]);
}

TEST(Registration, TwiceByAUserIsAnError) {
  EXPECT_TRUE(add_fixed_pattern("mine", 1));
  EXPECT_FALSE(add_fixed_pattern("mine", 2));
  const test::ProcessResult run = test::run_own_program({}, {"run"});
  EXPECT_EQ(run.status, 1);
  EXPECT_THAT(run.err, HasSubstr("'mine' is registered twice by this program; rename"));
}

}  // namespace
}  // namespace nocvp
