#include <fmt/format.h>
#include <gmock/gmock.h>

#include "tests/support/workspace.h"

namespace nocvp::test {
namespace {

using testing::HasSubstr;

std::string all_pairs(unsigned cycle) {
  std::string rows;
  for (unsigned pair = 0; pair < 16 * 16; ++pair) {
    rows += fmt::format("{},{},{},8\n", cycle, pair / 16, pair % 16);
  }
  return rows;
}

// Earlier bursts find the dead links. Router 5 is dead, and node 15 has lost both its links.
TEST(Rerouting, ReachesEveryPairThatIsStillConnected) {
  Workspace workspace;
  const Simulation run =
      workspace.replay(all_pairs(0) + all_pairs(5000) + all_pairs(10000) + all_pairs(20000),
                       set({"network={vcs: 1, buffer_flits: 2}",
                            "faults=[{router: 5, kind: dead}, {link: [14, 15], kind: dead}, {link: "
                            "[11, 15], kind: dead}, "
                            "{link: [2, 6], kind: dead}]"}));
  EXPECT_EQ(run.summary["status"], "ok");
  EXPECT_EQ(run.summary["links"]["stopped"].size(), 7);
  const std::vector<Row> packets = run.table("packets.csv");
  for (auto packet = packets.end() - 256; packet != packets.end(); ++packet) {
    const std::uint64_t from = packet->number("src");
    const std::uint64_t to = packet->number("dst");
    const bool cut_off = from != to && (from == 5 || to == 5 || from == 15 || to == 15);
    const char* const within_dead_router = from == 5 && to == 5 ? "dead_router" : "";
    EXPECT_EQ(packet->at("reason"), cut_off ? "unreachable" : within_dead_router)
        << from << " to " << to;
  }
}

TEST(Rerouting, DoesNotWaitForFirmwareAndLosesNothingThatItHolds) {
  Workspace workspace;
  const Simulation run = workspace.replay(
      "15000,8,9,4\n", Words{"--firmware", "0,3=" + firmware("late_reader")} +
                           set({"faults=[{link: [8, 9], kind: dead}]", "run.max_cycles=100000"}));
  EXPECT_EQ(run.status, 0) << run.err;
  EXPECT_EQ(run.summary["links"]["reroutes"], 1);
  EXPECT_EQ(run.file("pe-3.log"), "whole\n");
}

TEST(Rerouting, TellsFirmwareOfAMessageThatWasCut) {
  Workspace workspace;
  const Words arguments = Words{"--firmware", "0,3=" + firmware("late_reader")} +
                          set({"faults=[{cycle: 15000, link: [1, 2], kind: dead}]"});
  EXPECT_EQ(workspace.simulate(arguments).file("pe-3.log"), "cut\n");
}

// The middle of a packet's passage over a router's output, after some cycle.
std::uint64_t cycle_within_a_packet(const Simulation& run, const std::string& node,
                                    const std::string& port, std::uint64_t earliest) {
  for (const Row& row : run.table("flits.csv")) {
    if (row.at("event") == "hop" && row.at("node") == node && row.at("port") == port &&
        row.at("flit") == "30" && row.number("cycle") > earliest) {
      return row.number("cycle");
    }
  }
  throw std::runtime_error("no long packet leaves there");
}

TEST(Reliable, MatmulIsRightWhileNoiseRunsAndTwoLinksDieUnderItsPackets) {
  Workspace workspace;
  const Words noisy = Words{"--firmware", firmware("matmul"), "--flits"} +
                      set({"links.bit_error_rate=2e-4", "ni.reliable=true"});
  const Simulation whole = workspace.simulate(noisy);
  const std::uint64_t first = cycle_within_a_packet(whole, "1", "east", 0);
  const std::string first_death = fmt::format("{{cycle: {}, link: [1, 2], kind: dead}}", first);
  const std::uint64_t second =
      cycle_within_a_packet(workspace.simulate(noisy + set({"faults=[" + first_death + "]"})), "4",
                            "north", first + 5000);
  const Words deaths = set(
      {fmt::format("faults=[{}, {{cycle: {}, link: [4, 8], kind: dead}}]", first_death, second)});
  const Simulation run = workspace.simulate(noisy + deaths);
  EXPECT_EQ(run.status, 0);
  EXPECT_THAT(run.out,
              HasSubstr(whole.file("pe-0.log").substr(whole.file("pe-0.log").find("checksum"))));
  EXPECT_THAT(run.out, HasSubstr("PASS"));
  EXPECT_EQ(run.summary["links"]["stopped"], nlohmann::json::parse("[[1, 2], [4, 8]]"));
  EXPECT_GE(run.summary["ni"]["resends"], 2);
  EXPECT_EQ(run.summary["packets"]["delivered"], whole.summary["packets"]["offered"]);
  EXPECT_EQ(workspace.simulate(noisy + deaths + set({"pe.sync=lockstep", "run.shuffle_steps=true"}))
                .results(),
            run.results());

  const Simulation unreliable = workspace.simulate(Words{"--firmware", firmware("matmul")} +
                                                   set({"faults=[{link: [1, 2], kind: dead}]"}));
  EXPECT_EQ(unreliable.summary["status"], "deadlock");
  EXPECT_THAT(unreliable.err, HasSubstr("ni.reliable"));
}

TEST(Reliable, MakesUpForLinksWithNoProtection) {
  Workspace workspace;
  const Simulation run =
      workspace.simulate(Words{"--firmware", firmware("messaging")} +
                         set({"network.size=3x2", "links={protection: none, bit_error_rate: 5e-5}",
                              "ni.reliable=true"}));
  EXPECT_EQ(run.status, 0) << run.out << run.err;
  EXPECT_GT(run.summary["ni"]["resends"], 10);
  EXPECT_GT(run.summary["ni"]["duplicates"], 0);
}

TEST(Reliable, GivesFirmwareAnErrorForANodeThatIsCutOffOrSilent) {
  Workspace workspace;
  for (const auto& [protection, reason] :
       {std::pair("retransmit", "unreachable"), {"none", "no_acknowledgement"}}) {
    const Simulation run = workspace.simulate(
        Words{"--firmware", "0,1=" + firmware("cut_off")} +
        set({"network.size=3x1", "faults=[{link: [1, 2], kind: dead}]", "ni.reliable=true",
             fmt::format("links.protection={}", protection)}));
    EXPECT_EQ(run.status, 0) << run.out << run.err;
    EXPECT_EQ(run.summary["drops"][reason], 2);
  }
}

TEST(Reliable, NeverGivesUpANodeThatIsOnlyBusy) {
  Workspace workspace;
  const std::string rows = "0,1,0,65535\n10,0,1,4\n2000000,0,1,4\n";
  const Words slow =
      set({"ni.reliable=true", "network={size: 2x1, buffer_flits: 1}", "links.latency_cycles=4"});
  EXPECT_EQ(workspace.replay(rows, slow).summary["ni"]["resends"], 0);
  EXPECT_EQ(workspace.replay(rows, slow + set({"ni={timeout_cycles: 10, retries: 3}"}))
                .summary["packets"]["delivered"],
            3);
}

TEST(Reliable, GivesUpOnItselfBehindADeadRouter) {
  const Simulation run =
      Workspace().simulate(set({"faults=[{router: 5, kind: dead, cycle: 2000}]",
                                "traffic.include_self=true", "ni.reliable=true"}));
  EXPECT_EQ(run.summary["status"], "ok");
  EXPECT_GT(run.summary["drops"]["dead_router"], 0);
}

TEST(Reliable, ShowsTheResendInThePacketsJourney) {
  Workspace workspace;
  const Simulation run = workspace.replay(
      "0,0,1,4\n", Words{"--flits"} + set({"faults=[{link: [0, 1], kind: dead}]",
                                           "ni={reliable: true, timeout_cycles: 1000}"}));
  // The tail of the first copy left in cycle 3. The second goes round by three links.
  EXPECT_EQ(run.table("packets.csv").at(0).number("tail_out"), 1003 + 5 * 4 + 4 + 1);
  EXPECT_THAT(workspace.nocvp({"trace", run.folder, "--packet", "0"}).out,
              testing::AllOf(testing::ContainsRegex("router 5 +1015 +1017"),
                             HasSubstr("cycle 1003: resend")));
}

// In the square of nodes 0, 1, 5 and 4, each packet takes the link that the one before needs next.
constexpr const char* kDeadlockedSquare = "0,0,5,40\n0,1,4,40\n0,5,0,40\n0,4,1,40\n";

TEST(DeadlockSearch, FindsACycleWhileTheRestOfTheNetworkMoves) {
  std::string rows = kDeadlockedSquare;
  for (unsigned cycle = 0; cycle < 50000; cycle += 10) {
    rows += fmt::format("{},14,15,8\n", cycle);
  }
  Workspace workspace;
  const Words narrow = set({"network={vcs: 1, buffer_flits: 4}"});
  const Simulation run = workspace.replay(rows, narrow + set({"network.routing=xy_yx"}));
  EXPECT_EQ(run.status, 1);
  EXPECT_EQ(run.summary["status"], "deadlock");
  EXPECT_EQ(run.summary["cycles"], 4096);
  EXPECT_GT(run.summary["packets"]["delivered"], 300);
  for (const std::string packet :
       {"packet 0 (node 0 to 5)", "packet 1 ", "packet 2 ", "packet 3 "}) {
    EXPECT_THAT(run.err, HasSubstr(packet));
  }
  EXPECT_EQ(workspace.replay(rows, narrow).summary["status"], "ok");
}

TEST(DeadlockSearch, TellsDeadlockFromSaturation) {
  Workspace workspace;
  const Words overload =
      set({"network={vcs: 1, buffer_flits: 2, size: 6x6}", "traffic={rate: 1, packet_flits: 16}"});
  EXPECT_EQ(workspace.simulate(overload + set({"run.cycles=100000"})).summary["status"],
            "saturated");
  EXPECT_EQ(workspace.simulate(overload + set({"network.routing=xy_yx", "run.cycles=2000"}))
                .summary["status"],
            "deadlock");
}

TEST(DeadlockSearch, DoesNotTakeALateFaultForSaturation) {
  Workspace workspace;
  const Words late = set({"faults=[{cycle: 9000, link: [5, 6], kind: dead}]"});
  EXPECT_EQ(workspace.simulate(late + set({"links.fail_stop_errors=0"})).summary["status"],
            "deadlock");
  EXPECT_EQ(workspace.simulate(late + set({"links.reroute_cycles=2000"})).summary["status"], "ok");
  EXPECT_EQ(workspace.simulate(late + set({"traffic.rate=0.9"})).summary["status"], "saturated");
}

TEST(DeadlockSearch, WaitsOutNoiseOnALinkThatHasBeenMended) {
  Workspace workspace;
  const Simulation run = workspace.replay(
      "0,0,1,50\n2000,0,1,40\n", set({"links={spare_wires: 1, fail_stop_errors: 0}",
                                      "faults=[{link: [0, 1], kind: stuck_wire, wire: 3}, {cycle: "
                                      "2000, link: [0, 1], kind: noise, bit_error_rate: 0.13}]"}));
  EXPECT_EQ(run.summary["status"], "ok");
}

TEST(DeadlockSearch, NamesALinkThatNeitherWorksNorStops) {
  Workspace workspace;
  const Words never_stops = set({"links.fail_stop_errors=0"});
  const Simulation run =
      workspace.replay("0,0,1,4\n", never_stops + set({"faults=[{link: [0, 1], kind: dead}]"}));
  EXPECT_EQ(run.summary["status"], "deadlock");
  EXPECT_THAT(run.err, HasSubstr("link from 0 to 1"));
  EXPECT_EQ(workspace
                .replay("0,0,1,4\n",
                        never_stops + set({"faults=[{until: 50000, link: [0, 1], kind: dead}]"}))
                .summary["packets"]["delivered"],
            1);
}

}  // namespace
}  // namespace nocvp::test
