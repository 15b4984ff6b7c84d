#include <gmock/gmock.h>

#include "tests/support/workspace.h"

namespace nocvp::test {
namespace {

class HempsApplication : public testing::Test, public Workspace {
 protected:
  void write_task(const std::string& file, const std::string& code) {
    write("my apps/" + file + ".c", "#include <api.h>\n#include <stdlib.h>\nMessage msg;\n" + code);
  }

  ProcessResult build(const Words& arguments) {
    return run_process(Words{NOCVP_BUILD_DIR "/nocvp-hemps"} + arguments, path());
  }

  std::string test_case(const std::string& name) {
    return write("case.yaml", "hw: {mpsoc_dimension: [2,2]}\napps:\n  - name: " + name + "\n");
  }

  // The lines of a task, without their labels.
  static std::string said_by(const Simulation& run, const std::string& task) {
    std::string said;
    std::istringstream lines(run.out);
    for (std::string line; std::getline(lines, line);) {
      const std::size_t place = line.find("/" + task + ": ");
      if (line.rfind("[pe ", 0) == 0 && place != std::string::npos) {
        said += line.substr(place + task.size() + 3) + "|";
      }
    }
    return said;
  }
};

// The tasks have names that YAML, our headers or the compiler could take for something else.
TEST_F(HempsApplication, BuildsAsItIsAndRunsFromItsTestCase) {
  write("my apps/squares/shared.h", "#define ROUNDS 6\nint workers[] = {null, number};\n");
  write_task("squares/NO", R"(#include "shared.h"
    void main() {
      int total = 0, before = GetTick();
      for (int round = 0; round < ROUNDS; round++) {
        msg.length = MSG_SIZE;
        msg.msg[MSG_SIZE - 1] = round;
        Send(&msg, workers[round % 2]);
        Receive(&msg, workers[round % 2]);
        total = add(total, msg.msg[0] * msg.length);
      }
      char text[8], minus = -1;
      memset(text, 'x', sizeof text);
      Echo(itoa(total)); Echo(itoa(NO)); Echo(itoa(number)); Echo(itoa(minus)); Echo(itoh(0xbeef));
      Echo(fixetoa(-250)); Echo(fixetoa(31416)); Echo(itoa(abs(sub(2, 9))));
      Echo(itoa(rand(0xace1, 5, 100000))); Echo(itoa(strlen(strcpy(text, "four")))); Echo(text);
      Echo(GetTick() > before ? "later" : "earlier");
      Echo(GetTick());
    })");
  for (const std::string worker : {"null", "number"}) {
    write_task("squares/" + worker, R"(#include "shared.h"
      int main() {
        for (int round = 0; round < ROUNDS / 2; round++) {
          RealTime(1000, 1000, 100);
          Receive(&msg, NO);
          msg.msg[0] = msg.msg[MSG_SIZE - 1] * msg.msg[MSG_SIZE - 1];
          msg.length = 1;
          Send(&msg, NO);
        }
        exit();
        Echo("not reached");
      })");
  }
  EXPECT_THAT(nocvp({"run", test_case("squares")}).err, testing::HasSubstr("run nocvp-hemps"));
  const ProcessResult built = build({"my apps/squares/"});
  ASSERT_EQ(built.out + built.err, "built build/squares/squares.yaml\n");
  for (const std::string isa : {"mips1", "rv32imac"}) {
    const Simulation run = simulate(Words{test_case("squares")} + set({"pe.isa=" + isa}));
    EXPECT_EQ(run.status, 0) << run.err;
    // 0xe270, or 57968, follows 0xace1 in the shift register with the taps 16, 14, 13 and 11.
    EXPECT_EQ(said_by(run, "no"),
              "55|0|2|4294967295|0x0000beef|-0.0250|3.1416|7|57973|4|four|later|"
              "warning: Echo of an address outside the task's page|");
    EXPECT_EQ(said_by(run, "null"),
              "warning: RealTime has no effect, since the scheduler is round-robin|");
  }
}

TEST_F(HempsApplication, NamesACallThatCannotWork) {
  write_task("wrong/a", "int main() { msg.length = MSG_SIZE + 1; Send(&msg, b); }");
  write_task("wrong/b", "int main() { Receive(&msg, a); }");
  write_task("wrong/c", "int main() { Send(&msg, 9); }");
  write_task("wrong/d", "int main() { SendIO(&msg, 0); }");
  ASSERT_EQ(build({"--isa", "mips1", "--out", ".", "my apps/wrong"}).status, 0);
  const Simulation run = simulate({test_case("wrong")});
  EXPECT_EQ(run.summary["status"], "firmware_failed");
  EXPECT_THAT(said_by(run, "a"), testing::HasSubstr("length"));
  EXPECT_THAT(said_by(run, "b"), testing::HasSubstr("has ended"));
  EXPECT_THAT(said_by(run, "c"), testing::HasSubstr("not another task"));
  EXPECT_THAT(said_by(run, "d"), testing::HasSubstr("peripherals"));
}

TEST_F(HempsApplication, KeepsAnotherBuildUntilTheSourcesChange) {
  write_task("one/a", "int main() { exit(); }");
  ASSERT_EQ(build({"--isa", "mips1", "my apps/one"}).status, 0);
  EXPECT_EQ(build({"--isa", "rv32imac", "my apps/one"}).out, "built build/one/one.yaml\n");
  EXPECT_EQ(simulate({test_case("one")}).status, 0);
  write_task("one/a", "int main() { Echo(\"new\"); exit(); }");
  EXPECT_THAT(build({"--isa", "rv32imac", "my apps/one"}).out,
              testing::HasSubstr("removed build/one/mips1/a.elf"));
  EXPECT_THAT(nocvp({"run", test_case("one")}).err, testing::HasSubstr("nocvp-hemps --isa mips1"));
}

TEST_F(HempsApplication, TheCommandNamesWhatItCannotBuild) {
  write_task("broken/a", "int main() { Send(&msg, nobody); }");
  write_task("odd/a-b", "");
  for (const auto& [arguments, cause] : std::vector<std::pair<Words, std::string>>{
           {{}, "name the folder"},
           {{"absent"}, "absent is no folder"},
           {{"my apps"}, "a C file for each task"},
           {{"my apps/odd"}, "identifier"},
           {{"my apps/broken"}, "broken/a.c:4"},
           {{"--isa", "rv32e", "my apps/broken"}, "'rv32e' is no instruction set"}}) {
    const ProcessResult result = build(arguments);
    EXPECT_NE(result.status, 0);
    EXPECT_THAT(result.err, testing::HasSubstr(cause));
  }
  EXPECT_FALSE(std::filesystem::exists(path() / "build"));
}

}  // namespace
}  // namespace nocvp::test
