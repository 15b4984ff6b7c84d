#include <fmt/format.h>
#include <gmock/gmock.h>

#include <sstream>

#include "tests/support/workspace.h"

namespace nocvp::test {
namespace {

// The text of each block of code in that language.
Words code_blocks(const std::string& page, const std::string& language) {
  const std::string text = read_file(source_file(page));
  const std::string fence = "```" + language + "\n";
  Words blocks;
  for (std::size_t start = text.find(fence); start != std::string::npos;
       start = text.find(fence, start + 1)) {
    const std::size_t first = start + fence.size();
    blocks.push_back(text.substr(first, text.find("```", first) - first));
  }
  return blocks;
}

// Runs a page's commands in a stand-in for the checkout. The viewers only check that their file is
// there. This build stands for what `make` builds, so `make demo` is left with its run.
std::string run_commands_of(const std::string& page, Workspace& workspace) {
  namespace fs = std::filesystem;
  fs::create_directory_symlink(NOCVP_BUILD_DIR, workspace.path() / "build");
  fs::create_directory_symlink(source_file("sw"), workspace.path() / "sw");
  fs::copy(source_file("configs"), workspace.path() / "configs", fs::copy_options::recursive);
  fs::create_directory(workspace.path() / "traces");
  fs::copy(source_file("traces"), workspace.path() / "traces");
  const std::string stand_ins = R"(
    xdg-open() { test -s "$1"; }
    gtkwave() { test -s "$1"; }
    make() {
      grep -q "^\.PHONY:.* $1 " "$MAKEFILE"
      if [ "$1" = demo ]; then
        build/nocvp run configs/demo.yaml --firmware build/sw/matmul.elf --vcd --flits --out traces/demo
        build/nocvp report traces/demo
      fi
    }
  )";
  const ProcessResult result =
      run_process({"env", "MAKEFILE=" + source_file("Makefile"), "bash", "-exc",
                   fmt::format("{}\n{}", stand_ins, fmt::join(code_blocks(page, "sh"), ""))},
                  workspace.path());
  EXPECT_EQ(result.status, 0) << result.err;
  return result.out;
}

TEST(Documentation, TheCommandsOfTheReadmeRun) {
  Workspace workspace;
  EXPECT_THAT(run_commands_of("README.md", workspace), testing::HasSubstr(": PASS\n"));
}

TEST(Documentation, TheTutorialPrintsWhatItSays) {
  Workspace workspace;
  workspace.write("ring.c", code_blocks("docs/tutorial.md", "c").at(0));
  workspace.write("chip.yaml", code_blocks("docs/tutorial.md", "yaml").at(0));
  const std::string printed = run_commands_of("docs/tutorial.md", workspace);
  const Words shown = code_blocks("docs/tutorial.md", "text");
  ASSERT_FALSE(shown.empty());
  for (const std::string& block : shown) {
    std::istringstream lines(block);
    for (std::string line; std::getline(lines, line);) {
      EXPECT_THAT(printed, testing::HasSubstr(line));
    }
  }
}

TEST(Documentation, ListsTheKeysOfTheProgram) {
  EXPECT_THAT(read_file(source_file("docs/configuration.md")),
              testing::HasSubstr(Workspace().nocvp({"keys", "--markdown"}).out));
}

TEST(Documentation, TheSchemaTakesWholeConfigurationsAndNoWrongOne) {
  Workspace workspace;
  const std::string schema =
      workspace.write("schema.json", workspace.nocvp({"keys", "--schema"}).out);
  const auto is_valid = [&](const std::string& json) {
    return run_process({NOCVP_JSONSCHEMA, "-i", workspace.write("instance.json", json), schema},
                       workspace.path())
               .status == 0;
  };
  for (const std::string name : {"faults", "mpeg", "papers/gpnocsim-latency"}) {
    const ProcessResult run = workspace.nocvp(
        Words{"run", source_file("configs/" + name + ".yaml")} + set({"run.max_cycles=10"}));
    EXPECT_TRUE(is_valid(
        nlohmann::json::parse(read_file(workspace.path() / "nocvp-out/summary.json"))["config"]
            .dump()))
        << name << run.err;
  }
  EXPECT_TRUE(is_valid(R"({"network.vcs": 4, "links": null})"));
  for (const char* const wrong : {R"({"network": {"vcs": 17}})", R"({"network": {"vcz": 2}})",
                                  R"({"network.router": "none"})", R"({"rate": 1})"}) {
    EXPECT_FALSE(is_valid(wrong)) << wrong;
  }
}

// The tests of `verify` prove the slow ones within their own bounds.
void expect_verdict_of(const std::string& name, Workspace& workspace) {
  const std::map<std::string, Words> smaller_bounds{
      {"papers/gholami-4x3.yaml", {"verify.packets=4"}},
      {"verify/distributor.yaml", {"verify.packets=4"}},
      {"verify/link.yaml", {"network.vcs=1"}},
      {"verify/mesh-2x2.yaml", {"verify.sources=0-1"}},
      {"verify/ring-dateline.yaml", {"verify.sources=0-1"}}};
  const auto bounds = smaller_bounds.find(name);
  const ProcessResult run =
      workspace.nocvp(Words{"verify", source_file("configs/" + name)} +
                      set(bounds == smaller_bounds.end() ? Words{} : bounds->second));
  const bool deadlocks = name == "verify/ring-deadlock.yaml";
  const auto summary = nlohmann::json::parse(read_file(workspace.path() / "nocvp-out/verify.json"));
  EXPECT_EQ(summary.at("verdict"), deadlocks ? "violated" : "proved");
  EXPECT_EQ(summary.value("property", ""), deadlocks ? "deadlock" : "");
  EXPECT_EQ(run.status, deadlocks ? 1 : 0);
}

TEST(Documentation, TheExamplesOfVerifyHaveTheirVerdicts) {
  unsigned examples = 0;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(source_file("configs"))) {
    if (entry.is_regular_file() && read_file(entry).find("\nverify:") != std::string::npos) {
      SCOPED_TRACE(entry.path());
      Workspace workspace;
      expect_verdict_of(entry.path().lexically_relative(source_file("configs")), workspace);
      ++examples;
    }
  }
  EXPECT_GT(examples, 0);
}

}  // namespace
}  // namespace nocvp::test
