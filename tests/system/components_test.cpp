// Keys, statistics and signals that components declare, through the example router and the recipes
// of docs/extending.md.

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <regex>

#include "tests/support/browser.h"
#include "tests/support/vcd_reader.h"
#include "tests/support/workspace.h"
#include "tests/system/measures.h"

namespace nocvp::test {
namespace {

using testing::HasSubstr;

class OwnRouter : public testing::Test, public Workspace {
 protected:
  OwnRouter() : Workspace(extended_program()) {}

  Simulation replay_on_age_router(const std::string& rows, const Words& assignments = {}) {
    return replay(rows, Words{"--vcd"} + set(Words{"network.router=age"} + assignments));
  }
};

// A lone packet of L flits takes 2 cycles into the first router, 2 from each router to what follows
// it, 2 more in each buffer, and L - 1 for its other flits.
TEST_F(OwnRouter, ItsKeyChangesTheTimeOfAPacket) {
  constexpr unsigned kRouters = 4;
  constexpr unsigned kFlits = 5;
  for (const std::string level : {"flit", "interface"}) {
    for (const bool bypass : {true, false}) {
      const Simulation run = replay_on_age_router(
          "0,0,3,5\n", {fmt::format("age.bypass={}", bypass), "network.level=" + level});
      EXPECT_EQ(run.summary["latency_cycles"]["mean"],
                2 + kRouters * (bypass ? 2 : 4) + kFlits - 1);
      EXPECT_EQ(run.summary["config"]["age"]["bypass"], bypass);
      if (level == "flit") {
        EXPECT_EQ(run.summary["statistics"]["bypassed_flits"]["value"],
                  bypass ? kRouters * kFlits : 0);
      }
    }
  }
}

// Packet 0 holds the way to node 5. Of the two that wait, the older is at the higher input.
TEST_F(OwnRouter, ServesTheOldestPacketFirst) {
  for (const auto& [older, younger] : {std::pair{4, 6}, {6, 4}}) {
    const std::vector<Row> packets =
        replay_on_age_router(fmt::format("0,1,5,20\n3,{},5,2\n5,{},5,2\n", older, younger))
            .table("packets.csv");
    EXPECT_EQ(packets[1].number("head_out"), packets[0].number("tail_out") + 1);
    EXPECT_EQ(packets[2].number("head_out"), packets[1].number("tail_out") + 1);
  }
}

TEST_F(OwnRouter, ItsSignalIsInTheWaveform) {
  const Simulation run = replay_on_age_router("10,0,1,2\n");
  const VcdReader waves(run.file("waves.vcd"));
  constexpr unsigned kLocalInput = 1 << 4;
  for (unsigned cycle = 10; cycle < 16; ++cycle) {
    EXPECT_EQ(waves.at("chip.tile_0.router.bypassing", cycle),
              cycle == 12 || cycle == 13 ? kLocalInput : 0)
        << cycle;
  }
  EXPECT_THAT(run.file("waves.gtkw"), HasSubstr("chip.tile_0.router.bypassing[4:0]"));
  EXPECT_EQ(VcdReader(replay_on_age_router("10,0,1,2\n", {"waves.from_cycle=13"}).file("waves.vcd"))
                .at("chip.tile_0.router.bypassing", 13),
            kLocalInput);
}

TEST_F(OwnRouter, ItsKeyIsSweptAndItsStatisticPlotted) {
  const Words sweep{"sweep", source_file("examples/own_router/bypass.yaml"), "--set",
                    "run.cycles=1000"};
  ASSERT_EQ(nocvp(sweep).status, 0);
  const std::vector<Row> rows = read_table(path() / "nocvp-out/sweep.csv");
  const nlohmann::json points = read_report(*this, path() / "nocvp-out")["first"]["points"];
  ASSERT_EQ(rows.size(), 8);
  ASSERT_EQ(points.size(), 8);
  for (std::size_t point = 0; point < rows.size(); ++point) {
    const Row& row = rows[point];
    // In the window, each flit passes this many routers.
    const double passages =
        row.real("throughput_accepted") * 16 * 1000 * row.real("routers_per_packet");
    EXPECT_EQ(row.real("bypassed_flits") > 0, row.at("age.bypass") == "true");
    EXPECT_LT(row.real("bypassed_flits"), 1.05 * passages);
    EXPECT_NEAR(points[point][1], row.real("bypassed_flits"), 0.002 * passages);
  }
  EXPECT_LT(rows[0].real("latency_mean"), rows[4].real("latency_mean"));
  EXPECT_THAT(nocvp(sweep).out, HasSubstr("0 simulated, 8 kept"));
}

TEST_F(OwnRouter, ItsKeyIsListedCheckedAndWarnedOfOnce) {
  EXPECT_THAT(nocvp({"keys"}).out, testing::ContainsRegex("age.bypass +boolean +- +true"));
  EXPECT_EQ(
      nlohmann::json::parse(
          nocvp({"keys", "--schema"}).out)["properties"]["age"]["properties"]["bypass"]["default"],
      true);
  EXPECT_THAT(nocvp({"check", write("chip.yaml", "age:\n  bypass: 3\n")}).err,
              HasSubstr("chip.yaml:2: age.bypass is '3'; give true or false"));
  EXPECT_THAT(nocvp({"check", "--set", "age.bypas=true"}).err, HasSubstr("mean 'age.bypass'?"));
  EXPECT_EQ(nocvp({"check", write("chip.yaml", "age:\n  bypass: false\n")}).err,
            fmt::format("nocvp: warning: {}/chip.yaml:2: age.bypass has no effect unless "
                        "network.router is age\n",
                        path().string()));
}

TEST_F(OwnRouter, NamesADeadlockAndOutlivesADeadLink) {
  EXPECT_THAT(
      simulate(set({"network={router: age, topology: one_way_ring, size: 4, buffer_flits: 2}",
                    "traffic.rate=0.9"}))
          .err,
      HasSubstr("wait for each other in a cycle"));
  const Simulation run =
      simulate(set({"network.router=age", "faults=[{cycle: 1500, link: [5, 6], kind: dead}]",
                    "ni.reliable=true", "run.cycles=2000", "traffic.rate=0.05"}));
  EXPECT_EQ(run.summary["packets"]["delivered"], run.summary["packets"]["offered"]);
  EXPECT_EQ(run.summary["host"]["credits_audited"], true);
}

TEST_F(OwnRouter, TheManualQuotesIt) {
  const std::string page = read_file(source_file("docs/extending.md"));
  const std::regex excerpt("```cpp\n([^#`][^`]*)```");
  unsigned excerpts = 0;
  for (std::sregex_iterator each(page.begin(), page.end(), excerpt), end; each != end;
       ++each, ++excerpts) {
    EXPECT_THAT(read_file(source_file("examples/own_router/age_router.cpp")),
                HasSubstr(each->str(1)));
  }
  EXPECT_EQ(excerpts, 4);
}

class Recipes : public testing::Test, public Workspace {
 protected:
  Recipes() : Workspace(extended_program()) {}

  // It adds 5 and 7 at that address, and exits with the sum less 12.
  std::string adding_program(const std::string& address) {
    return assemble("li s0, " + address +
                    "; li t0, 5; sw t0, 0(s0); li t0, 7; sw t0, 0(s0); lw t0, 0(s0)\n"
                    "addi t0, t0, -12; slli t0, t0, 16; li t1, 0x3333; or t0, t0, t1\n"
                    "li t1, 0x100000; sw t0, 0(t1); 1: j 1b");
  }
};

TEST_F(Recipes, ATopologyAndAPatternReadTheirKeys) {
  const Words chip = set({"network={topology: chordal_ring, size: 16, routing: shortest_path}",
                          "traffic={pattern: stride, stride: 5}", "run.cycles=500"});
  EXPECT_EQ(simulate(chip + set({"chords.length=5"})).summary["routers_per_packet"], 2);
  EXPECT_EQ(simulate(chip + set({"chords.length=4"})).summary["routers_per_packet"], 3);
  EXPECT_THAT(nocvp(Words{"check"} + chip + set({"chords.length=8"})).err,
              HasSubstr("chords.length: this is half the ring"));
}

// On two nodes a message of L flits takes 5 * 2 + L + 1 cycles, and is used in the next.
// Two packets of 20 flits meet in one switch. The one with priority passes as if it were alone.
TEST_F(Recipes, AnAllocatorGrantsByPriority) {
  const std::string trace =
      write("two.csv", "cycle,src,dst,flits,class\n0,0,2,20,low\n0,1,2,20,high\n");
  const Simulation run = simulate(
      set({"network={topology: crossbar, size: 3, vc_allocator: greedy, switch_allocator: greedy}",
           "classes=[{name: low, vcs: 0}, {name: high, vcs: 1, priority: 1}]",
           "traffic.trace=" + trace}));
  EXPECT_EQ(run.err, "");
  const std::vector<Row> packets = run.table("packets.csv");
  EXPECT_EQ(packet_latency(packets.at(0)), empty_network_latency(1, 20) + 20);
  EXPECT_EQ(packet_latency(packets.at(1)), empty_network_latency(1, 20));
}

TEST_F(Recipes, AWorkloadReportsAHistogram) {
  const Simulation run = simulate(
      set({"network.size=2x1", "workload={kind: token, message_bytes: 24}", "token.laps=3"}));
  const nlohmann::json& passes = run.summary["statistics"]["pass_cycles"];
  EXPECT_EQ(run.err, "");
  EXPECT_EQ(passes["samples"], 6);
  EXPECT_EQ(passes["value"], 10 + 6 + 1 + 1);
  EXPECT_EQ(passes["bins"][18], 6);
  EXPECT_THAT(run.out, HasSubstr("pass_cycles: mean 18 cycles"));
  EXPECT_EQ(simulate({write("stored.json", run.summary["config"].dump())}).results(),
            run.results());

  ASSERT_EQ(nocvp({"report", run.folder}).status, 0);
  EXPECT_THAT(read_report(*this, run.folder)["sections"], testing::Contains("statistics"));

  ASSERT_EQ(nocvp(Words{"sweep", "--vary", "workload.kind=token,random_tasks"} +
                  set({"network.size=2x1"}))
                .status,
            0);
  const std::vector<Row> rows = read_table(path() / "nocvp-out/sweep.csv");
  EXPECT_EQ(rows.at(0).at("pass_cycles_max"), "16");
  EXPECT_EQ(rows.at(1).at("pass_cycles"), "");
}

TEST_F(Recipes, ADeviceIsOnTheBusOfItsPes) {
  const Words chip = Words{"--firmware", "0-1=" + adding_program("0x61000000")} +
                     set({"network.size=3x1", "accumulator.base=0x61000000"});
  const Simulation run = simulate(chip + Words{"--vcd"} + set({"pe.devices={accumulator: all}"}));
  EXPECT_EQ(run.status, 0) << run.err;
  EXPECT_EQ(run.summary["statistics"]["addend"]["value"], 6);
  EXPECT_EQ(run.summary["statistics"]["addend"]["samples"], 4);
  std::vector<std::uint64_t> sums;
  const VcdReader waves(run.file("waves.vcd"));
  for (const auto& change : waves.changes("chip.tile_1.accumulator.sum")) {
    sums.push_back(change.second);
  }
  EXPECT_THAT(sums, testing::ElementsAre(0, 5, 12));
  EXPECT_EQ(simulate(chip + set({"pe.devices={accumulator: all}"})).results(), run.results());

  EXPECT_THAT(simulate(chip + set({"pe.devices.accumulator=0"})).err,
              HasSubstr("PE 1 met a trap with no handler: store access fault"));
  EXPECT_THAT(
      simulate(chip).err,
      HasSubstr("accumulator.base has no effect unless a device in pe.devices is accumulator"));
  for (const auto& [setting, cause] : {std::pair{"pe.devices.accumulator=2", "node 2 has no PE"},
                                       {"pe.devices.adder=0", "give accumulator"},
                                       {"accumulator.base=0x40000000", "overlaps"}}) {
    const ProcessResult check =
        nocvp(Words{"check"} + chip + set({"pe.devices.accumulator=0", setting}));
    EXPECT_EQ(check.status, 2);
    EXPECT_THAT(check.err, HasSubstr(cause));
  }
}

TEST_F(Recipes, ACoreRunsFirmwareWithItsKey) {
  const Words chip = Words{"--firmware", firmware("hello")} + set({"network.size=1x1"});
  const std::uint64_t cycles = simulate(chip).summary["cycles"];
  EXPECT_EQ(simulate(chip + set({"pe={isa: slow_boot, boot_cycles: 5000}"})).summary["cycles"],
            cycles + 5000);
}

}  // namespace
}  // namespace nocvp::test
