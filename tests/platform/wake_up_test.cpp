// What `verify` explores must be what `run` does, also with modules that sleep.

#include <gmock/gmock.h>

#include "hw/router/vc/vc_router_base.h"
#include "platform/nocvp.h"
#include "platform/tools/verify/verification.h"
#include "tests/support/workspace.h"

namespace nocvp {
namespace {

enum class Habit : std::uint8_t {
  kMissesCredits,
  kAnswersCreditsLate,  // by an alarm, a cycle after it could have
  kSleepsByAlarm,       // it never asks for the next step, but sets an alarm for it
  kComplains,           // with a message that has the words of an overflow
};

template <Habit kHabit>
class SleepyRouter final : public VcRouterBase {
 public:
  SleepyRouter(const sc_core::sc_module_name& name, Fabric& fabric, const RouterSetup& setup)
      : VcRouterBase(name, fabric, setup) {}

  void receive_flit(PortId port, Flit flit) override {
    if (kHabit == Habit::kComplains) {
      fail("two flits at once are not helpful at input", port);
    }
    take_flit(port, flit);
  }
  void receive_credit(PortId port, VcId vc) override {
    take_credit(port, vc);
    if (kHabit == Habit::kAnswersCreditsLate) {
      set_alarm(clock().now() + 1);
    } else if (kHabit != Habit::kMissesCredits) {
      wake();
    }
  }
  bool step(Cycle now) override {
    const bool has_work = core().step([&](const VcRouterLogic::Departure& winner) {
      const Departure departure = take_departure(winner);
      send(departure.output, departure.flit);
      send_credit(departure.input, departure.input_vc);
    });
    if (kHabit == Habit::kSleepsByAlarm) {
      set_alarm(has_work ? now + 1 : kNever);
    }
    return has_work && kHabit != Habit::kSleepsByAlarm;
  }

  static void install() {
    RouterRegistry::add("sleepy", [](const RouterParameters& parameters, const Topology& topology) {
      std::unique_ptr<RouterKind> kind = RouterRegistry::make("vc", parameters, topology);
      kind->make = RouterKind::factory<SleepyRouter>();
      return kind;
    });
  }
};

class WakeUp : public testing::Test, public test::Workspace {
 protected:
  using SubjectMaker = std::function<std::unique_ptr<Subject>(const Config&)>;

  // SystemC elaborates once in a process, so a child verifies, and the test itself can replay.
  Json verdict(const std::vector<std::string>& keys, const SubjectMaker& make = make_subject) {
    EXPECT_EXIT(write_and_exit(keys, make), testing::ExitedWithCode(0), "");
    return Json::parse(test::read_file(path() / "verdict/verify.json"));
  }
  Json verdict_on_router(const std::string& router) {
    return verdict({"network={size: 2x1, vcs: 1, buffer_flits: 1, router: " + router + "}",
                    "verify={packets: 1, packet_flits: 3}"});
  }
  [[nodiscard]] Config counterexample() const {
    return load_config({path() / "verdict/counterexample.yaml", {}, {}});
  }
  [[nodiscard]] RunOutcome replay_network() const {
    RunOptions options;
    options.writes_files = false;
    return Platform(counterexample()).run(options).outcome;
  }

 private:
  void write_and_exit(const std::vector<std::string>& keys, const SubjectMaker& make) {
    const Config config = settled_for_verify(load_config({{}, keys, {}}));
    std::vector<std::unique_ptr<Subject>> subjects;
    subjects.push_back(make(config));
    elaborate_subjects();
    Explorer explorer(std::move(subjects));
    const Verdict found = verify(config, explorer);
    write_verdict(OutputFolder(path() / "verdict", {}), config, explorer.graph(), found);
    std::_Exit(0);
  }
};

TEST_F(WakeUp, ARouterThatSleepsThroughACreditIsViolatedAndSoIsItsReplay) {
  SleepyRouter<Habit::kMissesCredits>::install();
  const Json found = verdict_on_router("sleepy");
  EXPECT_EQ(found["verdict"], "violated");
  ASSERT_EQ(found["property"], "wake_up");
  const RunOutcome outcome = replay_network();
  EXPECT_EQ(outcome.status, RunStatus::kViolated);
  EXPECT_THAT(outcome.reasons,
              testing::ElementsAre(testing::HasSubstr(
                  fmt::format(".router, cycle {}: this module has work", found["cycle"].dump()))));
}

// It delivers every packet in a run, but later than it would if it stepped in every cycle.
TEST_F(WakeUp, ARouterThatWakesLateIsViolated) {
  SleepyRouter<Habit::kAnswersCreditsLate>::install();
  ASSERT_EQ(verdict_on_router("sleepy")["property"], "wake_up");
  EXPECT_EQ(replay_network().status, RunStatus::kViolated);
}

TEST_F(WakeUp, AnAlarmIsAsGoodAsAskingForTheNextStep) {
  SleepyRouter<Habit::kSleepsByAlarm>::install();
  const Json found = verdict_on_router("sleepy");
  ASSERT_EQ(found["verdict"], "proved");
  EXPECT_EQ(found["latency_cycles"], verdict_on_router("vc")["latency_cycles"]);
}

TEST_F(WakeUp, ALinkThatSleepsThroughACreditIsViolated) {
  struct SleepyLink final : ProtectedLink {
    using ProtectedLink::ProtectedLink;
    void return_credit(VcId vc) override { entering_credits_.push(clock().now() + 1, vc); }
  };
  const Json found =
      verdict({"network={vcs: 1, buffer_flits: 2}", "verify={subject: link, errors: 0}"},
              [](const Config& config) {
                return make_link_subject(
                    config, [](const char* name, Fabric& fabric, const FaultyLinkSetup& setup) {
                      return std::make_unique<SleepyLink>(name, fabric, setup);
                    });
              });
  EXPECT_EQ(found["verdict"], "violated");
}

using ViolationType = WakeUp;

TEST_F(ViolationType, DoesNotDependOnTheWordsOfAMessage) {
  SleepyRouter<Habit::kComplains>::install();
  EXPECT_EQ(verdict_on_router("sleepy")["property"], "order");
}

TEST_F(ViolationType, IsTheWholeNameOfAUsersProperty) {
  add_property("rule 1: empty", [](const Chip& chip) {
    return chip.router(NodeId{1}).buffered_flits(kWest, VcId{0}) != 0 ? "a flit waits" : "";
  });
  EXPECT_EQ(verdict_on_router("vc")["property"], "rule 1: empty");
}

}  // namespace
}  // namespace nocvp
