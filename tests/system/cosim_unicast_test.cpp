// Frames to one node. IEEE 802.11 has the receiver acknowledge each, and gives it seven attempts
// (dot11ShortRetryLimit).

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <sstream>

#include "tests/support/workspace.h"

namespace nocvp::test {
namespace {

// It sends FRAMES frames to node TO, one each millisecond, and prints the number in each that
// comes.
constexpr const char* kUnicastSource = R"(
#include "machine.h"
__attribute__((naked, section(".text.startup"))) void _start(void) {
  __asm__("li sp, 0x80004000; j work");
}
void work(void) {
  for (uint32_t sent = 0;;) {
    if (VNI(VNI_RX_BYTES) != 0) {
      *UART = VNI(VNI_RX_DATA + 16);
      VNI(VNI_RX_RELEASE) = 1;
    } else if (sent != FRAMES && *CLINT_MTIME > 1000 * sent) {
      VNI(VNI_TX_DATA) = 2;
      VNI(VNI_TX_DATA + 4) = TO << 8;
      VNI(VNI_TX_DATA + 12) = 0xb588;
      VNI(VNI_TX_DATA + 16) = 'a' + sent++;
      VNI(VNI_TX_SEND) = 64;
    }
  }
}
)";

// Node 1 sends. Nodes 2 and 3 are chips that listen, and node 0 is a local one.
class Unicast : public testing::TestWithParam<std::string>, public Workspace {
 protected:
  struct Air {
    unsigned attempts = 0;
    unsigned acknowledgements = 0;
  };

  std::string chip(unsigned frames, unsigned to) {
    const std::string elf = compile(
        {"-O2", "-nostdlib", "-Wl,-N,-Ttext=0x80000000", "-I", NOCVP_SOURCE_DIR,
         "-I" + source_file("sw/runtime"), "-ffreestanding", fmt::format("-DFRAMES={}", frames),
         fmt::format("-DTO={}", to), write("unicast.c", kUnicastSource)});
    return fmt::format(
        "clock_mhz: 1\nnetwork: {{size: 1x1}}\npe: {{firmware: '{}'}}\nvni: {{nodes: 0}}\n", elf);
  }

  void prepare(unsigned frames, unsigned to) {
    write("listener.yaml", chip(0, 0));
    write("air.yaml",
          chip(frames, to) +
              fmt::format("cosim: {{nodes: 4, chips: 1, chip_files: {{2-3: listener.yaml}}, "
                          "senders: null, spacing_m: 5, pcap_nodes: 1, duration_ms: 200, {}}}\n",
                          GetParam()));
  }

  std::vector<Row> nodes(const Words& keys = {}) {
    const ProcessResult run = nocvp(Words{"cosim", "air.yaml"} + set(keys));
    EXPECT_EQ(run.status, 0) << run.err;
    return read_table(path() / "nocvp-out/nodes.csv");
  }

  [[nodiscard]] std::string written(const std::string& name) const {
    return read_file(path() / "nocvp-out" / name);
  }

  // What Wireshark finds in the sender's capture.
  Air air() {
    std::istringstream kinds(run_process({NOCVP_TSHARK, "-r", "nocvp-out/air-1.pcap", "-T",
                                          "fields", "-e", "wlan.fc.type_subtype"},
                                         path())
                                 .out);
    Air seen;
    for (std::string kind; kinds >> kind;) {
      ++(std::stoul(kind, nullptr, 0) == 0x1d ? seen.acknowledgements : seen.attempts);
    }
    return seen;
  }

  // For each node: sent, unsent, received and lost_on_channel.
  static Words counts(const std::vector<Row>& rows) {
    Words all;
    for (const Row& row : rows) {
      all.push_back(fmt::format("{} {} {} {}", row.at("sent"), row.at("unsent"), row.at("received"),
                                row.at("lost_on_channel")));
    }
    return all;
  }
};

TEST_P(Unicast, ReachesItsNodeAloneAndIsAcknowledged) {
  prepare(3, 2);
  EXPECT_EQ(counts(nodes()), (Words{"0 0 0 0", "3 0 0 0", "0 0 3 0", "0 0 0 0"}));
  EXPECT_EQ(written("node-2/pe-0.log"), "abc");
  const Air seen = air();
  EXPECT_EQ(seen.attempts, 3);
  EXPECT_EQ(seen.acknowledgements, 3);
  prepare(3, 0);
  EXPECT_EQ(counts(nodes()), (Words{"0 0 3 0", "3 0 0 0", "0 0 0 0", "0 0 0 0"}));
}

TEST_P(Unicast, IsTriedSevenTimesAndCountsOnce) {
  prepare(2, 9);
  EXPECT_EQ(counts(nodes()), (Words{"0 0 0 0", "2 0 0 0", "0 0 0 0", "0 0 0 0"}));
  EXPECT_EQ(air().attempts, 2 * 7);
  prepare(2, 2);
  EXPECT_EQ(counts(nodes({"cosim.spacing_m=5000"})),
            (Words{"0 0 0 0", "2 0 0 0", "0 0 0 2", "0 0 0 0"}));
}

// All seven attempts are lost once in 15,000 frames. A lost acknowledgement makes a duplicate.
TEST_P(Unicast, ArrivesOnceAndAtTheSameTimeHoweverItIsSpreadAndStepped) {
  prepare(16, 2);
  const Words lossy{"cosim.loss=0.25"};
  EXPECT_EQ(counts(nodes(lossy)), (Words{"0 0 0 0", "16 0 0 0", "0 0 16 0", "0 0 0 0"}));
  EXPECT_EQ(written("node-2/pe-0.log"), "abcdefghijklmnop");
  EXPECT_GT(air().attempts, 16);
  const auto results = [&] { return written("nodes.csv") + written("air-1.pcap"); };
  const std::string first = results();
  for (const char* const variant : {"cosim.processes=2", "cosim.lookahead_ns=17000"}) {
    nodes(lossy + Words{variant});
    EXPECT_TRUE(results() == first) << variant;
  }
  EXPECT_EQ(nodes(lossy + Words{"cosim.sync=asymmetric"}).at(2).at("received"), "16");
}

INSTANTIATE_TEST_SUITE_P(Standards, Unicast,
                         testing::Values("standard: 802.11b", "standard: 802.11a, rate_mbps: 6",
                                         "standard: 802.11g, rate_mbps: 54"));

}  // namespace
}  // namespace nocvp::test
