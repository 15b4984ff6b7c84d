#include <gmock/gmock.h>

#include <unordered_set>

#include "hw/router/vc/vc_router_base.h"
#include "platform/io/text.h"
#include "platform/nocvp.h"
#include "platform/tools/verify/verification.h"

namespace nocvp {
namespace {

Config bounded(const std::vector<std::string>& keys) {
  return settled_for_verify(load_config({{}, keys, {}}));
}

Explorer explorer_of(std::unique_ptr<Subject> subject) {
  std::vector<std::unique_ptr<Subject>> subjects;
  subjects.push_back(std::move(subject));
  elaborate_subjects();
  return Explorer(std::move(subjects));
}

Json verdict_on(const Config& config, std::unique_ptr<Subject> subject = nullptr) {
  Explorer explorer = explorer_of(subject ? std::move(subject) : make_subject(config));
  return verify(config, explorer).summary;
}

enum class Planted : std::uint8_t { kCredit, kStarvation };

// The vc router's own logic, with one thing wrong.
template <Planted kBug>
class FaultyRouter final : public VcRouterBase {
 public:
  FaultyRouter(const sc_core::sc_module_name& name, Fabric& fabric, const RouterSetup& setup)
      : VcRouterBase(name, fabric, setup) {
    if (kBug == Planted::kStarvation) {
      core().fix_vc_allocation(PortId{0});
    }
  }

  void receive_flit(PortId port, Flit flit) override { take_flit(port, flit); }
  void receive_credit(PortId port, VcId vc) override { take_credit(port, vc); }
  bool step(Cycle /*now*/) override {
    return core().step([&](const VcRouterLogic::Departure& winner) {
      const Departure departure = take_departure(winner);
      send(departure.output, departure.flit);
      send_credit(departure.input, departure.input_vc);
      if (kBug == Planted::kCredit && departure.flit.is_tail() &&
          buffered_flits(departure.input, departure.input_vc) != 0) {
        send_credit(departure.input, departure.input_vc);
      }
    });
  }

  static void install() {
    RouterRegistry::add("faulty", [](const RouterParameters& parameters, const Topology& topology) {
      std::unique_ptr<RouterKind> kind = RouterRegistry::make("vc", parameters, topology);
      kind->make = RouterKind::factory<FaultyRouter>();
      return kind;
    });
  }
};

TEST(PlantedBug, ACreditTooMany) {
  FaultyRouter<Planted::kCredit>::install();
  const Json verdict = verdict_on(
      bounded({"network={router: faulty, size: 2x1, vcs: 1}", "verify={packets: 2, sources: 0}"}));
  EXPECT_EQ(verdict["verdict"], "violated");
  EXPECT_EQ(verdict["property"], "credits");
}

TEST(PlantedBug, AnArbiterThatStarvesAnInput) {
  FaultyRouter<Planted::kStarvation>::install();
  const Json verdict =
      verdict_on(bounded({"network={router: faulty, vcs: 1}",
                          "verify={subject: arbiter, in_flight: 2, packet_flits: 1}"}));
  EXPECT_EQ(verdict["property"], "delivery");
  EXPECT_THAT(verdict["reason"], testing::HasSubstr("of node 3, never arrives"));
}

// After a replay of its oldest flit has failed too, it goes on with the next.
class SkippingLink final : public ProtectedLink {
 public:
  using ProtectedLink::ProtectedLink;

  bool step(Cycle now) override {
    const std::uint64_t repeats = health().retransmissions;
    const bool has_work = ProtectedLink::step(now);
    if (health().retransmissions != repeats && sender_.kept_flits() >= 2 &&
        sender_.taken(receiver_.feedback().expected_sequence) == 0) {
      Retransmitter rest = sender_;
      rest.forget_oldest();
      sender_ =
          Retransmitter(fabric().format.buffer_flits, frames().window(), frames().sequence_mask());
      for (; sender_.taken(receiver_.feedback().expected_sequence) != 0; sender_.forget_oldest()) {
        sender_.add({});
      }
      while (rest.kept_flits() != 0) {
        sender_.add(rest.forget_oldest());
      }
    }
    return has_work;
  }
};

TEST(PlantedBug, AReplayThatSkipsAFlit) {
  const Config config = bounded({"network={vcs: 1, buffer_flits: 3}", "verify.subject=link"});
  const Json verdict = verdict_on(
      config,
      make_link_subject(config, [](const char* name, Fabric& fabric, const FaultyLinkSetup& setup) {
        return std::make_unique<SkippingLink>(name, fabric, setup);
      }));
  EXPECT_EQ(verdict["property"], "order");
  unsigned arrived = 0;
  unsigned due = 0;
  ASSERT_EQ(std::sscanf(verdict["reason"].get<std::string>().c_str(),
                        "flit %u has arrived, and the next in order is %u", &arrived, &due),
            2);
  EXPECT_EQ(arrived, due + 1);
}

const Property kLowBuffers = [](const Chip& chip) {
  return chip.router(NodeId{1}).buffered_flits(kWest, VcId{0}) > 1 ? "two flits wait" : "";
};

TEST(OwnProperty, IsCheckedInEveryState) {
  add_property("low", kLowBuffers);
  EXPECT_EQ(verdict_on(bounded({"network={size: 2x1, vcs: 1}", "verify.packets=1"}))["reason"],
            "low: two flits wait");
}

TEST(OwnProperty, IsCheckedByARun) {
  add_property("low", kLowBuffers);
  Platform platform(load_config({{}, {"network={size: 2x1, vcs: 1}"}, {}}));
  RunOptions options;
  options.writes_files = false;
  const RunOutcome outcome = platform.run(options).outcome;
  EXPECT_EQ(outcome.status, RunStatus::kViolated);
  EXPECT_THAT(outcome.reasons, testing::ElementsAre("low: two flits wait"));
}

class RandomWalk : public testing::TestWithParam<std::string>, protected Chooser {
 protected:
  unsigned choose(unsigned count) override { return random_.below(count); }

  RandomStream random_{1, "walk"};
};

// The walker is loaded only at the start of each walk, so it keeps whatever a state leaves out.
TEST_P(RandomWalk, StaysWithinTheExploredStates) {
  const Config config = bounded(split_at(GetParam(), ";"));
  const std::unique_ptr<Subject> walker = make_subject(config);
  Explorer explorer = explorer_of(make_subject(config));
  ASSERT_EQ(verify(config, explorer).summary["verdict"], "proved");
  std::unordered_set<std::string_view> explored;
  for (StateId id = 0; id < explorer.graph().size(); ++id) {
    explored.insert(explorer.graph().state(id));
  }
  ASSERT_EQ(explored.size(), explorer.graph().size());
  chooser = this;
  std::set<std::string> visited;
  for (unsigned walk = 0; walk < 500; ++walk) {
    walker->load(explorer.graph().state(0));
    for (unsigned step = 0; step < 200 && !walker->observe().is_final; ++step) {
      walker->step();
      ASSERT_EQ(explored.count(*visited.emplace(walker->save()).first), 1) << "in step " << step;
    }
  }
  chooser = nullptr;
  EXPECT_GT(visited.size(), 50);
}

INSTANTIATE_TEST_SUITE_P(
    Subjects, RandomWalk,
    testing::Values(
        "verify={subject: buffer, payloads: 2}",
        "verify={subject: ni, in_flight: 3, stall_cycles: 2, packet_flits: [1, "
        "3]};network.buffer_flits=2;ni.interleave=true",
        "verify={subject: link, errors: 3};network={vcs: 1, buffer_flits: "
        "2};links={latency_cycles: 2, fail_stop_errors: 3, fail_stop_window_cycles: 5}",
        "verify={subject: arbiter, in_flight: 1, packet_flits: 1};network.vcs=1",
        "verify={in_flight: 2, sources: 0, stall_cycles: 1, packet_flits: [1, 2]};network={size: "
        "2x1, buffer_flits: 1}",
        "verify={packets: 1, sources: '0,3'};network={size: 2x2, routing: minimal_adaptive, "
        "selection: free_buffers}",
        "verify={packets: 1, sources: '0,2', packet_flits: 7};network={size: 3x1, vcs: 1, "
        "flow_control: on_off, buffer_flits: 5}",
        "verify={in_flight: 1};network={size: 2x1, output_buffer_flits: 1, buffer_flits: 1}",
        "verify={packets: 1, packet_flits: 4};network={size: 3x1, router: hermes, buffer_flits: 4}",
        "verify={in_flight: 1, packet_flits: 1};network={size: 2x2, router: deflection}",
        "verify={subject: distributor, packets: 6, task_cycles: [2, 9], gap_cycles: [0, "
        "4]};network={size: 3x2, vcs: 1};workload.policy=adaptive",
        "verify={subject: distributor, packets: 4, task_cycles: [2, 9], gap_cycles: [0, 4]};"
        "network={size: 3x2, buffer_flits: 4, routing: minimal_adaptive};workload.message_bytes=48",
        "verify={subject: distributor, packets: 5, task_cycles: [2, 9], gap_cycles: [0, 4, "
        "300]};network={size: 2x2, buffer_flits: 4};workload.message_bytes=48"));

}  // namespace
}  // namespace nocvp
