// A user's text stays text in the files and commands that other programs read.

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "tests/support/own_program.h"
#include "tests/support/vcd_reader.h"

namespace nocvp::test {
namespace {

using testing::HasSubstr;
using testing::Not;

class UsersText : public testing::Test, public Workspace {
 protected:
  // Sweeps, and returns the picture that gnuplot draws.
  std::string plotted(const Words& flags) {
    const ProcessResult sweep =
        nocvp(Words{"sweep", "--out", "out"} + flags +
              set({"network.size=2x2", "run={warmup_cycles: 0, cycles: 200}"}));
    EXPECT_EQ(sweep.status, 0) << sweep.err;
    const ProcessResult gnuplot = run_process({NOCVP_GNUPLOT, "sweep.gp"}, path() / "out");
    EXPECT_EQ(gnuplot.status, 0) << gnuplot.err;
    EXPECT_FALSE(std::filesystem::exists(path() / "out/ran"));
    return read_file(path() / "out/sweep.svg");
  }

  static std::string in_json(const std::string& text) { return nlohmann::json(text).dump(); }
  static Words case_named(const std::string& name) {
    return {"--case", "{name: " + in_json(name) + "}"};
  }
  static bool is_utf8(const std::string& text) {
    using Errors = nlohmann::json::error_handler_t;
    return nlohmann::json(text).dump(-1, ' ', false, Errors::ignore) ==
           nlohmann::json(text).dump(-1, ' ', false, Errors::replace);
  }
  static std::string repeated(const std::string& text, unsigned count) {
    return fmt::format("{}", fmt::join(Words(count, text), ""));
  }
};

TEST_F(UsersText, IsDrawnByGnuplotAsItWasGiven) {
  for (std::string text : {"'tis `touch ran`", "a'' `touch ran` b'", "'", "@x a_b^c {d} $1",
                           "x\nsystem 'touch ran'", R"(a\n "b" # 5%d; c\)", "d\u00e9j\u00e0"}) {
    const Words cases = case_named(text) + case_named("other");
    const Words title = set({"sweep.title=" + in_json(text)});
    std::replace(text.begin(), text.end(), '\n', ' ');
    const auto shown = HasSubstr(">" + text + "</");
    EXPECT_THAT(plotted(title), shown);
    EXPECT_THAT(plotted(cases), shown) << "as a tic";
    EXPECT_THAT(plotted(cases + Words{"--vary", "traffic.rate=0.1,0.2"}), shown) << "as a curve";
  }
  EXPECT_TRUE(is_utf8(plotted(case_named(repeated("\u00e9", 40)) + case_named("other"))));
}

TEST_F(UsersText, ThatIsANumberIsOneForGnuplot) {
  plotted(case_named("2,5") + case_named("1 000"));
  const std::string data = read_file(path() / "out/sweep.dat");
  EXPECT_THAT(data, HasSubstr("\n2.5 "));
  EXPECT_THAT(data, HasSubstr("\n1000 "));
}

TEST_F(UsersText, InAPathOrASymbolStartsNoLine) {
  std::string program = read_file(assemble(R"(
    li t0, 0x100000
    .globl renamed
    .type renamed, @function
renamed:
    li t1, 0x5555
    sw t1, 0(t0)
    .size renamed, . - renamed)"));
  program.replace(program.find("renamed"), 7, "(5) o\nd");
  const std::string elf = write("(7) a\nfn=injected\n.elf", program);
  const std::string out = "b\n[size] 1 1\n";
  const ProcessResult run =
      nocvp(Words{"run", "--firmware", "0=" + elf, "--profile", "--vcd", "--out", out} +
            set({"network.size=1x1"}));
  ASSERT_EQ(run.status, 0) << run.err;
  EXPECT_THAT(read_file(path() / out / "waves.gtkw"), Not(HasSubstr("\n[size] 1 1")));
  EXPECT_THAT(read_file(path() / out / "pe-0.callgrind"), Not(HasSubstr("\nfn=injected")));
  const ProcessResult annotated =
      run_process({NOCVP_CALLGRIND_ANNOTATE, "--threshold=100",
                   write("profile", read_file(path() / out / "pe-0.callgrind"))},
                  path());
  EXPECT_THAT(annotated.out, HasSubstr(":(5) o_d"));
  EXPECT_THAT(annotated.err, Not(HasSubstr("malformed")));
}

TEST_F(UsersText, AsThePortOfATopologyBreaksNoFile) {
  const Words ring = set({"network={topology: odd_ports, size: 4}"}) + Words{"--out", "out"};
  const ProcessResult run = run_process(own_program("commands") + Words{"run", "--vcd", "--flits"} +
                                            ring + set({"run={warmup_cycles: 0, cycles: 50}"}),
                                        path());
  ASSERT_EQ(run.status, 0) << run.err;
  const std::string signal = R"(chip.tile_0.router.a_"b",_$end_\.out_valid)";
  EXPECT_TRUE(VcdReader(read_file(path() / "out/waves.vcd")).has(signal));
  EXPECT_THAT(read_file(path() / "out/waves.gtkw"), HasSubstr("\n" + signal + "\n"));
  EXPECT_THAT(read_file(path() / "out/flits.csv"), HasSubstr(",\"a \"\"b\"\",\n$end \\\","));
  EXPECT_EQ(
      run_process(own_program("commands") + Words{"check"} + ring + set({"network.vcs=1"}), path())
          .status,
      1);
  const ProcessResult dot = run_process({NOCVP_DOT, "-Tsvg", "out/cycle.dot"}, path());
  EXPECT_EQ(dot.status, 0) << dot.err;
  EXPECT_THAT(dot.out, HasSubstr("a &quot;b&quot;,?$end \\, VC 0"));
}

TEST_F(UsersText, InTheCommandThatVerifyPrintsStaysOneArgument) {
  const std::string out = "it's `touch ran`";
  const std::string printed = nocvp({"verify", source_file("configs/verify/link.yaml"), "--out",
                                     out, "--set", "verify.latency_cycles=1"})
                                  .out;
  const std::size_t start = printed.find("nocvp run ");
  ASSERT_NE(start, std::string::npos);
  run_process(
      {"sh", "-c", "PATH=\"$0:$PATH\"; " + printed.substr(start, printed.find('\n', start) - start),
       NOCVP_BUILD_DIR},
      path());
  EXPECT_TRUE(std::filesystem::exists(path() / out / "replay/waves.vcd"));
  EXPECT_FALSE(std::filesystem::exists(path() / "ran"));
}

TEST_F(UsersText, IsShortenedBetweenCharacters) {
  for (const std::string start : {"", "a", "aa", "aaa"}) {
    const std::string message = nocvp({start + repeated("\U0001f600", 30)}).err;
    EXPECT_THAT(message,
                HasSubstr("'" + start + repeated("\U0001f600", (60 - start.size()) / 4) + "...'"));
  }
  // A PE's line of 9,000 bytes is printed in two parts.
  const Simulation run = simulate(set({"network.size=1x1"}) + Words{"--firmware", assemble(R"(
    li t0, 0x10000000
    li t2, 3000
1:  .irp byte, 0xe2, 0x82, 0xac
    li t1, \byte
    sb t1, 0(t0)
    .endr
    addi t2, t2, -1
    bnez t2, 1b
    li t0, 0x100000
    li t1, 0x5555
    sw t1, 0(t0))")});
  EXPECT_EQ(run.file("pe-0.log"), repeated("\u20ac", 3000));
  EXPECT_TRUE(is_utf8(run.out));
  EXPECT_EQ(std::count(run.out.begin(), run.out.end(), '\xac'), 3000);
}

}  // namespace
}  // namespace nocvp::test
