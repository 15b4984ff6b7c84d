#include <fmt/format.h>
#include <gmock/gmock.h>

#include <regex>

#include "tests/support/dice.h"
#include "tests/support/instruction_sets.h"
#include "tests/support/source_lines.h"
#include "tests/support/task_graphs.h"

namespace nocvp::test {
namespace {

using testing::AllOf;
using testing::ContainsRegex;
using testing::EndsWith;
using testing::HasSubstr;
using testing::StartsWith;

// These are the nodes on which tests/firmware/failures.c fails in each way.
enum class Failure : std::uint8_t {
  kCrash = 64,
  kWildCall,
  kSmashedStack,
  kDeepCrash,
  kFailedAssert,
  kEarlyExit,
  kReturnFromMain,
  kEndlessLoop,
  kCrashInHandler,
  kEndlessRecursion,
  kOverflowIntoHeap,
  kOtherStacks,
  kOverflowAfterDeepCall,
  kFirstCollective
};

class LastWords : public testing::TestWithParam<std::string> {
 protected:
  // The run must say the same in lockstep.
  Simulation run(const Words& arguments) {
    Simulation exact = workspace_.simulate(arguments);
    const Simulation lockstep = workspace_.simulate(arguments + set({"pe.sync=lockstep"}));
    EXPECT_EQ(lockstep.results(), exact.results());
    EXPECT_EQ(lockstep.err, exact.err);
    return exact;
  }

  static std::string elf(const std::string& name) {
    return firmware_of_variant(GetParam().substr(0, GetParam().find('_')), name);
  }
  static std::string isa() { return "pe.isa=" + GetParam(); }

  static Words failing(Failure failure, const std::string& program = "failures") {
    const Words flags{"--firmware",
                      fmt::format("{}={}", static_cast<unsigned>(failure), elf(program))};
    return flags + set({"network.size=9x9", isa(), "pe.memory_kib=128", "run.max_cycles=300000"});
  }

  static std::string reasons(const Simulation& result) {
    return fmt::format("{}\n", fmt::join(result.summary["reasons"].get<Words>(), "\n"));
  }

  std::string reasons_for(Failure failure) { return reasons(run(failing(failure))); }

  Simulation run_tasks(const std::string& graph, const std::string& mapping,
                       const Words& keys = {}) {
    return run(set({"network.size=2x2", isa(), "run.max_cycles=300000",
                    fmt::format("applications=[{{graph: {}, mapping: {{{}}}}}]",
                                write_graph(workspace_, "app", graph), mapping)}) +
               set(keys));
  }

  // The diver has the second page, and takes turns with another task.
  Simulation run_diver(const std::string& parameters, const Words& keys = {}) {
    return run_tasks(
        fmt::format("parameters: {{rounds: 500, {}}}\ntasks: {{first: {{source: spinner.c}}, "
                    "diver: {{source: diver.c}}}}",
                    parameters),
        "first: 1, diver: 1", keys);
  }

  static std::string frame(const std::string& function, const std::string& comment,
                           const std::string& file = "tests/firmware/failures.c") {
    return fmt::format("  {} at {}\n", function, line_with(file, comment));
  }

  Workspace workspace_;
};

TEST_P(LastWords, ACrashGivesEachFunctionFileAndLine) {
  std::string inlined = frame("poke", "the store");
  inlined.insert(inlined.size() - 1, " (inlined)");
  EXPECT_THAT(
      reasons_for(Failure::kCrash),
      AllOf(StartsWith("PE 64 met a trap with no handler"),
            EndsWith("PE 64 stopped in poke:\n" + inlined + frame("crash", "the inlined call") +
                     frame("with_large_frame", "the call of crash") +
                     frame("main", "the first call"))));
  EXPECT_THAT(reasons_for(Failure::kCrashInHandler),
              AllOf(HasSubstr(frame("on_message", "in the handler")),
                    ContainsRegex("trap[^\n]*\n(.*\n)*  main at failures.c:[0-9]+\n$")));
}

TEST_P(LastWords, SymbolsAloneGiveTheFunctions) {
  EXPECT_THAT(reasons(run(failing(Failure::kCrash, "bare_failures"))),
              ContainsRegex("\n  crash at 0x8[0-9a-f]+\n  with_large_frame at 0x8[0-9a-f]+\n"
                            "  main at 0x8[0-9a-f]+\n.*build bare_failures.elf with -g"));
}

TEST_P(LastWords, SurviveAWildPcASmashedStackAndDeepRecursion) {
  EXPECT_THAT(reasons_for(Failure::kWildCall),
              HasSubstr("  0x00000100, where the program has no code\n" +
                        frame("call_wildly", "the wild call") + "  main at"));
  EXPECT_THAT(reasons_for(Failure::kSmashedStack),
              HasSubstr(frame("smash", "after the smash") + "  the return address 0x44444444"));
  // even(2000) makes 1,000 pairs of calls, of which the first is shown.
  EXPECT_THAT(reasons_for(Failure::kDeepCrash),
              AllOf(HasSubstr(frame("odd", "the call of even")),
                    HasSubstr("\n  ... the last 2 calls 999 more times\n  main at")));
}

TEST_P(LastWords, AnExitFromBelowMainGivesItsCallers) {
  EXPECT_THAT(reasons_for(Failure::kFailedAssert),
              HasSubstr(frame("check", "the assertion") + "  main at"));
  EXPECT_THAT(reasons_for(Failure::kEarlyExit),
              HasSubstr(frame("give_up", "the exit") + "  main at"));
  EXPECT_EQ(reasons_for(Failure::kReturnFromMain), "PE 70 exited with code 4\n");
}

TEST_P(LastWords, ADeadlockSaysWhoWaitsForWhat) {
  const Words program = Words{"--firmware", elf("failures")} + set({isa()});
  EXPECT_THAT(reasons(run(program + set({"network.size=2x2"}))),
              AllOf(StartsWith("deadlock: "),
                    HasSubstr("3 PEs (0-2) are in noc_barrier:\n  noc_barrier\n" +
                              frame("main", "the barrier")),
                    HasSubstr("PE 3 is in noc_receive:\n  noc_receive\n" +
                              frame("exchange", "the receive")),
                    EndsWith("  PE 3 waits for tag 7 from node 2\n"
                             "  PE 3 holds other messages: tag 8 from node 2\n")));
  const Simulation large = workspace_.simulate(program + set({"network.size=8x8"}));
  EXPECT_THAT(reasons(large), AllOf(HasSubstr("63 PEs (0-62) are in noc_barrier:"),
                                    HasSubstr("PE 63 waits for tag 7 from node 62")));
  EXPECT_LT(large.summary["reasons"].size(), 40);
}

TEST_P(LastWords, ACollectiveThatWaitsIsNamed) {
  auto node = static_cast<unsigned>(Failure::kFirstCollective);
  for (const char* const name : {"broadcast", "scatter", "gather", "reduce", "all_reduce"}) {
    const Words flags{"--firmware", fmt::format("{},99={}", node, elf("failures"))};
    EXPECT_THAT(
        reasons(workspace_.simulate(flags + set({"network.size=10x10", isa()}))),
        AllOf(HasSubstr(fmt::format("is in noc_{0}:\n  noc_{0}\n  collect at", name)),
              HasSubstr(fmt::format("PE {} waits for the runtime's own tag from node 99", node))));
    ++node;
  }
}

TEST_P(LastWords, TheCycleLimitSaysWhereAPeIs) {
  EXPECT_THAT(reasons_for(Failure::kEndlessLoop),
              ContainsRegex("\nPE 71 is in spin:\n  spin at failures.c:[0-9]+\n  main at "));
}

TEST_P(LastWords, ATaskThatCrashesOrWaitsGivesItsCalls) {
  const std::string file = "tests/tasks/diver.c";
  EXPECT_THAT(
      reasons(run_diver("depth: 5, address: 8")),
      AllOf(StartsWith("task app/diver on PE 1 met a trap"),
            EndsWith("task app/diver stopped in dive:\n" + frame("dive", "the store", file) +
                     frame("dive", "the recursion", file) + "  ... the same call 4 more times\n" +
                     frame("main", "the first call", file))));
  EXPECT_THAT(reasons(run_diver("first_cycle: 2000000")),
              ContainsRegex("task app/diver is in .*\n  main at diver.c:"));
  EXPECT_THAT(
      reasons(run_tasks(
          "tasks: {a: {source: consumer.c, sends_to: b}, b: {source: consumer.c, sends_to: a}}",
          "a: 1, b: 1")),
      ContainsRegex("2 tasks \\(app/a, app/b\\) are in kernel_call:\n  kernel_call\n  main at "
                    "consumer.c:12\n"));
}

TEST_P(LastWords, AnOverflowComesFirstInARunThatFails) {
  const std::string text = reasons_for(Failure::kEndlessRecursion);
  EXPECT_THAT(text, AllOf(StartsWith("the stack of PE 73 overflowed in descend at failures.c:"),
                          HasSubstr("raise pe.memory_kib"),
                          HasSubstr(frame("descend", "the recursion") + "  ... the same call")));
  std::smatch found;
  ASSERT_TRUE(std::regex_search(text, found,
                                std::regex("it was (\\d+) bytes and (\\d+) calls deep, and ran "
                                           "into the program's data, which end at (\\w+) "
                                           "with '[^' ]+'")));
  // The very frame that passes the end is named, and each has a little over 1,000 bytes.
  const std::uint64_t bytes = std::stoul(found[1]);
  const std::uint64_t room = 0x80000000 + 128 * 1024 - std::stoul(found[3], nullptr, 16);
  EXPECT_THAT(bytes, AllOf(testing::Gt(room), testing::Le(room + 1056)));
  EXPECT_NEAR(std::stoul(found[2]), bytes / 1030.0, 4);
}

TEST_P(LastWords, AnOverflowIsAWarningInARunThatEndsWell) {
  for (const Failure failure : {Failure::kOverflowIntoHeap, Failure::kOverflowAfterDeepCall}) {
    const Simulation result = run(failing(failure));
    EXPECT_EQ(result.summary["status"], "ok");
    EXPECT_THAT(result.err, ContainsRegex("^nocvp: warning: the stack of PE 7. overflowed in "
                                          "descend at failures.c[^\n]*ran into the heap[^\n]*\n$"));
  }
}

TEST_P(LastWords, OtherStacksRaiseNoAlarm) {
  const Simulation result = run(failing(Failure::kOtherStacks));
  EXPECT_EQ(result.summary["status"], "ok");
  EXPECT_EQ(result.err, "");
}

// A page has 32 KiB. With 128 KiB, a task's stack on Plasma has the addresses of the kernel's.
TEST_P(LastWords, TheOverflowOfATaskIsNamed) {
  EXPECT_THAT(reasons(run_diver("first_cycle: 120000, depth: 40")),
              AllOf(StartsWith("the stack of task app/diver on PE 1 overflowed in dive at diver.c"),
                    HasSubstr("raise kernel.page_kib")));
  EXPECT_EQ(run_diver("first_cycle: 120000, depth: 20").err, "");
  EXPECT_EQ(run_diver("depth: 40", {"kernel.page_kib=128", "run.max_cycles=3e6"}).err, "");
}

TEST_P(LastWords, SurviveDamagedDebugInformation) {
  Words flags = failing(Failure::kCrash);
  const std::string whole = read_file(elf("failures"));
  Dice dice(1);
  for (unsigned round = 0; round < 12; ++round) {
    // The debug information fills the last third of the file, up to the table of sections.
    std::string damaged = whole;
    for (unsigned count = 0; count < 4U << round / 2; ++count) {
      damaged[dice.between(whole.size() / 3 * 2, whole.size() - 1200)] =
          static_cast<char>(dice.between(0, 255));
    }
    flags[1] = "64=" + workspace_.write("damaged.elf", damaged);
    const ProcessResult result = workspace_.nocvp(Words{"run", "--profile"} + flags);
    EXPECT_EQ(result.status, 1) << round;
    EXPECT_THAT(result.err, HasSubstr("PE 64 stopped in ")) << round;
  }
}

INSTANTIATE_TEST_SUITE_P(Core, LastWords,
                         testing::Values("rv32imac", "rv64imafdc_zba_zbb", "mips1"));

// Builds a program with picolibc's own linker script, for both widths.
class LastWordsWithPicolibc : public testing::TestWithParam<std::string> {
 protected:
  static Words width() {
    return GetParam() == "rv64" ? Words{"-march=rv64imac", "-mabi=lp64", "-mcmodel=medany"}
                                : Words{};
  }

  Simulation run(const std::string& code, const Words& flags, const Words& keys = {}) {
    const std::string elf = workspace_.compile(
        width() +
        Words{"-O2", "--specs=picolibc.specs", "--oslib=semihost", "--crt0=hosted",
              "-Wl,--defsym=__flash=0x80000000,--defsym=__flash_size=0x40000",
              "-Wl,--defsym=__ram=0x80040000,--defsym=__ram_size=0x10000",
              workspace_.write("app.c", "#include <stdlib.h>\nvolatile int sink;\n" + code)} +
        flags);
    return workspace_.simulate(Words{"--firmware", elf} + set(Words{"network.size=1x1"} + keys));
  }

  // Each call takes between 1,000 and 1,100 bytes.
  static constexpr const char* kDescend =
      "__attribute__((noipa)) void descend(int n) { volatile char room[1000]; room[999] = 1;"
      " if (n) descend(n - 1); sink = room[999]; }\n";

  Workspace workspace_;
};

TEST_P(LastWordsWithPicolibc, ACrashIsUnwoundByEachKindOfInformation) {
  const std::string code =
      "__attribute__((noipa)) void inner(int* p) { sink = *p; }\n"
      "__attribute__((noipa)) void outer(int n) { volatile char room[n]; inner(0); room[0] = 1; }\n"
      "__attribute__((noipa)) void large(void) { volatile char a[9000]; inner(0); a[0] = 1; }\n"
      "int main(void) { CALL; return 0; }\n";
  EXPECT_THAT(
      run(code, {"-DCALL=outer(99)", "-g", "-msave-restore"}).err,
      EndsWith("  inner at app.c:3\nnocvp:   outer at app.c:4\nnocvp:   main at app.c:6\n"));
  // picolibc's script drops .eh_frame, and the linker's own keeps it.
  const std::string start =
      "asm(\".text; .globl _start; _start: li sp, 0x80010000; call main\");\n";
  const std::string elf = workspace_.compile(
      width() + Words{"-O2", "-nostdlib", "-fasynchronous-unwind-tables", "-DCALL=outer(99)",
                      "-Wl,-N,--no-relax,-Ttext=0x80000000",
                      workspace_.write("bare.c", "volatile int sink;\n" + start + code)});
  EXPECT_THAT(workspace_.simulate(Words{"--firmware", elf} + set({"network.size=1x1"})).err,
              ContainsRegex("  inner at 0x[^\n]*\nnocvp:   outer at [^\n]*\nnocvp:   main at "));
  EXPECT_THAT(run(code, {"-DCALL=large()"}).err,
              ContainsRegex("  inner at 0x[^\n]*\nnocvp:   large at [^\n]*\nnocvp:   main at "));
}

// The script keeps 2 KiB for the stack, which may take more as long as the heap does not.
TEST_P(LastWordsWithPicolibc, TheLimitIsTheEndOfTheHeap) {
  const std::string code =
      std::string(kDescend) + "int main(void) { sink = !malloc(HEAP); descend(30); }\n";
  EXPECT_EQ(run(code, {"-DHEAP=20000"}).err, "");
  EXPECT_THAT(run(code, {"-DHEAP=40000"}).err,
              ContainsRegex("overflowed in descend.*ran into the heap.*a larger __ram_size"));
}

TEST_P(LastWordsWithPicolibc, AStackMayLieApartFromTheData) {
  const std::string code = std::string(kDescend) + "int main(void) { descend(DEPTH); }\n";
  const Words keys{"tiles={0: {regions: [{base: 0x20000000, kib: 16}]}}"};
  const std::string stack = "-Wl,--defsym=__stack=0x20004000,--defsym=__heap_end=0x80050000";
  EXPECT_EQ(run(code, {"-DDEPTH=12", stack}, keys).err, "");
  EXPECT_THAT(run(code, {"-DDEPTH=20", stack}, keys).err,
              ContainsRegex("^nocvp: the stack of PE 0 overflowed in descend.*out of its memory"));
}

INSTANTIATE_TEST_SUITE_P(Width, LastWordsWithPicolibc, testing::Values("rv32", "rv64"));

}  // namespace
}  // namespace nocvp::test
