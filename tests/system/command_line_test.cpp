#include <fmt/format.h>
#include <gmock/gmock.h>

#include <csignal>
#include <thread>

#include "tests/support/workspace.h"

namespace nocvp::test {
namespace {

class BadInput : public testing::Test {
 protected:
  BadInput() { workspace_.write("nocvp-out/summary.json", "earlier"); }

  void expect_refusal(const Words& arguments, const Words& parts) {
    SCOPED_TRACE(fmt::format("{}", fmt::join(arguments, " ")));
    const ProcessResult result = workspace_.nocvp(Words{"run"} + arguments);
    EXPECT_EQ(result.status, 2);
    EXPECT_EQ(result.out, "");
    for (const std::string& part : parts) {
      EXPECT_THAT(result.err, testing::HasSubstr(part));
    }
    EXPECT_EQ(read_file(workspace_.path() / "nocvp-out/summary.json"), "earlier");
  }

  void expect_file_refused(const std::string& yaml, const Words& parts) {
    expect_refusal({workspace_.write("chip.yaml", yaml)}, parts);
  }

  void expect_trace_refused(const std::string& csv, const Words& parts) {
    expect_refusal(set({"traffic.trace=" + workspace_.write("trace.csv", csv)}), parts);
  }

  Workspace workspace_;
};

TEST_F(BadInput, InTheConfiguration) {
  expect_file_refused("network:\n  size: 2x2\n  vcz: 2\n",
                      {"chip.yaml:3", "network.vcz", "'network.vcs'"});
  expect_file_refused("rate: 0.2\n", {"chip.yaml:1", "'traffic.rate'"});
  expect_file_refused("seed: 1\nnetwork:\n  vcs: 17\n",
                      {"chip.yaml:3", "network.vcs", "17", "1 to 16"});
  expect_file_refused("traffic:\n  rate:\n  packet_flits: 2\n",
                      {"chip.yaml:2", "traffic.rate is empty"});
  expect_file_refused("seed: 1\nseed: 2\n", {"chip.yaml:2", "twice", "chip.yaml:1"});
  expect_file_refused("network: {size: 2x2\n", {"chip.yaml:2", "YAML"});
  expect_file_refused("seed: 1\n---\nseed: 2\n", {"chip.yaml:3", "second"});
  expect_file_refused(",", {"chip.yaml:1", "YAML"});
  expect_file_refused("network: {size: 3x2}\ntraffic:\n  pattern: transpose\n",
                      {"chip.yaml:3", "square", "3x2"});
  expect_refusal({"missing.yaml"}, {"missing.yaml", "No such file"});
  expect_refusal({"."}, {"directory"});
}

TEST_F(BadInput, InFlags) {
  expect_refusal(set({"traffic.pattern=random"}), {"'random'", "bitcomp, bitrev"});
  expect_refusal(set({"traffic.pattern=bitrev", "network.size=3x3"}), {"power of two"});
  expect_refusal(set({"network.size=1x1"}), {"include_self"});
  expect_refusal(set({"network.size=0x4"}), {"network.size", "1x1"});
  expect_refusal(set({"network.flit_bits=12"}), {"multiple of 8"});
  expect_refusal(set({"traffic.rate=nan"}), {"0 to 1"});
  expect_refusal(set({"run.cycles=-5"}), {"run.cycles"});
  expect_refusal(set({"run.cycles=10,000"}), {"thousands or decimals"});
  expect_refusal(set({"seed"}), {"KEY=VALUE"});
  expect_refusal(set({"waves={from_cycle: 9, to_cycle: 8}"}), {"waves.to_cycle"});
  expect_refusal({"--flit"}, {"--flit"});
  expect_refusal({"a.yaml", "b.yaml"}, {"'b.yaml'"});
}

TEST_F(BadInput, NodesThatTheMeshLacks) {
  expect_refusal({"--firmware", "14-16=" + firmware("hello")}, {"no node 16", "0 to 15"});
  expect_refusal(set({"waves.nodes=16"}), {"waves.nodes", "no node 16"});
  expect_refusal(set({"traffic.node_rates={99: 0.1}"}), {"no node 99"});
  expect_refusal(set({"traffic={pattern: hotspot, hotspot_nodes: 16}"}), {"no node 16"});
  expect_trace_refused("cycle,src,dst,flits\n0,0,1,4\n9,2,16,4\n", {"trace.csv:3", "no node 16"});
}

TEST_F(BadInput, InATrace) {
  expect_trace_refused("cycle,src,dst\n0,0,1\n", {"trace.csv:1", "named flits"});
  expect_trace_refused("cycle,src,dst,flits\n0,0,1,0\n", {"trace.csv:2", "1 to 65535"});
  expect_trace_refused("cycle,src,dst,flits\n0,0,1\n", {"trace.csv:2", "flits is missing"});
  expect_trace_refused("cycle,src,dst,flits\n1,000,0,1,4\n", {"trace.csv:2", "5 cells"});
  expect_trace_refused("cycle,src,dst,flits\n1.5,0,1,4\n", {"trace.csv:2", "'1.5'"});
  for (const std::string error : {"#REF!", "#N/A", "#DIV/0!", "#####"}) {
    expect_trace_refused("cycle,src,dst,flits\n#9,0,1,4\n" + error + ",0,1,4\n",
                         {"trace.csv:3", error});
  }
  const std::string trace = workspace_.write("pe.csv", "cycle,src,dst,flits\n0,3,1,4\n");
  expect_refusal(set({"traffic.trace=" + trace}) + Words{"--firmware", "3=" + firmware("hello")},
                 {"pe.csv:2", "firmware"});
}

TEST_F(BadInput, InATableThatWouldLoseAPart) {
  expect_refusal(
      set({"workload.graph=" +
           workspace_.write("a.tgff", "@TASK_GRAPH 0 {\nTASK a TYPE 1\nTSAK b TYPE 1\n}\n")}),
      {"a.tgff:3", "'tsak'"});
  expect_refusal(set({"traffic={pattern: table, table: " +
                      workspace_.write("flows.csv", "src,dst,pir\n0,1,0.1\n") + "}"}),
                 {"flows.csv:1", "packet_rate"});
}

TEST_F(BadInput, InFirmware) {
  const auto expect_elf_refused = [&](const std::string& path, const Words& parts) {
    expect_refusal({"--firmware", path}, parts + Words{path});
  };
  const std::string elf = read_file(firmware("hello"));
  expect_elf_refused("missing.elf", {"No such file"});
  expect_elf_refused(workspace_.write("text.elf", "int main;"), {"not an ELF"});
  for (const std::size_t kept :
       {std::size_t{20}, std::size_t{60}, elf.size() / 2, elf.size() - 1}) {
    expect_elf_refused(workspace_.write("cut.elf", elf.substr(0, kept)), {"cut short"});
  }
  expect_elf_refused(nocvp_program(), {"another machine"});
  expect_elf_refused(workspace_.assemble("nop", {"-c"}), {"object file"});
  expect_elf_refused(workspace_.assemble("nop", {"-Wl,-Ttext=0x1000"}), {"0x1000", "outside RAM"});
  expect_elf_refused(workspace_.assemble("nop; .bss; .space 0x100000"),
                     {"outside RAM", "pe.memory_kib to 1025"});
  expect_refusal(
      {"--firmware", "0-3=" + firmware("hello"), "--firmware", "3=" + firmware("matmul")},
      {"node 3 already"});
  expect_refusal({"--firmware", "3-1=" + firmware("hello")}, {"0-7"});
}

TEST_F(BadInput, InFaults) {
  const auto expect_fault_refused = [&](const std::string& fault, const Words& parts) {
    expect_file_refused("faults:\n  - {link: [0, 1], kind: dead}\n  - " + fault,
                        parts + Words{"chip.yaml:3"});
  };
  expect_fault_refused("{link: [3, 4], kind: dead}", {"no link [3, 4]", "[2, 7]"});
  expect_fault_refused("{link: [15, 16], kind: dead}", {"no link [15, 16]"});
  expect_fault_refused("{router: 16, kind: dead}", {"no router 16"});
  expect_fault_refused("{link: [5, 6], kind: stuck_wire, wire: 58}", {"no wire 58", "0 to 57"});
  expect_fault_refused("{link: [5, 6], kind: stuck_wire}", {"no wire"});
  expect_fault_refused("{link: [5, 6], kind: dead, wire: 3}", {"wire has no meaning"});
  expect_fault_refused("{link: [5, 6], kind: broken}", {"dead, stuck_wire, noise"});
  expect_fault_refused("{link: [5, 6], kind: dead, cycle: 9, until: 9}", {"until", "from 10"});
  expect_fault_refused("{link: 5, kind: dead}", {"[5, 6]"});
  expect_fault_refused("{links: [5, 6], kind: dead}", {"'links'"});
  expect_fault_refused("{router: 5, kind: noise}", {"only be dead"});
  expect_fault_refused("{link: random, count: 25, kind: dead}", {"24 links"});
}

TEST(Warnings, NameInputsThatAreEmpty) {
  Workspace workspace;
  EXPECT_THAT(workspace.simulate({workspace.write("empty.yaml", "")}).err,
              testing::HasSubstr("empty.yaml sets no key"));
  EXPECT_THAT(workspace.replay("").err, testing::HasSubstr("has no packets"));
}

TEST(Results, ReplaceThoseOfAnEarlierRunAndNothingElse) {
  Workspace workspace;
  const std::filesystem::path out = workspace.path() / "nocvp-out";
  ASSERT_EQ(
      workspace.nocvp({"run", "--vcd", "--flits", "--firmware", "2=" + firmware("hello")}).status,
      0);
  workspace.write("nocvp-out/pe-9.log", "the user's");
  ASSERT_EQ(workspace.nocvp({"run"}).status, 0);
  Words names;
  for (const auto& entry : std::filesystem::directory_iterator(out)) {
    names.push_back(entry.path().filename());
  }
  EXPECT_THAT(names, testing::UnorderedElementsAre(".nocvp-files", "summary.json", "timeline.csv",
                                                   "pe-9.log"));

  const std::string trace =
      workspace.write("nocvp-out/packets.csv", "cycle,src,dst,flits\n0,0,1,4\n");
  EXPECT_EQ(workspace.nocvp(Words{"run"} + set({"traffic.trace=" + trace})).status, 2);
  EXPECT_EQ(read_file(trace), "cycle,src,dst,flits\n0,0,1,4\n");
}

TEST(Results, MoveAUsersFileOfTheirNameAside) {
  Workspace workspace;
  workspace.write("nocvp-out/packets.csv", "the user's");
  EXPECT_THAT(workspace.nocvp({"run", "--flits"}).err,
              testing::HasSubstr("is now packets.csv.~1~"));
  EXPECT_EQ(workspace.nocvp({"run", "--flits"}).err, "");
  EXPECT_EQ(read_file(workspace.path() / "nocvp-out/packets.csv.~1~"), "the user's");
}

TEST(Results, ThatTheUserHasEditedAreKept) {
  Workspace workspace;
  workspace.nocvp({"run", "--flits"});
  const std::string edited = "ID" + read_file(workspace.path() / "nocvp-out/packets.csv").substr(2);
  workspace.write("nocvp-out/packets.csv", edited);
  EXPECT_THAT(workspace.nocvp({"run"}).err, testing::HasSubstr("is now packets.csv.~1~"));
  EXPECT_EQ(read_file(workspace.path() / "nocvp-out/packets.csv.~1~"), edited);
}

TEST(Results, PackedAfterAnEarlierRunDoNotPassForThisRuns) {
  Workspace workspace;
  workspace.nocvp({"run", "--flits"});
  run_process({"gzip", "nocvp-out/packets.csv", "nocvp-out/flits.csv"}, workspace.path());
  EXPECT_EQ(workspace.nocvp({"trace", "nocvp-out"}).status, 0);
  workspace.nocvp({"run"});
  EXPECT_EQ(workspace.nocvp({"trace", "nocvp-out"}).status, 2);
}

TEST(Results, LeaveInputsWithSimilarNamesAlone) {
  Workspace workspace;
  for (const char* const name : {"worst.yaml", "node-4.yaml"}) {
    const ProcessResult run =
        workspace.nocvp({"run", workspace.write(name, "seed: 2"), "--out", "."});
    EXPECT_EQ(run.status, 0);
    EXPECT_EQ(run.err, "");
  }
}

TEST(Keys, OfAPartThatIsNotInUseGetAWarning) {
  Workspace workspace;
  for (const std::string key :
       {"traffic.hotspot_nodes", "traffic.local_hops", "kernel.pages", "ni.window_packets",
        "capacity.queue_messages", "workload.tasks", "pe.memory_kib", "network.tree_arity"}) {
    EXPECT_THAT(workspace.simulate(set({key + "=7"})).err,
                testing::HasSubstr(key + " has no effect"));
  }
  EXPECT_THAT(workspace.replay("0,0,1,4\n", set({"traffic.rate=0.5"})).err,
              testing::HasSubstr("beside traffic.trace"));
}

TEST(Results, CopiedFromElsewhereDoNotPassForThisRuns) {
  Workspace workspace;
  workspace.nocvp({"run", "--flits"});
  std::filesystem::remove(workspace.path() / "nocvp-out/.nocvp-files");
  workspace.nocvp(Words{"run"} + set({"network.size=2x2"}));
  EXPECT_EQ(workspace.nocvp({"trace", "nocvp-out", "--packet", "0"}).status, 2);
  EXPECT_TRUE(std::filesystem::exists(workspace.path() / "nocvp-out/flits.csv.~1~"));
}

TEST(Results, OverTheLimitOfAFileAreAHostFailure) {
  const Workspace workspace;
  EXPECT_EQ(run_process({"sh", "-c", R"(ulimit -f 100 && exec "$0" run --flits)", nocvp_program()},
                        workspace.path())
                .status,
            3);
}

TEST(Results, InAFolderThatCannotBeMadeAreAHostFailure) {
  Workspace workspace;
  workspace.write("file", "");
  for (const Words& command : {Words{"run"}, Words{"check"}, Words{"sweep", "--seeds", "2"},
                               Words{"verify", source_file("configs/verify/buffer.yaml")},
                               Words{"cosim", source_file("configs/cosim.yaml")}}) {
    const ProcessResult result = workspace.nocvp(command + Words{"--out", "file/folder"});
    EXPECT_EQ(result.status, 3) << command[0];
    EXPECT_THAT(result.err, testing::HasSubstr("choose another --out"));
  }
}

TEST(Results, ThatCannotBeWrittenAreAHostFailure) {
  Workspace workspace;
  std::filesystem::create_directory(workspace.path() / "full");
  std::filesystem::create_symlink("/dev/full", workspace.path() / "full/flits.csv");
  const ProcessResult result = workspace.nocvp({"run", "--flits", "--out", "full"});
  EXPECT_EQ(result.status, 3);
  EXPECT_THAT(result.err, testing::HasSubstr("No space left"));
}

TEST(Results, OutliveAReaderThatLeaves) {
  const Workspace workspace;
  run_process({"sh", "-c", R"("$0" run --set network.size=16x16 --firmware "$1" | true)",
               nocvp_program(), firmware("hello")},
              workspace.path());
  EXPECT_EQ(nlohmann::json::parse(read_file(workspace.path() / "nocvp-out/summary.json"))["status"],
            "ok");
}

TEST(Results, AreValidAfterCtrlC) {
  const Workspace workspace;
  const std::filesystem::path out = workspace.path() / "nocvp-out";
  const ProcessResult result =
      run_process(Words{nocvp_program(), "run", "--flits"} + set({"run.cycles=1e9"}),
                  workspace.path(), [&](int pid) {
                    while (!std::filesystem::exists(out / "flits.csv") ||
                           std::filesystem::is_empty(out / "flits.csv")) {
                      std::this_thread::sleep_for(std::chrono::milliseconds(1));
                    }
                    kill(pid, SIGINT);
                  });
  EXPECT_EQ(result.status, 130);
  EXPECT_EQ(nlohmann::json::parse(read_file(out / "summary.json"))["status"], "interrupted");
  EXPECT_EQ(read_table(out / "flits.csv").back().size(), 7);
}

}  // namespace
}  // namespace nocvp::test
