#include <unistd.h>

#include <csignal>
#include <fstream>
#include <regex>

#include "tests/support/dice.h"
#include "tests/support/gdb_fixture.h"
#include "tests/support/own_program.h"

namespace nocvp::test {
namespace {

class GdbHistory : public GdbOnEachCore {
 protected:
  // Returns the replies to a seeded walk through time, with all registers of both PEs at each stop.
  Words walk(const Words& arguments, unsigned seed) {
    Words replies;
    run_for_client(workspace_, arguments, [&](std::uint16_t port, int) {
      const RawClient client(port);
      const auto ask = [&](const std::string& packet) {
        for (replies.push_back(client.ask(packet));
             replies.back()[0] == 'O' && replies.back() != "OK";) {
          replies.push_back(client.reply());
        }
      };
      Dice dice(seed);
      for (unsigned move = 0; move < 60; ++move) {
        const std::string thread = dice.one_of({"p1.1", "p1.2"});
        const std::string point =
            dice.one_of({"2,80000000,100000", "4,800ff000,1000", "0,80000000,4"});
        const std::string resume = dice.one_of({"vCont;c", "vCont;c", "vCont;s", "bs", "bc"});
        ask("Z" + point);
        ask("Hc" + thread);
        const bool is_last = point[0] == '0' && resume == "vCont;c";
        ask(resume[0] == 'b' ? resume : (is_last ? "vCont;s" : resume) + ":" + thread);
        ask("z" + point);
        for (const char* packet : {"Hgp1.1", "g", "Hgp1.2", "g", "qRcmd,"}) {
          ask(packet);
        }
        for (unsigned step = dice.between(0, 6); step > 0; --step) {
          ask("vCont;s:" + thread);
        }
      }
      client.send_packet("k");
    });
    EXPECT_THAT(replies, testing::Not(testing::Contains("E01")));
    return replies;
  }
};

std::vector<int> descendants_of(int process) {
  std::vector<int> all{process};
  for (std::size_t next = 0; next < all.size(); ++next) {
    std::ifstream children(fmt::format("/proc/{0}/task/{0}/children", all[next]));
    for (int child = 0; children >> child;) {
      all.push_back(child);
    }
  }
  return {all.begin() + 1, all.end()};
}

bool ends_soon(int process) {
  for (unsigned look = 0; look < 3000; ++look, usleep(10'000)) {
    std::string status;
    std::getline(std::ifstream(fmt::format("/proc/{}/stat", process)), status);
    if (status.empty() || status.find(") Z") != std::string::npos) {
      return true;
    }
  }
  return false;
}

TEST_P(GdbHistory, GoesBackFromACrashToTheDmaThatCausedIt) {
  const Words chip = pair_with("overrun") + Words{"--flits", "--vcd", "--profile"} +
                     set({"waves.from_cycle=1000", "waves.to_cycle=3000"});
  const Simulation run =
      debug(chip, {"continue", "watch station.counter", "reverse-continue", "print station.inbox",
                   "continue", "reverse-continue", "delete", "reverse-continue", "monitor cycle",
                   "continue", "continue"});
  const std::string dma = "the NI of PE 1 wrote [0-9]+ bytes at 0x8[0-9a-f]+ in cycle [0-9]+\n";
  const std::string bad = "value = [^\n]*0x8\n";
  const std::string good = "value = [^\n]*<arrivals>\n";
  expect_said({"Thread 2 received signal SIGSEGV", "count_arrival", dma, "Old " + bad,
               "New " + good, R"(\$1 = \{1, 2, 3, 4\})", dma, "Old " + good, "New " + bad, dma,
               "No more reverse-execution history", "cycle 0\n", "Thread 2 received signal SIGSEGV",
               "count_arrival", "exited with code 01"});
  const Simulation plain = workspace_.simulate(chip);
  EXPECT_EQ(run.status, plain.status);
  EXPECT_EQ(run.results(), plain.results());
  for (const char* file : {"flits.csv", "packets.csv", "waves.vcd", "pe-0.log", "pe-1.log",
                           "timeline.csv", "profile.csv"}) {
    EXPECT_TRUE(run.file(file) == plain.file(file)) << file;
  }
  EXPECT_EQ(run.out.substr(0, run.out.rfind("[pe ")), plain.out.substr(0, plain.out.rfind("[pe ")));
}

TEST_P(GdbHistory, StepsBackAndRepeatsWhatGdbWrote) {
  const Simulation run =
      debug(pair_with("debugged"),
            {"tbreak square thread 2", "continue", "set var total = 100", "tbreak report thread 2",
             "continue", "break square thread 2", "reverse-continue", "print total",
             "reverse-continue", "delete", "reverse-finish", "step", "watch total thread 2",
             "reverse-continue", "delete", "set var total = 5000", "reverse-next", "continue"});
  expect_said({"report \\(heard=14\\)", "square \\(value=4\\)", "\\$1 = 114\n",
               "square \\(value=3\\)", "total \\+= square", "square \\(value=3\\)",
               "Old value = 105\nNew value = 101\n", "your changes are dropped",
               "exited normally"});
  EXPECT_EQ(run.file("pe-0.log"), "heard 130\n");
}

// All four PEs reach main in the same cycle.
TEST_P(GdbHistory, MeetsTheBreakpointOfEachPeOnItsWayBack) {
  debug(pair_with("debugged") + set({"network.size=2x2"}),
        {"tbreak report", "continue", "break main", "reverse-continue", "reverse-continue",
         "reverse-continue", "reverse-continue", "reverse-continue", "delete", "tbreak report",
         "continue", "break main thread 2", "reverse-continue"});
  expect_said({"Thread 4 hit Breakpoint 2", "Thread 3 hit Breakpoint 2",
               "Thread 2 hit Breakpoint 2", "Thread 1 hit Breakpoint 2", "No more",
               "Thread 2 hit Breakpoint 4"});
}

TEST_P(GdbHistory, UndoesEachStepOfTheSelectedThread) {
  const std::string show = R"(printf "at %x\n", $pc)";
  Words commands{"tbreak main", "continue", "thread 2", "info threads", show};
  for (const char* move : {"stepi", "reverse-stepi"}) {
    for (unsigned count = 0; count < 12; ++count) {
      commands = commands + Words{move, "info threads", show};
    }
  }
  debug(pair_with("debugged"), commands);
  const std::regex shown("\nat ([0-9a-f]+)\n");
  const Words places(std::sregex_token_iterator(said_.begin(), said_.end(), shown, 1), {});
  ASSERT_EQ(places.size(), 25) << said_;
  EXPECT_NE(places[0], places[12]);
  EXPECT_EQ(places, Words(places.rbegin(), places.rend())) << said_;
}

TEST_P(GdbHistory, StopsAtTheSamePlacesAsInLockstep) {
  const Words chip = pair_with("overrun") + set({"tiles.1.clock_mhz=250"});
  for (const Words& arguments : {chip, pair_with("overrun")}) {
    EXPECT_EQ(walk(arguments, arguments.size()),
              walk(arguments + set({"pe.sync=lockstep"}), arguments.size()));
  }
}

TEST_P(GdbHistory, CallsFunctionsAfterACrashAndInThePast) {
  const Simulation run =
      debug(pair_with("overrun"),
            {"continue", "print tell_node()", "print wait_for_ever()", "print count_arrival()",
             "backtrace", "thread 1", "print tell_node()", "break idle thread 2",
             "reverse-continue", "print tell_node()", "delete", "continue", "continue"});
  expect_said({"SIGSEGV", "this is 1\n\\$1 = 101\n", "cannot finish: it sleeps",
               "cannot finish: it has trapped", "#0 [^\n]*count_arrival [^\n]*\n#1 [^\n]* main",
               "\\$2 = 100\n", "idle", "\\$3 = 101\n", "SIGSEGV", "exited with code 01"});
  EXPECT_EQ(run.results(), workspace_.simulate(pair_with("overrun")).results());
}

TEST_P(GdbHistory, EndsAsAPlainRunWhenItsClientVanishesInThePast) {
  const Words chip = pair_with("overrun") + set({"run.threads=2"});
  std::vector<int> copies;
  const Simulation run = run_for_client(workspace_, chip, [&](std::uint16_t port, int id) {
    const RawClient client(port);
    for (const char* packet : {"s", "s", "s", "bs"}) {
      EXPECT_THAT(client.ask(packet), testing::StartsWith("T05thread"));
    }
    copies = descendants_of(id);
  });
  EXPECT_EQ(run.results(), workspace_.simulate(chip).results());
  EXPECT_GE(copies.size(), 2);
  EXPECT_THAT(copies, testing::Each(testing::Truly(ends_soon)));
}

INSTANTIATE_TEST_SUITE_P(Core, GdbHistory, testing::ValuesIn(kInstructionSets));

TEST_F(GdbFixture, LeavesNoCopyBehindWhenItIsKilled) {
  std::vector<int> copies;
  const Words command{nocvp_program(), "run", "--gdb", "0", "--firmware", firmware("debugged")};
  const std::string log = workspace_.write("stderr.txt", "");
  const ProcessResult run = run_process(command, workspace_.path(), [&](int id) {
    const RawClient client(announced_port(log));
    for (const char* packet : {"s", "s", "bs"}) {
      static_cast<void>(client.ask(packet));
    }
    copies = descendants_of(id);
    kill(id, SIGKILL);
  });
  EXPECT_EQ(run.status, 128 + SIGKILL);
  EXPECT_GE(copies.size(), 2);
  EXPECT_THAT(copies, testing::Each(testing::Truly(ends_soon)));
}

// A replay that moved the original's position in the file would cost the run some rows.
TEST_F(GdbFixture, ReplaysATraceThatItReadsAsAStream) {
  std::string rows = "cycle,src,dst,flits\n";
  for (unsigned row = 0; row < 30'000; ++row) {
    rows += fmt::format("{},2,3,2\n", 8 * row);
  }
  const Words chip =
      Words{"--flits", "--firmware", "0-1=" + firmware("overrun")} +
      set({"network.size=2x2", "traffic.trace=" + workspace_.write("rows.csv", rows)});
  const Simulation run =
      debug(chip, {"tbreak idle", "continue", "reverse-continue", "tbreak noc_send", "continue",
                   "reverse-continue", "tbreak idle thread 2", "continue", "detach"});
  expect_said({"idle", "No more", "noc_send", "No more", "idle", "detached"});
  const Simulation plain = workspace_.simulate(chip);
  EXPECT_EQ(run.results(), plain.results());
  EXPECT_TRUE(run.file("packets.csv") == plain.file("packets.csv"));
}

// The device is a SystemC thread, which must live on in each copy of the process.
TEST_F(GdbFixture, GoesBackToTheWriteOfAUsersBusMaster) {
  program_ = own_program("commands");
  const Simulation run =
      debug(Words{"--firmware", "0-1=" + firmware("copier")} +
                set({"network.size=2x2", "tiles.0.devices=copier",
                     "tiles.3={kind: memory, base: 0xa0000000, memory_kib: 64}"}),
            {"awatch *(char*)0xa0000003", "continue", "delete", "tbreak exit thread 1", "continue",
             "watch 'main'::second[1]", "reverse-continue", "delete", "continue"});
  expect_said({"a bus master of PE 0 wrote [0-9]+ bytes at 0xa0000003", "exit",
               "a bus master of PE 0 wrote [0-9]+ bytes at 0x8", "New value = 0",
               "exited normally"});
  EXPECT_EQ(run.status, 0);
}

// The program reads a number from a file and one from its console, and replaces the file.
class GdbAndHost : public GdbFixture {
 protected:
  Words chip(const std::string& console) {
    std::filesystem::create_directory(workspace_.path() / "data");
    workspace_.write("data/in.txt", "20\n");
    const std::string source = workspace_.write("adder.c", R"(#include <stdio.h>
      volatile int sum;
      int main(void) {
        int number = 0;
        FILE* file = fopen("in.txt", "r");
        fscanf(file, "%d", &number);
        fclose(file);
        sum = number;
        remove("in.txt");
        sum += getchar() == '3' ? 3 : 0;
        file = fopen("out.txt", "a");
        fprintf(file, "%d\n", sum);
        fclose(file);
        __builtin_trap();
      })");
    const std::string elf =
        workspace_.compile({"-g", "--specs=picolibc.specs", "--oslib=semihost", "--crt0=hosted",
                            "-Wl,--defsym=__flash=0x80000000,--defsym=__flash_size=0x40000",
                            "-Wl,--defsym=__ram=0x80040000,--defsym=__ram_size=0x40000", source});
    return Words{"--firmware", elf} +
           set({"network.size=1x1", "pe.host_files=data", "pe.console_input=" + console});
  }
};

TEST_F(GdbAndHost, ReplaysWhatFilesGaveAndWritesNoneTwice) {
  debug(chip(workspace_.write("keys.txt", "3\n")),
        {"continue", "watch sum", "reverse-continue", "reverse-continue", "continue", "continue",
         "continue"});
  expect_said({"SIGSEGV", "Old value = 23\nNew value = 20\n", "Old value = 20\nNew value = 0\n",
               "New value = 20\n", "New value = 23\n", "SIGSEGV"});
  EXPECT_EQ(read_file(workspace_.path() / "data/out.txt"), "23\n");
}

TEST_F(GdbAndHost, RefusesToReplayInputThatIsNoFile) {
  debug(chip("-"), {"continue", "reverse-stepi", "print sum"});
  expect_said({"SIGSEGV", "cannot be replayed: a PE reads from a terminal or a pipe", "No more",
               "\\$1 = 20\n"});
}

}  // namespace
}  // namespace nocvp::test
