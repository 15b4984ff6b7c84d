#include <gtest/gtest.h>

#include <regex>

#include "tests/support/workspace.h"

namespace nocvp::test {
namespace {

// The label gives the size, the depth of the input FIFOs, and any depth of the output FIFOs.
void expect_times_of_rtl(const std::string& router, const std::string& label,
                         const std::string& level) {
  const std::string files = source_file("tests/reference/" + router + "/" + label);
  std::smatch name;
  ASSERT_TRUE(std::regex_match(label, name, std::regex(R"((\d+x\d+)-b(\d+)(-o(\d+))?-.*)")));
  Workspace workspace;
  const Simulation run = workspace.simulate(
      set({"network.router=" + router, "network.level=" + level, "network.size=" + name.str(1),
           "network.buffer_flits=" + name.str(2),
           "network.output_buffer_flits=" + (name[4].matched ? name.str(4) : "0"),
           "traffic.trace=" + files + ".stimulus.csv"}));
  const std::vector<Row> expected = read_table(files + ".expected.csv");
  const std::vector<Row> packets = run.table("packets.csv");
  ASSERT_EQ(packets.size(), expected.size());
  ASSERT_GE(packets.size(), 40);
  for (std::size_t id = 0; id < expected.size(); ++id) {
    for (const auto& [column, value] : expected[id]) {
      ASSERT_EQ(packets[id].at(column), value) << column << " of packet " << id;
    }
  }
}

class FlooNocCase : public testing::TestWithParam<std::string> {};

TEST_P(FlooNocCase, HasTheTimesOfTheRtl) { expect_times_of_rtl("floonoc", GetParam(), "flit"); }

INSTANTIATE_TEST_SUITE_P(Rtl, FlooNocCase,
                         testing::Values("3x3-b2-o2-arbiter", "3x3-b2-o2-backtoback",
                                         "3x3-b2-o2-contend2", "3x3-b2-o2-contend3",
                                         "3x3-b2-o2-contend4", "4x4-b2-o0-single",
                                         "4x4-b2-o0-uniform-saturated",
                                         "4x4-b2-o2-oneflit-saturated", "4x4-b2-o2-single",
                                         "4x4-b2-o2-uniform-light", "4x4-b2-o2-uniform-saturated",
                                         "5x3-b2-o2-uniform-long", "6x6-b2-o2-uniform-saturated"));

class OpenPitonCase : public testing::TestWithParam<std::string> {};

TEST_P(OpenPitonCase, HasTheTimesOfTheRtl) { expect_times_of_rtl("openpiton", GetParam(), "flit"); }

INSTANTIATE_TEST_SUITE_P(Rtl, OpenPitonCase,
                         testing::Values("3x3-b4-arbiter", "3x3-b4-backtoback", "3x3-b4-contend2",
                                         "3x3-b4-contend3", "3x3-b4-contend4", "3x3-b4-self",
                                         "4x4-b4-single", "4x4-b4-uniform-light",
                                         "4x4-b4-uniform-saturated", "6x6-b4-uniform-saturated"));

class HermesCase : public testing::TestWithParam<std::tuple<std::string, std::string>> {};

TEST_P(HermesCase, HasTheTimesOfTheVhdl) {
  const auto& [level, label] = GetParam();
  expect_times_of_rtl("hermes", label, level);
}

INSTANTIATE_TEST_SUITE_P(
    Vhdl, HermesCase,
    testing::Combine(testing::Values("flit", "hardware"),
                     testing::Values("3x3-b8-arbiter", "3x3-b8-backtoback", "3x3-b8-contend2",
                                     "3x3-b8-contend3", "3x3-b8-contend4", "4x4-b8-single",
                                     "4x4-b8-uniform-light", "4x4-b4-uniform-saturated",
                                     "4x4-b8-uniform-saturated", "4x4-b16-uniform-saturated")));

}  // namespace
}  // namespace nocvp::test
