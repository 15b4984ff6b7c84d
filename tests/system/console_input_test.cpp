#include <gmock/gmock.h>

#include "tests/support/debug_run.h"
#include "tests/support/virt_board.h"
#include "tests/support/warnings.h"

namespace nocvp::test {
namespace {

class ConsoleInput : public testing::Test {
 protected:
  Words alone(const std::string& body) {
    const std::string source = workspace_.write("main.c", R"(
      #include <stdio.h>
      #define UART ((volatile unsigned char*)0x10000000)
      #define PLIC(offset) (*(volatile unsigned*)(0x0c000000 + (offset)))
      #define NOW (*(volatile unsigned*)0x0200bff8)
      int main(void) {)" + body + "}");
    return set({"network.size=1x1", "pe.firmware=" + compile_for_virt(workspace_, source)});
  }

  // Runs nocvp behind a pipe. `feed` is a command that starts once "ready" has been shown, and
  // finds the process id of nocvp in the file `pid`.
  ProcessResult run_with_late_input(const Words& flags, const std::string& feed) {
    workspace_.write("shown", "");
    return run_in_shell(workspace_,
                        "(until grep -q 'ready' shown; do sleep 0.02; done; " + feed +
                            R"() | sh -c 'echo $$ > pid; exec "$@" > shown' sh "$@")",
                        Words{nocvp_program(), "run", "--set", "pe.console_input=-"} + flags);
  }
  [[nodiscard]] std::string log() const {
    return read_file(workspace_.path() / "nocvp-out/pe-0.log");
  }

  Workspace workspace_;
};

// 11 bits at 230,400 / 2 bit/s are 95.49 us, or 3,819 cycles of 40 MHz.
TEST_F(ConsoleInput, BytesComeAtTheRateOfTheLineAndNoneIsLost) {
  const Words flags = alone(R"(
    unsigned start = NOW;
    while ((UART[5] & 1) == 0) {}
    printf("%u ", (NOW - start) / 100);
    UART[3] = 0x80; UART[0] = 2; UART[3] = 0x1b; UART[2] = 0x87;
    UART[1] = 1; PLIC(40) = 1; PLIC(0x2000) = 1 << 10;
    __asm__ volatile("csrs mie, %0" : : "r"(1 << 11));
    UART[2] = 0x87;
    start = NOW;
    __asm__ volatile("wfi");
    const unsigned eight = NOW - start;
    printf("%u %x ", (eight + 4) / 8, UART[2]);
    while (NOW - start < 200000) {}
    printf("%x %x ", UART[2], UART[5]);
    for (int count = 0; count < 26; ++count) {
      while ((UART[5] & 1) == 0) {}
      putchar(UART[0]);
    }
    UART[2] = 0x87;
    start = NOW;
    __asm__ volatile("wfi");
    printf(" %u", (NOW - start + 3) / 7);
    return UART[2] != 0xcc;)");
  workspace_.write("keys.txt", "abcdefghijklmnopqrstuvwxyz123");
  for (const std::string clock : {"clock_mhz=40", "tiles.0.clock_mhz=40"}) {
    const Simulation run = workspace_.simulate(flags + set({"pe.console_input=keys.txt", clock}));
    // Three bytes stay below the trigger, and time out after four more character times.
    EXPECT_THAT(
        run.file("pe-0.log"),
        testing::MatchesRegex("10 38(19|20) c4 cc 61 abcdefghijklmnopqrstuvwxyz 38(19|20)"));
    EXPECT_EQ(run.status, 0) << run.err;
  }
}

TEST_F(ConsoleInput, UartAndNiInterruptThroughThePlicInEveryWay) {
  workspace_.write("keys.txt", "the quick brown fox jumps.");
  workspace_.write("own.txt", "mine.");
  const Words flags =
      set({"network.size=2x2", "pe.firmware=" + firmware("plic_console"),
           "pe={console_input: keys.txt, hart_ids: rank}",
           "tiles={1: {clock_mhz: 330, console_input: own.txt}, 2: {clock_mhz: 7}}"});
  const Simulation run = workspace_.simulate(flags);
  EXPECT_EQ(run.file("pe-1.log"), "MINE. 26\n");
  EXPECT_EQ(run.file("pe-2.log"), "THE QUICK BROWN FOX JUMPS. 5\n");
  for (const std::string way : {"pe.sync=lockstep", "run.shuffle_steps=true"}) {
    EXPECT_EQ(workspace_.simulate(flags + set({way})).results(), run.results()) << way;
  }
  const std::string config =
      workspace_.write("dash.yaml", "pe:\n  console_input: -  # a comment\n");
  ASSERT_EQ(
      run_in_shell(workspace_, "\"$@\" < keys.txt",
                   Words{nocvp_program(), "run", config} + flags + set({"pe.console_input=-"}))
          .status,
      0);
  EXPECT_EQ(nlohmann::json::parse(read_file(workspace_.path() / "nocvp-out/summary.json"))["pes"],
            run.summary["pes"]);
}

// The NI interrupts once it has refused a message to a node that does not exist.
TEST_F(ConsoleInput, ASourceIsDirectUntilFirmwareEnablesIt) {
  const Words flags = alone(R"(
    #define SHOW ({ unsigned mip; __asm__ volatile("nop; nop; csrr %0, mip" : "=r"(mip)); putchar('0' + (mip >> 11 & 1)); })
    volatile unsigned* const ni = (volatile unsigned*)0x40000000;
    unsigned hart;
    __asm__("csrr %0, mhartid" : "=r"(hart));
    const unsigned enables = 0x2000 + 0x100 * hart, claim = 0x200004 + 0x2000 * hart;
    ni[0x44 / 4] = 1 << 5; ni[0x60 / 4] = 99; ni[0x70 / 4] = 1; SHOW;
    PLIC(enables + 0x80) = ~0; PLIC(enables) = 1 << 10; SHOW;
    PLIC(enables) = 1 << 12; SHOW;
    PLIC(48) = 1; SHOW;
    PLIC(enables) = 0; SHOW;
    UART[1] = 2; PLIC(40) = 1; PLIC(enables) = 5 << 10;
    printf(" %x", PLIC(0x1000));
    printf(" %u", PLIC(claim)); PLIC(claim) = 10; PLIC(48) = 2;
    for (int turn = 0; turn < 3; ++turn) printf(" %u", PLIC(claim));)");
  const Simulation run = workspace_.simulate(flags + set({"network.size=2x1", "pe.hart_ids=rank"}));
  EXPECT_EQ(run.file("pe-0.log"), "11010 1400 10 12 10 0");
  EXPECT_EQ(run.file("pe-1.log"), run.file("pe-0.log"));
}

TEST_F(ConsoleInput, AMemoryTakesThePlaceOfThePlic) {
  const Simulation run = workspace_.simulate(
      alone(R"(PLIC(40) = 1234; printf("%u\n", PLIC(40)); return PLIC(0x2000);)") +
      set({"tiles.0.regions={base: 0x0c000000, kib: 4}"}));
  EXPECT_THAT(run.file("pe-0.log"), testing::StartsWith("1234\nRISCV fault"));
}

TEST_F(ConsoleInput, ADebuggersReadTakesNothing) {
  workspace_.write("keys.txt", "ab");
  const Words flags = alone(R"(
    UART[1] = 1; PLIC(40) = 1; PLIC(0x2000) = 1 << 10;
    while (NOW < 100000) {}
    UART[7] = 1;
    __asm__ volatile("" : : : "memory");
    *(volatile char*)0x800f0000 = 1;
    printf("%u ", PLIC(0x200004));
    putchar(UART[0]);)");
  const Simulation run = run_for_client(workspace_, flags + set({"pe.console_input=keys.txt"}),
                                        [](std::uint16_t port, int /*pid*/) {
                                          const RawClient client(port);
                                          ASSERT_EQ(client.ask("Z2,800f0000,1"), "OK");
                                          ASSERT_THAT(client.ask("c"), testing::HasSubstr("watch"));
                                          for (int turn = 0; turn < 2; ++turn) {
                                            EXPECT_EQ(client.ask("mc200004,4"), "0a000000");
                                            EXPECT_EQ(client.ask("m10000000,1"), "61");
                                          }
                                          EXPECT_EQ(client.ask("D"), "OK");
                                        });
  EXPECT_EQ(run.file("pe-0.log"), "10 a");
}

TEST_F(ConsoleInput, AWaitForInputThatCannotComeIsNamed) {
  workspace_.write("keys.txt", "no full stop");
  const Words sleeper = set({"network.size=1x1", "pe.firmware=" + firmware("plic_console")});
  for (const Words& flags : {sleeper, alone("while (getchar() != EOF) {}")}) {
    const Simulation without = workspace_.simulate(flags);
    EXPECT_EQ(without.summary["status"], "deadlock");
    expect_message(without, {"PE 0", "pe.console_input gives it none"});
    const Simulation ended = workspace_.simulate(flags + set({"pe.console_input=keys.txt"}));
    EXPECT_EQ(ended.summary["status"], "deadlock");
    expect_message(ended, {"PE 0", "has read all that pe.console_input gave"});
  }
  expect_input_error(workspace_.nocvp(Words{"sweep"} + sleeper + set({"pe.console_input=-"})),
                     {"pe.console_input", "a sweep"});
  expect_input_error(
      workspace_.nocvp(Words{"cosim"} + sleeper +
                       set({"pe.console_input=-", "cosim={nodes: 2, chips: 0}", "vni.nodes=0"})),
      {"pe.console_input", "a co-simulation"});
}

TEST_F(ConsoleInput, AnInterruptThatThePlicMasksIsNamed) {
  workspace_.write("keys.txt", "ab");
  for (const auto& [code, cause] : std::vector<std::pair<std::string, std::string>>{
           {"PLIC(40) = 1;", "has not enabled it"},
           {"PLIC(0x2000) = 1 << 10;", "priority 0 does not exceed the threshold 0"},
           {"PLIC(40) = 1; PLIC(0x2000) = 1 << 10; while (!PLIC(0x200004)) {}", "not completed"}}) {
    const Simulation run = workspace_.simulate(
        alone("UART[1] = 1;" + code + R"(__asm__ volatile("csrs mie, %0; wfi" : : "r"(0x800));)") +
        set({"pe.console_input=keys.txt"}));
    EXPECT_EQ(run.summary["status"], "deadlock");
    expect_message(run, {"PE 0", "source 10, the UART", cause});
  }
}

// The prompt has no line end, so the input starts only once nocvp waits for it.
TEST_F(ConsoleInput, AWaitForAPipeIsNoDeadlockAndCanBeInterrupted) {
  for (const std::string wait :
       {"putchar(getchar());", "while ((UART[5] & 1) == 0) {} putchar(UART[0]);",
        R"(while ((UART[5] & 1) == 0) {
             *(volatile unsigned long long*)0x02004000 = NOW + 1000;
             __asm__ volatile("csrs mie, %0; wfi" : : "r"(1 << 7));
           }
           putchar(UART[0]);)",
        R"(UART[1] = 1; PLIC(40) = 1; PLIC(0x2000) = 1 << 10;
           __asm__ volatile("csrs mie, %0; wfi" : : "r"(1 << 11));
           putchar(UART[0]);)"}) {
    SCOPED_TRACE(wait);
    const Words flags = alone("printf(\"ready \");" + wait) + set({"run.max_cycles=200000"});
    const ProcessResult fed = run_with_late_input(flags, "sleep 0.3; echo x");
    EXPECT_EQ(fed.status, 0) << fed.err;
    EXPECT_EQ(log(), "ready x");
    const ProcessResult stopped = run_with_late_input(
        flags, "kill -INT $(cat pid); until grep -q status shown; do sleep 0.02; done");
    expect_message(stopped, {"interrupted"});
  }
}

}  // namespace
}  // namespace nocvp::test
