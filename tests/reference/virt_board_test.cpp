// The programs in virt/ must print the same on nocvp as on QEMU's `virt` board.

#include <gmock/gmock.h>

#include "tests/support/virt_board.h"

namespace nocvp::test {
namespace {

class VirtBoard : public testing::TestWithParam<unsigned> {
 protected:
  std::string build(const std::string& name) {
    return compile_for_virt(workspace_, source_file("tests/reference/virt/" + name), GetParam());
  }

  ProcessResult on_qemu(const std::string& elf, const std::string& arguments) {
    std::string qemu = NOCVP_QEMU;
    qemu.replace(qemu.rfind("32"), 2, std::to_string(GetParam()));
    return run_in_shell(workspace_, "cat keys.txt | \"$@\"",
                        {qemu, "-M", "virt", "-bios", "none", "-display", "none", "-monitor",
                         "none", "-nic", "none", "-serial", "stdio", "-semihosting-config",
                         "enable=on," + arguments, "-kernel", elf});
  }

  Simulation on_nocvp(const std::string& elf, const Words& settings) {
    return workspace_.simulate(set(Words{"network.size=1x1", "pe.firmware=" + elf} + settings));
  }

  Workspace workspace_;
};

TEST_P(VirtBoard, UartAndPlicAnswerAsUnderQemu) {
  const std::string elf = build("board.c");
  workspace_.write("keys.txt", "");
  const ProcessResult qemu = on_qemu(elf, "arg=");
  ASSERT_THAT(qemu.out, testing::EndsWith("lowered 0\n")) << qemu.err;
  for (const std::string setting : {"pe.sync=exact", "pe.sync=lockstep", "tiles.0.clock_mhz=37"}) {
    EXPECT_EQ(on_nocvp(elf, {setting}).file("pe-0.log"), qemu.out) << setting;
  }

  const std::string keys = "A line that is longer than the FIFO\r\nand \xff another.";
  workspace_.write("keys.txt", keys);
  EXPECT_EQ(on_qemu(elf, "arg=echo").out, keys);
  EXPECT_EQ(on_nocvp(elf, {"pe.arguments=echo", "pe.console_input=keys.txt"}).file("pe-0.log"),
            keys);
}

TEST_P(VirtBoard, SemihostingAnswersAsUnderQemu) {
  const std::string elf = build("files.c");
  workspace_.write("keys.txt", "");
  workspace_.write("in.txt", "21\n");
  workspace_.write("data/in.txt", "21\n");
  const ProcessResult qemu = on_qemu(elf, "arg=in.txt,arg=3");
  const Simulation run = on_nocvp(elf, {"pe.host_files=data", "pe.arguments=[in.txt, 3]"});
  EXPECT_EQ(qemu.status, 7);
  EXPECT_EQ(run.summary["pes"][0]["exit_code"], 7);
  EXPECT_EQ(run.file("pe-0.log"), qemu.out + qemu.err);
  EXPECT_EQ(read_file(workspace_.path() / "data/out.txt"), "42\n");
  EXPECT_TRUE(read_file(workspace_.path() / "data/long.bin") ==
              read_file(workspace_.path() / "long.bin"));
  EXPECT_THAT(run.err, testing::Not(testing::HasSubstr("warning")));
}

INSTANTIATE_TEST_SUITE_P(Bits, VirtBoard, testing::Values(32U, 64U));

}  // namespace
}  // namespace nocvp::test
