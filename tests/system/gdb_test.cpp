#include <fmt/format.h>
#include <gmock/gmock.h>
#include <unistd.h>

#include <csignal>

#include "tests/support/dice.h"
#include "tests/support/gdb_fixture.h"

namespace nocvp::test {
namespace {

using testing::HasSubstr;

// Of debugged.c: PE 0 adds up three squares, and PE 1 four.
class Gdb : public GdbOnEachCore {
 protected:
  static Words chip() { return pair_with("debugged"); }
};

TEST_P(Gdb, StopsAndStepsWithoutChangingACycle) {
  const Simulation run =
      debug(chip() + Words{"--flits"},
            {"info threads", "break main", "continue", "continue", "delete",
             "break square if value == 4", "continue", "backtrace", "finish", "stepi", "next",
             "step", "delete", "hbreak report", "continue",
             "thread apply all -ascending print node_times_ten", "continue", "delete", "continue"});
  expect_said({"PE 0, running", "PE 1, running", "Thread 1 hit Breakpoint 1, main",
               "Thread 2 hit Breakpoint 1, main", "Thread 2 hit Breakpoint 2, square \\(value=4\\)",
               "#1 [^\n]* in main", "Value returned is \\$1 = 16", "report \\(heard=", "\\$2 = 0\n",
               "\\$3 = 10\n", "report \\(heard=", "exited normally"});
  const Simulation plain = workspace_.simulate(chip() + Words{"--flits"});
  EXPECT_EQ(run.results(), plain.results());
  EXPECT_EQ(run.file("flits.csv"), plain.file("flits.csv"));
  EXPECT_EQ(run.file("pe-0.log"), "heard 30\n");
}

TEST_P(Gdb, WatchesWritesAndReads) {
  const Words alone = chip() + set({"network.size=1x1"});
  const Simulation run = debug(alone, {"watch total", "continue", "continue", "continue", "delete",
                                       "rwatch keeps_spinning", "continue", "detach"});
  expect_said({"New value = 1\n", "New value = 5\n", "New value = 14\n",
               "read watchpoint 2: keeps_spinning\n\nValue = 0", "detached"});
  EXPECT_EQ(run.results(), workspace_.simulate(alone).results());
}

TEST_P(Gdb, ChangesMemoryAndRegistersOfOnePe) {
  const std::string control = is_mips() ? "$sr" : "$mscratch";
  const Simulation run =
      debug(chip(), {"tbreak main", "continue", "thread 2", "set var total = 100",
                     "set var " + control + " = 0x400", "stepi", "print " + control, "thread 1",
                     "print " + control, "tbreak report thread 2", "continue", "set var $a0 = 77",
                     "print/x *(unsigned*)0x40000018", "x/x 16", "continue"});
  expect_said(
      {"\\$1 = 1024\n", "\\$2 = 0\n", "\\$3 = 0x100000\n", "Cannot access memory at address 0x10"});
  EXPECT_EQ(run.file("pe-0.log"), "heard 130\n");
  EXPECT_EQ(run.file("pe-1.log"), "heard 77\n");
}

TEST_P(Gdb, LoadsAnotherProgram) {
  const Simulation run = debug(firmware_for(GetParam(), "hello") + set({"network.size=1x1"}),
                               {"break main", "continue", "delete", "load " + chip()[1],
                                "file " + chip()[1], "set var total = 5", "continue"});
  EXPECT_EQ(run.file("pe-0.log"), "heard 14\n") << said_;
}

TEST_P(Gdb, InterruptsALoopAndShowsTheNi) {
  const Simulation run =
      debug(chip() + set({"run.max_cycles=1000000000000"}),
            {"tbreak main", "continue", "set var keeps_spinning = 1", "tbreak noc_receive",
             "continue", "thread 1", "shell touch ready", "continue", "monitor", "info threads",
             "set var keeps_spinning = 0", "continue"},
            [&](int gdb) {
              for (unsigned look = 0;
                   look < 3000 && !std::filesystem::exists(desk_.path() / "ready"); ++look) {
                usleep(10'000);
              }
              sleep(2);
              kill(gdb, SIGINT);
            });
  expect_said({"SIGINT", "PE 1, asleep", "exited normally"});
  expect_said({"cycle [0-9]+\nNI of PE 0", "waiting: 4 bytes from node 1"});
  EXPECT_EQ(run.status, 0);
}

TEST_P(Gdb, StopsAtATrapBeforeTheRunEnds) {
  const Simulation run = debug(chip(), {"tbreak report", "continue", "set var $pc = 0x100",
                                        "continue", "print/x $pc", "continue"});
  expect_said({"SIGSEGV", "\\$1 = 0x100\n", "exited with code 01"});
  EXPECT_EQ(run.summary["status"], "firmware_failed");
}

TEST_P(Gdb, DebugsPesWithDifferentPrograms) {
  const Words mixed =
      set({"network.size=2x1", fmt::format("pe.node_isa={{1: {}}}", GetParam()),
           fmt::format("pe.firmware={{0: {}, 1: {}}}",
                       workspace_.write("copy.elf", read_file(firmware("debugged"))), chip()[1])});
  const Simulation run =
      debug(mixed, {"info inferiors", "break report", "continue", "continue", "continue"});
  expect_said({"process 1 [^\n]*copy.elf", "process 2 [^\n]*debugged.elf"});
  expect_said({"Thread 1.1 hit [^\n]*report \\(heard=30\\)"});
  expect_said({"Thread 2.1 hit [^\n]*report \\(heard=14\\)"});
  EXPECT_EQ(run.results(), workspace_.simulate(mixed).results());
}

TEST_P(Gdb, StopsEachSlaveOfAKernel) {
  debug(Words{source_file("configs/mpeg.yaml")} +
            set({"pe.isa=" + GetParam(), "run.max_cycles=50000"}),
        {"break run_kernel", "ignore 1 99", "continue", "info breakpoints", "kill"});
  expect_said({"already hit 3 times"});
}

TEST_P(Gdb, BearsMalformedPackets) {
  const Simulation run = run_for_client(workspace_, chip(), [](std::uint16_t port, int) {
    const RawClient client(port);
    for (const std::string packet :
         {"m", "mzz,4", "m0,4", "M80000000,4:0", "M80000000,ffffffff:00", "X80000000,9:", "G00",
          "p9999", "P1=12", "P", "Hgp9.9", "Z0", "vCont;s:p7.7", "qRcmd,z",
          "qXfer:exec-file:read:9:0,9", "m11111111111111111111,1"}) {
      EXPECT_EQ(client.ask(packet), "E01") << packet;
    }
    client.send_bytes("$?#00 noise $m8000$" + std::string(100'000, 'a'));
    Dice dice(1);
    for (unsigned count = 0; count < 2000; ++count) {
      std::string packet =
          dice.one_of({"m", "p", "Hg", "T", "z",
                       "qXfer:threads:read:", "qXfer:features:read:", "qRcmd,", "", "}"});
      for (unsigned part = dice.between(0, 4); part > 0; --part) {
        packet +=
            dice.one_of({",", ":", ";", "0", "1", "-1", "p", ".", "ffffffff", "80000000", "\xff"});
      }
      static_cast<void>(client.ask(packet));
    }
    EXPECT_THAT(client.ask("?"), testing::StartsWith("T05"));
  });
  EXPECT_EQ(run.results(), workspace_.simulate(chip()).results());
}

TEST_P(Gdb, GoesOnWhenItsClientVanishes) {
  const nlohmann::json plain = workspace_.simulate(chip()).results();
  for (const std::string last_words : {"", "$m800", "$c#63", "$s#73", "$Z0,80000004,4#a2$c#63"}) {
    const Simulation run = run_for_client(workspace_, chip(), [&](std::uint16_t port, int) {
      RawClient(port).send_bytes(last_words);
    });
    EXPECT_EQ(run.results(), plain) << last_words;
  }
}

TEST_P(Gdb, RefusesAPortInUseAndEndsOnCtrlCWhileItWaits) {
  const Simulation first = run_for_client(workspace_, chip(), [&](std::uint16_t port, int id) {
    const ProcessResult second = desk_.nocvp(Words{"run", "--gdb", std::to_string(port)} + chip());
    EXPECT_EQ(second.status, 2);
    EXPECT_THAT(second.err, HasSubstr("in use); choose another"));
    kill(id, SIGINT);
  });
  EXPECT_EQ(first.status, 130);
  EXPECT_THAT(desk_.nocvp(Words{"run", "--gdb", "65536"} + chip()).err, HasSubstr("not a port"));
  EXPECT_THAT(desk_.nocvp({"run", "--gdb", "0"}).err, HasSubstr("no node has a PE"));
}

TEST_P(Gdb, ShowsTheSelectedThreadsNiAndCallsAFunctionAfterADeadlock) {
  const Simulation run =
      debug(pair_with("overrun"),
            {"tbreak count_arrival", "continue", "jump wait_for_ever", "thread 2", "info threads",
             "monitor ni", "thread 1", "monitor ni", "print tell_node()", "continue"});
  expect_said({"SIGABRT", "NI of PE 1", "NI of PE 0", "\\$1 = 100\n", "exited with code 01"});
  EXPECT_EQ(run.summary["status"], "deadlock");
}

TEST_P(Gdb, LoadsTheSymbolsOfAKernelsTasks) {
  debug(Words{source_file("configs/mpeg.yaml")} +
            set({"pe.isa=" + GetParam(), "run.max_cycles=200000"}),
        {"continue", "pipe thread apply all -q monitor tasks | cat > tasks.gdb",
         "shell cat tasks.gdb", "source tasks.gdb", "kill"});
  expect_said(
      {"# mpeg/[a-z]+\nadd-symbol-file \"[^\n]*.elf\" -o 0x", "add symbol table from file"});
}

INSTANTIATE_TEST_SUITE_P(Core, Gdb, testing::ValuesIn(kInstructionSets));

TEST_F(GdbFixture, ShowsATrapThatHasNoHandlerAndWritesACoreFile) {
  const Words chip = Words{"--firmware", firmware("overrun")} + set({"network.size=2x1"});
  const Simulation run = debug(chip, {"continue", "print $mcause", "print $mtval",
                                      "print $mepc == $pc", "gcore core", "backtrace", "continue"});
  expect_said({"\\$1 = 7\n", "\\$2 = 8\n", "\\$3 = 1\n", "Saved corefile", "count_arrival",
               "exited with code 01"});
  EXPECT_EQ(run.results(), workspace_.simulate(chip).results());
}

// 1.5 / 7 is inexact, which is bit 0 of fflags.
TEST_F(GdbFixture, ShowsWideAndFloatRegistersOfEachKindOfCoreInOneChip) {
  const auto program = [&](const std::string& isa, const std::string& abi, const char* format) {
    const std::string code = fmt::format(R"(li t0, 0x2000
        csrs mstatus, t0
        li a0, 3
        li a1, 2
        fcvt.{0}.w fa0, a0
        fcvt.{0}.w fa1, a1
        fdiv.{0} fa0, fa0, fa1
        li a0, 7
        fcvt.{0}.w fa1, a0
        fdiv.{0} fa2, fa0, fa1
        li a2, -1
        srli a2, a2, 4
        here: fadd.{0} fa3, fa0, fa0
        addi a3, a3, 1
        done: j done)",
                                         format);
    return workspace_.assemble(code, {"-march=" + isa, "-mabi=" + abi});
  };
  const Words chip =
      set({"network.size=3x1",
           fmt::format("pe.firmware={{0: {}, 1: {}, 2: {}}}", program("rv64gc", "lp64d", "d"),
                       program("rv32gc", "ilp32d", "d"), program("rv32imafc", "ilp32f", "s"))});
  Words commands{"break here"};
  for (unsigned pe = 0; pe < 3; ++pe) {
    commands =
        commands + Words{"continue",
                         R"(printf "%d: %llx %g %d %d\n", $_gthread, $a2, $fa0, $fflags, $fcsr)",
                         R"(printf "FS %d\n", $mstatus >> 13 & 3)"};
  }
  debug(chip, commands + Words{"delete", "thread 1.1", "set $pc = here", "set $fa0.double = 2.25",
                               "set $a3 = 0x1ffffffff", "set $frm = 1", "stepi 2", "print $fa3",
                               "print/x $a3", "print/x $fcsr", "x/x 0x180000000",
                               "x/x 0xffffffff80000000", "break *0x180000000", "stepi", "kill"});
  expect_said({"1: fffffffffffffff 1.5 1 1\n"});
  expect_said({"2: fffffff 1.5 1 1\nFS 3\n"});
  expect_said({"3: fffffff 1.5 1 1\nFS 3\n"});
  expect_said({"= 4.5", "= 0x200000000\n", "= 0x21\n",
               "Cannot access memory at address 0x180000000",
               "Cannot access memory at address 0xffffffff80000000", "Cannot (insert|access)"});
}

// PE 1 waits for a slow memory while PE 0 writes through its window, and PE 0 then exits.
TEST_F(GdbFixture, StopsAStalledPeForAWriteAndKeepsCallsFromSpoilingIt) {
  const std::string ending = "li t0, 0x100000\n li t1, 0x5555\n sw t1, 0(t0)\n";
  const std::string functions = ".type seven, @function\n seven: li a0, 7\n ret\n";
  const std::string writer = workspace_.assemble(
      "li sp, 0x80010000\n li t0, 0xb0008000\n li t1, 9\n sw t1, 0(t0)\n" + ending + functions);
  const std::string reader = workspace_.assemble(
      "li sp, 0x80010000\n li t0, 0xa0000000\n lw t1, 0(t0)\n loaded:\n" + ending + functions);
  const Words chip = set({"network.size=3x1", "tiles.1.window={base: 0xb0000000, kib: 64}",
                          "tiles.2={kind: memory, base: 0xa0000000, latency_cycles: 900}",
                          fmt::format("pe.firmware={{0: {}, 1: {}}}", writer, reader)});
  const Simulation run =
      debug(chip, {"inferior 2", "watch *(int*)0x80008000", "continue", "print (int)seven()",
                   "tbreak loaded", "continue", "inferior 1", "info threads", "print (int)seven()",
                   "detach"});
  expect_said({"the core of PE 0 wrote 4 bytes at 0x80008000", "New value = 9\n",
               "cannot finish: it waits for", "in loaded", "PE 0, halted", "\\$1 = 7\n"});
  EXPECT_EQ(run.results(), workspace_.simulate(chip).results());
}

TEST_F(GdbFixture, NamesEachMasterThatWritesAndGivesEachProcessItsExitCode) {
  const Words chip =
      set({"network.size=3x1", "tiles.1.window={base: 0xb0000000, kib: 1024}",
           "tiles.2={kind: memory, base: 0xa0000000}",
           fmt::format("pe.firmware={{0: {}, 1: {}}}", firmware("copied"),
                       workspace_.write("copy.elf", read_file(firmware("copied"))))});
  const Simulation run =
      debug(chip, {"watch landing", "continue", "delete", "watch *(unsigned*)0xa0000000",
                   "continue", "reverse-continue", "delete", "inferior 2", "watch landing",
                   "continue", "delete", "continue", "continue", "inferior 1", "continue"});
  expect_said({"the DMA engine of PE 0 wrote 4 bytes at 0x8", "New value = 7\n",
               "the DMA engine of PE 0 wrote 4 bytes at 0xa0000000", "New value = 7\n",
               "the DMA engine of PE 0 wrote", "New value = 0\n",
               "the core of PE 0 wrote 4 bytes at 0x8", "Thread 2.1 hit", "New value = 9\n",
               "SIGABRT", "process 2\\) exited with code 012", "process 1\\) exited normally"});
  EXPECT_EQ(run.results(), workspace_.simulate(chip).results());
  EXPECT_THAT(run.err, HasSubstr(R"(/it'\''s $debugged/attach.gdb')"));
}

}  // namespace
}  // namespace nocvp::test
