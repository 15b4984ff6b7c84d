#include <gmock/gmock.h>

#include <cmath>
#include <numeric>
#include <set>

#include "tests/support/warnings.h"
#include "tests/system/measures.h"

namespace nocvp::test {
namespace {

Simulation replay_with_classes(Workspace& workspace, const std::string& rows, const Words& keys) {
  const std::string trace = workspace.write("classes.csv", "cycle,src,dst,flits,class\n" + rows);
  return workspace.simulate(set(keys + Words{"traffic.trace=" + trace}));
}

// Returns the values that a column of flits.csv has for each class.
std::map<std::string, std::set<std::uint64_t>> used_by_class(const Simulation& run,
                                                             const std::string& column) {
  std::map<std::string, std::string> classes;
  for (const Row& packet : run.table("packets.csv")) {
    classes[packet.at("id")] = packet.at("class");
  }
  std::map<std::string, std::set<std::uint64_t>> used;
  for (const Row& flit : run.table("flits.csv")) {
    used[classes.at(flit.at("packet"))].insert(flit.number(column));
  }
  return used;
}

TEST(Classes, KeepToTheirVcsAndPlanes) {
  using Used = std::map<std::string, std::set<std::uint64_t>>;
  for (const std::string network : {"routing: xy", "routing: valiant", "topology: torus",
                                    "routing: minimal_adaptive", "speculation: true"}) {
    SCOPED_TRACE(network);
    Workspace workspace;
    const Simulation run = workspace.simulate(
        Words{"--flits"} +
        set({"network={size: 3x3, vcs: 7, planes: 3, " + network + "}",
             "classes=[{name: a, vcs: 0-1, plane: 2}, {name: b, vcs: 2-4, plane: 0}, {name: c, "
             "vcs: 5-6}]",
             "run={warmup_cycles: 0, cycles: 400}"}));
    EXPECT_EQ(run.summary["status"], "ok");
    EXPECT_EQ(used_by_class(run, "vc"), (Used{{"a", {0, 1}}, {"b", {2, 3, 4}}, {"c", {5, 6}}}));
    EXPECT_EQ(used_by_class(run, "plane"), (Used{{"a", {2}}, {"b", {0}}, {"c", {0, 1, 2}}}));
  }
}

// Two packets of 20 flits take the same way at the same time. Returns how long each has waited.
std::vector<std::uint64_t> waits_of_two_classes(const std::string& rows, const Words& keys) {
  Workspace workspace;
  std::vector<std::uint64_t> waits;
  for (const Row& packet : replay_with_classes(workspace, rows, keys).table("packets.csv")) {
    waits.push_back(packet_latency(packet) - empty_network_latency(packet.number("routers"), 20));
  }
  return waits;
}

TEST(Classes, OnTheirOwnPlanesNeverWaitForEachOther) {
  EXPECT_THAT(waits_of_two_classes(
                  "0,0,3,20,a\n0,0,3,20,b\n",
                  {"network.planes=2", "classes=[{name: a, plane: 0}, {name: b, plane: 1}]"}),
              testing::ElementsAre(0, 0));
}

TEST(Classes, TheHigherPriorityGoesFirstAtASourceAndInARouter) {
  const Words keys{"network={topology: crossbar, size: 3}",
                   "classes=[{name: low, vcs: 0}, {name: high, vcs: 1, priority: 1}]"};
  for (const char* const rows : {"0,0,2,20,low\n0,0,2,20,high\n", "0,0,2,20,low\n0,1,2,20,high\n",
                                 "0,0,2,20,low\n5,1,2,20,high\n"}) {
    EXPECT_THAT(waits_of_two_classes(rows, keys), testing::ElementsAre(20, 0)) << rows;
  }
}

TEST(Classes, OneWithPriorityKeepsItsLatencyWhileTheOtherSaturates) {
  Workspace workspace;
  const auto urgent_latency = [&](double bulk_rate, unsigned priority) -> double {
    const Simulation run = workspace.simulate(
        set({"network.vcs=4", "run.cycles=4000",
             fmt::format("classes=[{{name: urgent, vcs: 0-1, rate: 0.05, priority: {}}}, "
                         "{{name: bulk, vcs: 2-3, rate: {}}}]",
                         priority, bulk_rate)}));
    EXPECT_EQ(run.summary["status"], bulk_rate > 0.5 ? "saturated" : "ok");
    return run.summary["by_class"][0]["latency_cycles"]["mean"];
  };
  const double alone = urgent_latency(0, 1);
  EXPECT_NEAR(urgent_latency(0.95, 1), alone, 0.02 * alone);
  EXPECT_GT(urgent_latency(0.95, 0), 1.15 * alone);
}

// A reply leaves at the earliest in the cycle after its request's tail has arrived.
TEST(Classes, ARoundTripIsTheRequestTheServiceAndTheReply) {
  Workspace workspace;
  for (const unsigned service : {0, 1, 25}) {
    SCOPED_TRACE(service);
    const Simulation run = replay_with_classes(
        workspace, "7,1,14,2,request\n",
        {fmt::format("classes=[{{name: request, vcs: 0, reply: response, service_cycles: {}}}, "
                     "{{name: response, vcs: 1, packet_flits: 5}}]",
                     service)});
    const std::vector<Row> packets = run.table("packets.csv");
    ASSERT_EQ(packets.size(), 2);
    const Row& reply = packets[1];
    EXPECT_THAT((Words{reply.at("src"), reply.at("dst"), reply.at("flits"), reply.at("class")}),
                testing::ElementsAre("14", "1", "5", "response"));
    EXPECT_EQ(reply.number("created"), packets[0].number("tail_out") + service);
    EXPECT_EQ(run.summary["by_class"][0]["round_trip_cycles"]["mean"],
              empty_network_latency(5, 2) + std::max(service, 1U) + empty_network_latency(5, 5));
  }
}

TEST(Classes, ANodeHasNoMoreUnansweredRequestsThanItsBound) {
  for (const int bound : {1, 3}) {
    // For each node, the cycles in which its count of unanswered requests changes.
    std::map<std::string, std::map<std::uint64_t, int>> changes;
    for (const Row& packet : logged_packets(
             {fmt::format("classes=[{{name: request, vcs: 0, reply: response, service_cycles: 9, "
                          "rate: 0.9, outstanding: {}}}, {{name: response, vcs: 1}}]",
                          bound),
              "run={warmup_cycles: 0, cycles: 1500}"})) {
      if (packet.at("class") == "request") {
        ++changes[packet.at("src")][packet.number("created")];
      } else if (packet.at("status") == "delivered") {
        --changes[packet.at("dst")][packet.number("tail_out")];
      }
    }
    ASSERT_EQ(changes.size(), 16);
    for (const auto& [node, by_cycle] : changes) {
      int unanswered = 0;
      int most = 0;
      for (const auto& change : by_cycle) {
        unanswered += change.second;
        most = std::max(most, unanswered);
      }
      EXPECT_EQ(most, bound) << node;
      EXPECT_GT(by_cycle.size(), 20) << node;
    }
  }
}

void expect_class_figures(const nlohmann::json& figures, const std::vector<Row>& packets) {
  constexpr double kWindowCycles = 10000;
  const auto in_window = [](std::uint64_t cycle) { return cycle >= 1000 && cycle < 11000; };
  std::vector<double> latencies;
  double total = 0;
  double offered = 0;
  std::vector<double> accepted(16);
  for (const Row& packet : packets) {
    if (figures["name"] != packet.at("class") || packet.at("status") != "delivered") {
      continue;
    }
    const double load = packet.real("flits") / kWindowCycles;
    accepted[packet.number("src")] += in_window(packet.number("tail_out")) ? load : 0;
    if (in_window(packet.number("created"))) {
      total += latencies.emplace_back(packet_latency(packet));
      offered += load;
    }
  }
  std::sort(latencies.begin(), latencies.end());
  const auto count = static_cast<double>(latencies.size());
  EXPECT_EQ(figures["packets"]["delivered"], latencies.size());
  EXPECT_DOUBLE_EQ(figures["latency_cycles"]["mean"], total / count);
  for (const auto& [name, share] : {std::pair("p99", 0.99), {"p999", 0.999}, {"max", 1.0}}) {
    EXPECT_EQ(figures["latency_cycles"][name],
              latencies.at(std::lround(std::ceil(share * count)) - 1));
  }
  EXPECT_NEAR(figures["throughput"]["offered"], offered / 16, 1e-9);
  EXPECT_NEAR(figures["throughput"]["accepted"],
              std::accumulate(accepted.begin(), accepted.end(), 0.0) / 16, 1e-9);
  const double least = *std::min_element(accepted.begin(), accepted.end());
  EXPECT_NEAR(figures["least_served"]["accepted"], least, 1e-9);
  EXPECT_NEAR(accepted.at(figures["least_served"]["node"]), least, 1e-9);
}

TEST(Classes, TheirFiguresAgreeWithTheirPackets) {
  Workspace workspace;
  const Simulation run = workspace.simulate(
      Words{"--flits"} + set({"classes=[{name: short, rate: 0.04, packet_flits: 1}, {name: long, "
                              "rate: 0.15, packet_flits: 8, pattern: bitcomp}]"}));
  const nlohmann::json& classes = run.summary["by_class"];
  ASSERT_EQ(classes.size(), 2);
  EXPECT_NEAR(classes[0]["throughput"]["offered"], 0.04, 0.002);
  EXPECT_NEAR(classes[1]["throughput"]["offered"], 0.15, 0.01);
  const std::vector<Row> packets = run.table("packets.csv");
  for (const nlohmann::json& figures : classes) {
    expect_class_figures(figures, packets);
  }
  for (const Row& packet : packets) {
    const bool is_long = packet.at("class") == "long";
    ASSERT_EQ(packet.number("flits"), is_long ? 8 : 1);
    ASSERT_TRUE(!is_long || packet.number("src") + packet.number("dst") == 15);
  }
}

Words classes_in_log(const Simulation& run) {
  Words classes;
  for (const Row& packet : run.table("packets.csv")) {
    classes.push_back(packet.at("class"));
  }
  return classes;
}

TEST(Classes, ATraceChoosesOneByNameOrNumber) {
  Workspace workspace;
  const Words keys{"classes=[{name: a}, {name: b}, {name: c}]"};
  const Simulation run = replay_with_classes(workspace, "0,0,1,2,c\n0,1,2,2,1\n0,2,3,2,\n", keys);
  EXPECT_THAT(classes_in_log(run), testing::ElementsAre("c", "b", "a"));
  const std::string wrong = workspace.write("wrong.csv", "cycle,src,dst,flits,class\n0,0,1,2,d\n");
  expect_input_error(workspace.nocvp(Words{"run"} + set(keys + Words{"traffic.trace=" + wrong})),
                     {"wrong.csv:2", "a, b, c"});
}

// The program also checks that its messages keep their order.
TEST(Classes, FirmwareChoosesOne) {
  for (const char* const reliable : {"ni.reliable=false", "ni.reliable=true"}) {
    Workspace workspace;
    const Simulation run = workspace.simulate(
        Words{"--flits", "--firmware", "0,15=" + firmware("classes")} +
        set({"network={vcs: 3, planes: 2}", reliable,
             "classes=[{name: a, vcs: 0, plane: 0}, {name: b, vcs: 1, plane: 1}, {name: c, vcs: 2, "
             "plane: 0}]"}));
    EXPECT_EQ(run.summary["status"], "ok") << reliable << run.out << run.err;
    EXPECT_THAT(classes_in_log(run), testing::ElementsAre("c", "b", "a")) << reliable;
  }
}

Words requests_and_replies(const std::string& request, const std::string& response) {
  return set({"network.buffer_flits=2", "run.cycles=3000",
              fmt::format("classes=[{{name: request, reply: response, batch_packets: 60, {}}}, "
                          "{{name: response, {}}}]",
                          request, response)});
}

TEST(ProtocolDeadlock, ComesOfBoundedRepliesThatWaitBehindRequests) {
  Workspace workspace;
  for (const auto& [request, response] :
       {std::pair("vcs: 0-1", "vcs: 0-1, queue_packets: 1"),
        {"vcs: 0", "vcs: 0, queue_packets: 2"},
        {"vcs: 0, queue: one, packet_flits: 30", "vcs: 1, queue: one, queue_packets: 1"}}) {
    SCOPED_TRACE(response);
    const Words flags = requests_and_replies(request, response);
    const ProcessResult check = workspace.nocvp(Words{"check"} + flags);
    EXPECT_EQ(check.status, 1);
    EXPECT_THAT(check.out, testing::HasSubstr("deadlock possible between requests and replies"));
    const Simulation run = workspace.simulate(flags);
    EXPECT_EQ(run.status, 1);
    EXPECT_EQ(run.summary["status"], "deadlock");
    expect_message(run, {"warning: ", "requests and replies can deadlock"});
  }
}

TEST(ProtocolDeadlock, IsAvoidedBySeparateVcsOrPlanesOrAnUnboundedQueue) {
  Workspace workspace;
  for (const auto& [request, response] : {std::pair("vcs: 0", "vcs: 1, queue_packets: 1"),
                                          {"plane: 0", "plane: 1, queue_packets: 1"},
                                          {"vcs: 0", "vcs: 0"}}) {
    SCOPED_TRACE(response);
    const Words flags = requests_and_replies(request, response) +
                        set({request[0] == 'p' ? "network.planes=2" : "network.planes=1"});
    EXPECT_EQ(workspace.nocvp(Words{"check"} + flags).status, 0);
    const Simulation run = workspace.simulate(flags);
    EXPECT_EQ(run.summary["status"], "ok") << run.err;
    EXPECT_THAT(run.err, testing::Not(testing::HasSubstr("deadlock")));
    for (const nlohmann::json& figures : run.summary["by_class"]) {
      EXPECT_EQ(figures["packets"]["delivered"], 16 * 60);
    }
  }
}

TEST(Classes, AnAllocatorThatIgnoresPrioritiesGetsAWarning) {
  Workspace workspace;
  const auto check = [&](const Words& keys) { return workspace.nocvp(Words{"check"} + set(keys)); };
  const std::string ranked = "classes=[{name: low}, {name: high, priority: 1}]";
  for (const char* const key : {"network.vc_allocator=islip", "network.switch_allocator=islip"}) {
    expect_warning(check({key, ranked}), {"islip takes no notice of priorities"});
    expect_warning(check({key, "network.arbitration=age"}),
                   {"islip takes no notice of priorities"});
    EXPECT_EQ(check({key, "classes=[{name: a}, {name: b}]"}).err, "");
  }
  EXPECT_EQ(check({"network.switch_allocator=prioritized_islip", ranked}).err, "");
}

// The first VC of class a still holds a long packet when the queue comes back to that class.
TEST(Classes, WithRestartVcsAQueueThatChangesClassWaitsForItsFirstVc) {
  Workspace workspace;
  for (const bool restarts : {false, true}) {
    const std::vector<Row> packets =
        replay_with_classes(
            workspace, "0,0,3,4,a\n0,0,3,1,b\n0,0,3,1,a\n",
            {"network={vcs: 3, buffer_flits: 4, route_cycles: 10}",
             "classes=[{name: a, vcs: 0-1, queue: all}, {name: b, vcs: 2, queue: all}]",
             fmt::format("ni.restart_vcs={}", restarts)})
            .table("packets.csv");
    const std::uint64_t gap = packets.at(2).number("head_in") - packets.at(1).number("head_in");
    if (restarts) {
      EXPECT_GT(gap, 10U);
    } else {
      EXPECT_EQ(gap, 1U);
    }
  }
}

}  // namespace
}  // namespace nocvp::test
