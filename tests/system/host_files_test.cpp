#include <gmock/gmock.h>
#include <sys/stat.h>

#include "tests/support/virt_board.h"
#include "tests/support/warnings.h"

namespace nocvp::test {
namespace {

// Tries every call on each of its arguments, and prints a 1 for each that succeeds.
constexpr const char* kProber = R"(
  #include <semihost.h>
  #include <stdio.h>
  static int opens(const char* name, int mode) {
    const int file = sys_semihost_open(name, mode);
    return file >= 0 && sys_semihost_close(file) == 0;
  }
  int main(int count, char** names) {
    for (int index = 1; index < count; ++index) {
      const char* name = names[index];
      printf("%d", opens(name, 0));
      printf("%d", opens(name, 4));
      printf("%d", sys_semihost_rename(name, "taken") == 0);
      opens("given", 4);
      printf("%d", sys_semihost_rename("given", name) == 0);
      printf("%d ", sys_semihost_remove(name) == 0);
    }
    return 0;
  })";

class HostFiles : public testing::Test {
 protected:
  Words program(const std::string& code) {
    return Words{"--firmware", compile_for_virt(workspace_, workspace_.write("main.c", code))};
  }
  Words program_of(const std::string& body) {
    return program("#include <semihost.h>\n#include <stdio.h>\nint main(void) {" + body + "}");
  }
  Simulation run(const Words& flags, const Words& settings) {
    return workspace_.simulate(flags + set(Words{"network.size=1x1"} + settings));
  }
  [[nodiscard]] std::filesystem::path at(const std::string& name) const {
    return workspace_.path() / name;
  }

  Workspace workspace_;
};

TEST_F(HostFiles, NothingOutsideTheFolderIsReached) {
  const std::string outside = workspace_.write("outside.txt", "kept");
  workspace_.write("data/sub/inside.txt", "");
  std::filesystem::create_symlink(outside, at("data/link"));
  std::filesystem::create_symlink("../missing.txt", at("data/dangling"));
  std::filesystem::create_directory_symlink("..", at("data/up"));
  ASSERT_EQ(mkfifo(at("data/fifo").c_str(), 0600), 0);
  const Words prober = program(kProber);
  for (const auto& [name, cause] : std::vector<std::pair<std::string, std::string>>{
           {"../outside.txt", "leads out of the folder"},
           {"sub/../../outside.txt", "leads out of the folder"},
           {"./../data/sub/inside.txt", "leads out of the folder"},
           {"..", "leads out of the folder"},
           {outside, "must be relative"},
           {"link", "symbolic link"},
           {"dangling", "symbolic link"},
           {"up/outside.txt", "symbolic link"},
           {"up/../outside.txt", "symbolic link"},
           {"fifo", "no regular file"},
           {"sub", "no regular file"},
           {"sub/", "no regular file"}}) {
    const Simulation result = run(prober, {"pe.host_files=data", "pe.arguments=" + name});
    EXPECT_EQ(result.file("pe-0.log"), "00000 ") << name;
    for (const char* const call : {"could not open", "could not rename", "could not remove"}) {
      expect_warning(result, {"PE 0", call, cause});
    }
  }
  EXPECT_EQ(read_file(outside), "kept");
  EXPECT_FALSE(std::filesystem::exists(at("missing.txt")));
  const Simulation within =
      run(prober, {"pe.host_files=data", "pe.arguments=./sub/..//sub/inside.txt"});
  EXPECT_EQ(within.file("pe-0.log"), "11111 ");
  EXPECT_EQ(within.err, "");

  const Simulation without = run(prober, {"pe.arguments=outside.txt"});
  EXPECT_EQ(without.file("pe-0.log"), "00000 ");
  expect_warning(without, {"could not open 'outside.txt'", "pe.host_files"});

  const Words in_results =
      Words{"run"} + prober +
      set({"network.size=1x1", "pe.host_files=data", "pe.arguments=out/.nocvp-files"});
  expect_warning(workspace_.nocvp(in_results + Words{"--out", "data/out"}), {"of the results"});
  expect_input_error(workspace_.nocvp(in_results + Words{"--out", "data/."}),
                     {"pe.host_files", "another --out"});
  std::filesystem::remove(at("data/given"));
  EXPECT_EQ(
      workspace_.nocvp(Words{"check"} + Words(in_results.begin() + 1, in_results.end())).status, 0);
  EXPECT_FALSE(std::filesystem::exists(at("data/given")));
}

TEST_F(HostFiles, OtherCallsKeepToTheSpecification) {
  workspace_.write("data/log", "old ");
  const Words flags = program_of(R"(
    const int log = sys_semihost_open("log", 8);
    sys_semihost_seek(log, 0);
    sys_semihost_write(log, "new", 3);
    char name[32];
    printf("%d ", sys_semihost_tmpnam(name, 5, 3));
    sys_semihost_tmpnam(name, 5, sizeof name);
    int files = 1;
    while (sys_semihost_open("log", 0) >= 0) ++files;
    printf("%s %d %d ", name, files, sys_semihost_errno());
    uintptr_t heap[4], *pointer = heap;
    extern uintptr_t sys_semihost(uintptr_t, uintptr_t);
    extern char __bss_end[];
    sys_semihost(0x16, (uintptr_t)&pointer);
    printf("%d %x %x %d ", heap[0] >= (uintptr_t)__bss_end, heap[1], heap[2], heap[3] == heap[0]);
    printf("%d %d", sys_semihost_istty(sys_semihost_open(":tt", 0)), sys_semihost_system("true"));)");
  const Simulation result = run(flags, {"pe.host_files=data"});
  // 24 is EMFILE, and the RAM has 1 MiB.
  EXPECT_EQ(result.file("pe-0.log"), "-1 pe-0-5.tmp 64 24 1 80100000 80100000 1 1 -1");
  EXPECT_EQ(read_file(at("data/log")), "old new");
  expect_warning(result, {"it has 64 open"});
  expect_warning(result, {"SYS_SYSTEM"});
}

// At 5 GHz a tick has three cycles, so that the frequency is below 2^31.
TEST_F(HostFiles, BlocksHaveTheWordsOfA64BitProgram) {
  const std::string source = workspace_.write("main.c", R"(
    #include <stdint.h>
    #include <stdio.h>
    extern long sys_semihost(long, void*);
    int main(void) {
      long block[] = {-1, 77};
      const long is_error = sys_semihost(0x08, block);
      sys_semihost(0x30, block);
      const long cycles = *(volatile unsigned*)0x0200bff8;
      printf("%ld %ld %ld %ld", is_error, (cycles - 3 * block[0]) / 100, block[1],
             sys_semihost(0x31, 0));
      block[0] = 0x20026;
      sys_semihost(0x18, block);
    })");
  const Simulation result =
      run({"--firmware", compile_for_virt(workspace_, source, 64)}, {"clock_mhz=5000"});
  EXPECT_EQ(result.file("pe-0.log"), "1 0 77 1666666666");
  EXPECT_EQ(result.summary["pes"][0]["exit_code"], 77);
}

TEST_F(HostFiles, TheRuntimeHasArgumentsInputAndFiles) {
  workspace_.write("data/a", "what was here before");
  workspace_.write("keys.txt", "1 2\n39");
  const Words flags{"--firmware", firmware("host_io")};
  const Simulation result =
      run(flags, {"network.size=3x1", "pe={host_files: data, console_input: keys.txt}",
                  "tiles={0: {arguments: [a, 007, -x]}, 2: {console_input: null}}"});
  EXPECT_EQ(result.file("pe-0.log"),
            "'' 'a' '007' '-x' sum 42, end 1\nat 8, exists 1, renamed 0, removed 0\n");
  EXPECT_EQ(result.file("pe-1.log"), "sum 42, end 1\n");
  EXPECT_EQ(result.file("pe-2.log"), "sum 0, end 1\n");
  EXPECT_EQ(read_file(at("data/a")), "012345ab8942");
  EXPECT_EQ(result.err, "");
  expect_warning(run(flags, {"network.size=2x1", "pe={host_files: data, arguments: b}"}),
                 {"opened 'b' for writing, as another PE did"});
}

TEST_F(HostFiles, WhatHasNoEffectIsNamed) {
  workspace_.write("data/keys.txt", "");
  const Words hello{"--firmware", "hello"};
  expect_warning(run(hello, {"pe.arguments=['a b']"}), {"pe.arguments", "'a b'", "spaces"});
  expect_warning(run(hello, {"pe.arguments=" + std::string(1024, 'a')}),
                 {"room for 1024 bytes", "pe.arguments needs 1025"});
  expect_warning(run(hello, {"pe.console_input=data/keys.txt"}), {"no PE read its console"});
  const Simulation plasma = run(hello, {"pe={isa: mips1, arguments: a, host_files: data}"});
  expect_warning(plasma, {"pe.arguments has no effect on mips1"});
  expect_warning(plasma, {"pe.host_files has no effect on mips1"});
  const std::string bare = workspace_.assemble("li t0, 0x100000; li t1, 0x5555; sw t1, 0(t0)");
  expect_warning(run({"--firmware", bare}, {"pe.arguments=a"}), {"no PE asked for its arguments"});
  for (const std::string key : {"pe.host_files", "pe.console_input"}) {
    expect_input_error(workspace_.nocvp(Words{"run"} + hello + set({key + "=missing"})),
                       {key, "missing"});
  }
}

TEST_F(HostFiles, AFileThatIsLeftOpenIsClosedByTheRuntimeOrNamed) {
  std::filesystem::create_directory(at("data"));
  const Simulation closed = run({"--firmware", firmware("open_at_exit")}, {"pe.host_files=data"});
  EXPECT_EQ(closed.status, 0) << closed.out;
  EXPECT_EQ(closed.err, "");
  EXPECT_EQ(read_file(at("data/closed")), std::string(70, 'c'));
  EXPECT_EQ(read_file(at("data/open")).size(), 200 * 5 + 3);
  const Words bare = program_of(R"(
    fopen("closed", "r"); fputs("x", fopen("lost", "w")); fclose(fopen("lost", "a"));)");
  const Simulation named = run(bare, {"pe.host_files=data"});
  expect_warning(named, {"PE 0 ended with 'lost' open for writing"});
  EXPECT_THAT(named.err, testing::Not(testing::HasSubstr("'closed'")));
}

TEST_F(HostFiles, MistakenArgumentsAreNamed) {
  const Words hello{"run", "--firmware", "hello"};
  expect_input_error(workspace_.nocvp(hello + set({"pe.arguments=in.txt \"a b\""})),
                     {"pe.arguments", "join no words"});
  expect_input_error(workspace_.nocvp(hello + set({"pe.arguments=[a, null, ~]"})),
                     {"pe.arguments has an item, number 2, that is empty"});
  expect_input_error(workspace_.nocvp(hello + Words{workspace_.write("a.yaml", "{}"), "--", "x"}),
                     {"'x' is one argument too many", "pe.arguments"});
}

// The PE sends itself a message, and traps once that has come.
TEST_F(HostFiles, APeThatFailsIsNotBlamedForWhatItLeftUnread) {
  const std::string start =
      "li t0, 0x40000000; li t1, 0x80000000; sw t1, 0x68(t0); sw t0, 0x70(t0);"
      "1: lw t1, 0x40(t0); andi t1, t1, 2; beqz t1, 1b;";
  const auto ending_with = [&](const std::string& end) {
    return run({"--firmware", workspace_.assemble(start + end)}, {"pe.arguments=a"});
  };
  const Simulation ended = ending_with("li t0, 0x100000; li t1, 0x5555; sw t1, 0(t0)");
  expect_warning(ended, {"without reading 1"});
  const Simulation failed = ending_with("sw t0, 0(zero)");
  EXPECT_EQ(failed.summary["status"], "firmware_failed");
  EXPECT_THAT(failed.err, testing::Not(testing::HasSubstr("warning")));
}

TEST_F(HostFiles, ASweepShowsAndKeepsTheWarningsOfItsRuns) {
  const Words sweep = Words{"sweep", "--vary", "clock_mhz=100,200"} + set({"network.size=1x1"}) +
                      program_of(R"(fopen("a", "r"); fopen("b", "r"); return 1;)");
  for (const char* const runs : {"2 simulated", "2 kept"}) {
    const ProcessResult result = workspace_.nocvp(sweep);
    EXPECT_THAT(result.out, testing::HasSubstr(runs));
    expect_warning(result, {"2 of 2 runs had warnings"});
    expect_warning(result, {"could not open 'b'"});
    EXPECT_THAT(read_table(at("nocvp-out/sweep.csv")).at(1).at("reason"),
                testing::MatchesRegex("PE 0 exited with code 1 . .*'a'.*'b'.*"));
  }
}

TEST_F(HostFiles, ASweepSeesThatAFileHasChanged) {
  const Words sweep = Words{"sweep"} + program_of(R"(return fgetc(fopen("code", "r")) - '0';)") +
                      set({"network.size=1x1", "pe.host_files=data"});
  for (const auto& [code, status] : {std::pair{"0", "ok"}, {"1\n", "firmware_failed"}}) {
    workspace_.write("data/code", code);
    expect_message(workspace_.nocvp(sweep), {"pe.host_files", "side by side"});
    EXPECT_EQ(read_table(at("nocvp-out/sweep.csv")).at(0).at("status"), status);
  }
}

}  // namespace
}  // namespace nocvp::test
