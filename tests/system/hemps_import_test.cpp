#include "tests/support/warnings.h"

namespace nocvp::test {
namespace {

class HempsImport : public testing::Test, public Workspace {
 protected:
  const std::string chip_ =
      "hw:\n  tasks_per_PE: 2\n  mpsoc_dimension: [3,2]\n  Peripherals:\n    - {name: "
      "APP_INJECTOR, "
      "pe: '1,1', port: N}\n";
  const std::string apps_ = "apps:\n  - name: mine\n    cluster: 0\n    start_time_ms: 2\n";
};

TEST_F(HempsImport, ATestCaseOfMemphisAndItsScenarioAreReadTogether) {
  write("chip.yaml", chip_);
  write("work.yaml", apps_);
  write("broken.yaml", "{");
  const ProcessResult from_chip = nocvp({"import", "chip.yaml"});
  EXPECT_THAT(from_chip.out,
              testing::AllOf(testing::HasSubstr("size: 3x2"), testing::HasSubstr("200000")));
  expect_warning(from_chip, {"chip.yaml", "together", "work.yaml"});
  expect_warning(from_chip, {"chip.yaml:4", "our master holds", "Peripherals"});
  expect_warning(from_chip, {"work.yaml:3", "no clusters"});
  EXPECT_EQ(nocvp({"import", "work.yaml"}).out, from_chip.out);
}

TEST_F(HempsImport, AmongSeveralScenariosOnlyTheNameDecides) {
  write("testcase_b.yaml", chip_);
  expect_input_error(nocvp({"import", "testcase_b.yaml"}), {"needs a scenario"});
  write("scenario_a.yaml", "apps: [");
  expect_input_error(nocvp({"import", "testcase_b.yaml"}), {"cannot be read: scenario_a.yaml"});
  write("scenario_a.yaml", apps_);
  write("scenario_c.yaml", apps_);
  expect_input_error(nocvp({"import", "testcase_b.yaml"}),
                     {"'scenario_a.yaml', 'scenario_c.yaml'"});
  write("scenario_b.yaml", apps_);
  expect_warning(nocvp({"import", "testcase_b.yaml"}), {"together", "scenario_b.yaml"});
}

TEST_F(HempsImport, NamesAProjectFileAndAMappingToACluster) {
  expect_input_error(
      nocvp({"run", write("demo.hmp", "[project name]\ndemo\n[dimensions]\n3\n3\n")}),
      {"demo.hmp:1", "project file (.hmp) of HeMPS", "mpsoc_dimension"});
  const std::string start = "hw: {}\napps:\n  - name: mine\n    static_mapping:\n";
  expect_input_error(nocvp({"run", write("case.yaml", start + "      cluster: 3\n")}),
                     {"case.yaml:5", "maps the application to a cluster"});
  expect_input_error(nocvp({"run", write("case.yaml", start + "      - a: [1,1]\n")}),
                     {"case.yaml:4", "static_mapping"});
}

}  // namespace
}  // namespace nocvp::test
