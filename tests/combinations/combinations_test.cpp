// What must hold for every combination of features that nocvp accepts. NOCVP_SCHEDULES says how
// many are drawn; `make soak` sets it.

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <optional>

#include "tests/combinations/random_chip.h"

namespace nocvp::test {
namespace {

constexpr int kRefused = 2;

// A reply's id is that of the packet which it answers, plus this.
constexpr std::uint64_t kReplyIdOffset = 1'000'000'000'000;

// The packets of memory accesses count from this id. All are measured, since the window of a run
// with firmware is the whole run.
constexpr std::uint64_t kFirstAccessId = 100'000'000'000'000;

// A reply is measured if its request is.
void expect_packets_add_up(const Simulation& run) {
  const std::uint64_t first = run.summary["window"]["first_cycle"];
  const std::uint64_t cycles = run.summary["window"]["cycles"];
  std::map<std::string, std::uint64_t> by_status;
  std::map<std::uint64_t, std::uint64_t> created;
  const std::vector<Row> log = run.table("packets.csv");
  for (const Row& packet : log) {
    EXPECT_TRUE(created.emplace(packet.number("id"), packet.number("created")).second)
        << packet.at("id");
  }
  for (const Row& packet : log) {
    EXPECT_EQ(packet.at("reason").empty(), packet.at("status") != "dropped");
    const std::uint64_t id = packet.number("id");
    const bool is_measured =
        id >= kFirstAccessId || created.at(id % kReplyIdOffset) - first < cycles;
    by_status[packet.at("status")] += is_measured ? 1 : 0;
  }
  const nlohmann::json& packets = run.summary["packets"];
  const std::uint64_t delivered = by_status["delivered"] + by_status["corrupted"];
  EXPECT_EQ(packets["delivered"], delivered);
  EXPECT_EQ(packets["corrupted"], by_status["corrupted"]);
  EXPECT_EQ(packets["dropped"], by_status["dropped"]);
  EXPECT_EQ(packets["in_flight"], by_status["in_flight"]);
  EXPECT_EQ(packets["offered"], delivered + by_status["dropped"] + by_status["in_flight"]);
  std::uint64_t by_reason = 0;
  for (const std::uint64_t dropped : run.summary["drops"]) {
    by_reason += dropped;
  }
  EXPECT_EQ(packets["dropped"], by_reason);
  EXPECT_TRUE(run.summary["status"] != "ok" || packets["in_flight"] == 0);
}

void expect_classes_add_up(const Simulation& run) {
  const nlohmann::json& classes = run.summary["by_class"];
  ASSERT_EQ(classes.size(), run.summary["config"]["classes"].size());
  for (const auto& [name, total] : run.summary["packets"].items()) {
    std::uint64_t sum = 0;
    for (const nlohmann::json& figures : classes) {
      sum += figures["packets"][name].get<std::uint64_t>();
    }
    EXPECT_TRUE(classes.empty() || total == sum) << name << ": " << total << " and " << sum;
  }
}

void expect_times_in_order(const Simulation& run) {
  for (const Row& packet : run.table("packets.csv")) {
    const bool has_arrived =
        packet.at("status") == "delivered" || packet.at("status") == "corrupted";
    std::uint64_t before = 0;
    for (const char* const time : {"created", "head_in", "head_out", "tail_out"}) {
      ASSERT_TRUE(!has_arrived || !packet.at(time).empty()) << time << " of " << packet.at("id");
      if (!packet.at(time).empty()) {
        ASSERT_GE(packet.number(time), before) << time << " of " << packet.at("id");
        before = packet.number(time);
      }
    }
    ASSERT_TRUE(!has_arrived || before < run.summary["cycles"]) << packet.at("id");
  }
}

// A queue switch takes no time for a packet's length, so its links have no limit.
void expect_shares_between_0_and_1(const Simulation& run) {
  const nlohmann::json& config = run.summary["config"];
  const bool links_have_a_limit =
      config["network"]["level"] != "interface" && config["capacity"]["switch"] != "queue";
  const nlohmann::json figures = run.results().flatten();
  for (const auto& [name, figure] : figures.items()) {
    const bool is_of_network = name.find("utilisation") != std::string::npos;
    const bool is_of_tasks = name.find("pe_utilisation") != std::string::npos ||
                             name.find("hit_ratio") != std::string::npos;
    if (figure.is_number() && (is_of_network || is_of_tasks)) {
      EXPECT_GE(figure, 0) << name;
      EXPECT_TRUE(figure <= 1 || (!is_of_tasks && !links_have_a_limit)) << name << " " << figure;
    }
  }
}

// Without faults and bounded queues nothing is lost, and only a network that `check` fails hangs.
void expect_an_end_with_a_cause(const Simulation& run) {
  const nlohmann::json& config = run.summary["config"];
  const std::string status = run.summary["status"];
  EXPECT_EQ(run.status, status == "ok" || status == "saturated" ? 0 : 1);
  EXPECT_EQ(run.summary["reasons"].empty(), status == "ok");
  EXPECT_NE(status, "violated");
  if (config["faults"].empty() && config["ni"]["queue_packets"] == 0 &&
      config["capacity"]["switch"] != "queue") {
    EXPECT_EQ(run.summary["packets"]["dropped"], 0);
    EXPECT_EQ(run.summary["packets"]["corrupted"], 0);
    EXPECT_TRUE(run.status == 0 || run.err.find("can deadlock") != std::string::npos);
  }
}

class Combination : public testing::TestWithParam<unsigned> {
 protected:
  // Draws until `run` takes a chip with these flags. Each refusal must say why.
  Simulation draw(const std::function<Words(RandomChip&)>& flags_of) {
    for (unsigned seed = 1000 * GetParam();; ++seed) {
      chip_.emplace(workspace_, seed);
      flags_ = flags_of(*chip_);
      const std::filesystem::path folder = workspace_.path() / "first";
      const ProcessResult run = workspace_.nocvp(Words{"run", "--flits", "--out", folder} + flags_);
      if (run.status != kRefused) {
        const std::string summary = read_file(folder / "summary.json");
        if (summary.empty()) {
          throw std::runtime_error(
              fmt::format("{} ended with {}: {}", command(), run.status, run.err));
        }
        return {run, folder, nlohmann::json::parse(summary)};
      }
      EXPECT_THAT(run.err, testing::ContainsRegex("nocvp: .+: .+; .+")) << command();
      EXPECT_FALSE(std::filesystem::exists(folder));
    }
  }

  [[nodiscard]] std::string command() const {
    return fmt::format("'{}'", fmt::join(flags_, "' '"));
  }

  // The second run also takes its steps in another order, and is watched.
  void expect_stored_config_repeats(const Simulation& run) {
    const nlohmann::json pes = run.summary.value("pes", nlohmann::json::array());
    const Simulation again = workspace_.simulate(
        Words{workspace_.write("stored.json", run.summary["config"].dump()), "--flits", "--vcd"} +
        (pes.empty() ? Words{} : Words{"--profile"}) +
        set({"run.shuffle_steps=true", "waves={nodes: 0, to_cycle: 200}"}));
    EXPECT_EQ(nlohmann::json::diff(run.results(), again.results()), nlohmann::json::array());
    EXPECT_TRUE(again.file("flits.csv") == run.file("flits.csv"));
    for (const nlohmann::json& pe : pes) {
      std::uint64_t cycles = 0;
      for (const Row& row : again.table("profile.csv")) {
        cycles += row.number("pe") == pe["id"] ? row.number("cycles") : 0;
      }
      EXPECT_EQ(cycles, pe["cycles"]) << "in the profile of PE " << pe["id"];
    }
  }

  void expect_sweep_repeats(const Simulation& run) {
    const ProcessResult sweep = workspace_.nocvp(Words{"sweep", "-j", "1"} + flags_);
    ASSERT_EQ(sweep.status, 0) << sweep.err;
    const Row row = read_table(workspace_.path() / "nocvp-out/sweep.csv").at(0);
    EXPECT_EQ(row.at("status"), run.summary["status"]);
    for (const auto& [column, member] : {std::pair{"cycles", "/cycles"},
                                         {"packets_delivered", "/packets/delivered"},
                                         {"packets_dropped", "/packets/dropped"},
                                         {"latency_mean", "/latency_cycles/mean"},
                                         {"buffer_utilisation", "/buffer_utilisation"},
                                         {"energy_pj", "/energy/total_pj"}}) {
      EXPECT_EQ(row.at(column).empty() ? nlohmann::json() : nlohmann::json(row.real(column)),
                run.summary[nlohmann::json::json_pointer(member)])
          << column;
    }
  }

  Workspace workspace_{extended_program()};
  std::optional<RandomChip> chip_;
  Words flags_;
};

TEST_P(Combination, KeepsItsBooksAndRepeats) {
  const Simulation run = draw([](RandomChip& chip) { return chip.flags(); });
  SCOPED_TRACE(command() + "\n" + run.err);
  expect_packets_add_up(run);
  expect_classes_add_up(run);
  expect_times_in_order(run);
  expect_shares_between_0_and_1(run);
  expect_an_end_with_a_cause(run);
  expect_stored_config_repeats(run);
  expect_sweep_repeats(run);
}

// A link is found to be dead only when a packet tries it, and each level takes its own detours. So
// every pair sends in several rounds, and only the last one counts.
constexpr unsigned kRounds = 6;
constexpr unsigned kRoundCycles = 100'000;

std::string rounds_of_all_pairs(unsigned nodes) {
  std::string rows = "cycle,src,dst,flits\n";
  for (unsigned round = 0; round < kRounds; ++round) {
    for (unsigned pair = 0; pair < nodes * nodes; ++pair) {
      if (pair / nodes != pair % nodes) {
        rows += fmt::format("{},{},{},3\n", round * kRoundCycles + 50 * pair, pair / nodes,
                            pair % nodes);
      }
    }
  }
  return rows;
}

Words pairs_cut_off(const Simulation& run) {
  Words pairs;
  for (const Row& packet : run.table("packets.csv")) {
    if (packet.number("created") >= std::uint64_t{kRounds - 1} * kRoundCycles &&
        packet.at("status") != "delivered") {
      pairs.push_back(packet.at("src") + " to " + packet.at("dst"));
    }
  }
  return pairs;
}

TEST_P(Combination, LevelsAgreeOnWhoIsReachable) {
  const Simulation flit = draw([&](RandomChip& chip) {
    while (chip.nodes() > 16) {
      chip_.emplace(workspace_, chip.network().between(0, 1'000'000'000));
    }
    return chip.network_flags() +
           set({"faults=" + chip.draw_lasting_faults(),
                fmt::format("ni={{interleave: false, reliable: {}}}", chip.network().between(0, 1)),
                "traffic.trace=" +
                    workspace_.write("pairs.csv", rounds_of_all_pairs(chip.nodes()))});
  });
  SCOPED_TRACE(command() + "\n" + flit.err);
  if (flit.summary["status"] == "deadlock") {
    EXPECT_THAT(flit.err, testing::HasSubstr("can deadlock"));
    return;
  }
  EXPECT_EQ(flit.summary["status"], "ok");
  for (const std::string& level : Words(chip_->levels().begin() + 1, chip_->levels().end())) {
    const Words flags = flags_ + set({level});
    if (workspace_.nocvp(Words{"check"} + flags).status != kRefused) {
      const Simulation other = workspace_.simulate(flags);
      EXPECT_EQ(other.summary["status"], "ok") << level << other.err;
      EXPECT_EQ(pairs_cut_off(other), pairs_cut_off(flit)) << level;
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Seed, Combination, testing::Range(0U, random_case_count()));

}  // namespace
}  // namespace nocvp::test
