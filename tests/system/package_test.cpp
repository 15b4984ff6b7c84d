#include <fmt/format.h>
#include <gmock/gmock.h>

#include "tests/support/workspace.h"

namespace nocvp::test {
namespace {

using testing::HasSubstr;

TEST(Package, RunsTheMainJobAndBuildsTheExampleFromItsOwnFiles) {
  Workspace workspace;
  const auto output_of = [&](const Words& command) {
    const ProcessResult result = run_process(command, workspace.path());
    EXPECT_EQ(result.status, 0) << command[0] << result.out << result.err;
    return result.out;
  };
  output_of({NOCVP_CPACK, "--config", std::string(NOCVP_BUILD_DIR) + "/CPackConfig.cmake", "-B",
             workspace.path()});
  output_of({"sh", "-c", "mv nocvp_*.deb nocvp.deb"});
  const std::string needs = output_of({"dpkg-deb", "--field", "nocvp.deb", "Depends"});
  for (const char* const library : {"libsystemc", "libyaml-cpp", "libelf", "libpcap", "libfmt"}) {
    EXPECT_THAT(needs, HasSubstr(library));
  }
  output_of({"dpkg-deb", "--extract", "nocvp.deb", "root"});
  const std::string prefix = workspace.path() / "root/usr";
  const std::string program = prefix + "/bin/nocvp";
  const std::string share = prefix + "/share/nocvp";
  EXPECT_EQ(
      run_process({"grep", "-rlF", NOCVP_SOURCE_DIR, prefix + "/lib/cmake"}, workspace.path()).out,
      "");

  EXPECT_EQ(output_of({program, "--version"}),
            "nocvp " + output_of({"dpkg-deb", "--field", "nocvp.deb", "Version"}));
  EXPECT_THAT(output_of({program, "run", share + "/configs/demo.yaml", "--firmware", "matmul",
                         "--vcd", "--flits"}),
              HasSubstr("PASS"));
  EXPECT_THAT(read_file(workspace.path() / "nocvp-out/summary.json"),
              testing::Not(HasSubstr(NOCVP_BUILD_DIR)));
  EXPECT_THAT(output_of({program, "run", "--firmware", "matmul", "--set", "pe.isa=rv64gc"}),
              HasSubstr("PASS"));
  workspace.write("greet/first.c", "#include <api.h>\nint main() { Echo(\"good day\"); }\n");
  output_of({prefix + "/bin/nocvp-hemps", "--isa", "rv64gc", "greet"});
  EXPECT_THAT(output_of({program, "run", "--set", "applications=[build/greet/greet.yaml]"}),
              HasSubstr("greet/first: good day"));
  const auto completion = [&](const std::string& words, unsigned place) {
    return output_of(
        {"bash", "-c",
         fmt::format(
             R"(. "$1"; COMP_WORDS=(nocvp {}); COMP_CWORD={}; _nocvp "$2"; echo "${{COMPREPLY[@]}}")",
             words, place),
         "bash", prefix + "/share/bash-completion/completions/nocvp", program});
  };
  EXPECT_EQ(completion("ch", 1), "check\n");
  EXPECT_EQ(completion("run --prof", 2), "--profile\n");
  EXPECT_EQ(completion("run --set network.topo", 3), "network.topology=\n");

  output_of({NOCVP_CMAKE, "-S", share + "/examples/accelerator", "-B", "example",
             "-DCMAKE_PREFIX_PATH=" + prefix});
  output_of({NOCVP_CMAKE, "--build", "example"});
  const std::string manual = read_file(prefix + "/share/doc/nocvp/docs/codesign.md");
  const std::size_t code = manual.find("```cpp") + 6;
  workspace.write("own/main.cpp", manual.substr(code, manual.find("```", code) - code));
  workspace.write(
      "own/CMakeLists.txt",
      "cmake_minimum_required(VERSION 3.24)\nproject(own CXX)\nfind_package(nocvp 0.1 REQUIRED)\n"
      "add_executable(own main.cpp)\ntarget_link_libraries(own nocvp::nocvp)\n");
  output_of({NOCVP_CMAKE, "-S", "own", "-B", "own", "-DCMAKE_PREFIX_PATH=" + prefix});
  output_of({NOCVP_CMAKE, "--build", "own"});
  EXPECT_THAT(output_of({"own/own"}), HasSubstr("TLM_OK_RESPONSE at "));

  output_of({NOCVP_CMAKE, "-S", share + "/examples/own_rtl", "-B", "rtl",
             "-DCMAKE_PREFIX_PATH=" + share + "/../.."});
  output_of({NOCVP_CMAKE, "--build", "rtl"});
  const Words crossing =
      Words{"run", "--flits"} +
      set({"network.router=hermes",
           "traffic.trace=" + workspace.write("row.csv", "cycle,src,dst,flits\n0,4,7,4\n")});
  output_of(Words{"rtl/own_rtl"} + crossing + Words{"--out", "own-rtl"} +
            set({"network={level: hardware, rtl: own}"}));
  output_of(Words{program} + crossing + Words{"--out", "flit"});
  EXPECT_THAT(
      workspace.nocvp({"diff", "flit", "own-rtl"}).out,
      HasSubstr(
          "flit 0 of packet 0 leaves router 5 by east in cycle 10 in the first, and in cycle 11"));

  output_of({program, "run", share + "/configs/mpeg.yaml", "--out", "software"});
  const std::string mapping = "{net: 1, out: 1, init: 2, vlc: 2, iquant: 2, idct: 3}";
  output_of({"example/accelerated", "run", share + "/configs/mpeg.yaml", "--out", "hardware",
             "--set",
             "applications=[{graph: example/fast_mpeg/fast_mpeg.yaml, mapping: " + mapping + "}]"});
  const std::string software = read_file(workspace.path() / "software/picture.pgm");
  const std::string hardware = read_file(workspace.path() / "hardware/picture.pgm");
  ASSERT_EQ(hardware.size(), software.size());
  for (std::size_t sample = 0; sample < software.size(); ++sample) {
    ASSERT_NEAR(static_cast<unsigned char>(hardware[sample]),
                static_cast<unsigned char>(software[sample]), 1);
  }
  const auto idct_cycles = [&](const std::string& folder) -> unsigned {
    return nlohmann::json::parse(
        read_file(workspace.path() / folder / "summary.json"))["tasks"][4]["running_cycles"];
  };
  EXPECT_LT(2 * idct_cycles("hardware"), idct_cycles("software"));

  output_of({"example/accelerated", "run", share + "/configs/mpeg.yaml", "--out", "dma", "--set",
             "applications=[{graph: example/dma_mpeg/dma_mpeg.yaml, mapping: " + mapping + "}]"});
  EXPECT_TRUE(read_file(workspace.path() / "dma/picture.pgm") == hardware);
  EXPECT_LT(idct_cycles("dma"), idct_cycles("hardware"));
}

TEST(Package, BuildsTheExampleRouterOutsideTheCheckout) {
  Workspace workspace;
  const std::string example = workspace.path() / "usr/share/nocvp/examples/own_router";
  ProcessResult last;
  for (const Words& command :
       {Words{NOCVP_CMAKE, "--install", NOCVP_BUILD_DIR, "--prefix", workspace.path() / "usr"},
        Words{NOCVP_CMAKE, "-S", example, "-B", "build",
              "-DCMAKE_PREFIX_PATH=" + (workspace.path() / "usr").string()},
        Words{NOCVP_CMAKE, "--build", "build"},
        Words{"build/own_router", "sweep", example + "/bypass.yaml", "--set", "run.cycles=200"}}) {
    last = run_process(command, workspace.path());
    ASSERT_EQ(last.status, 0) << last.out << last.err;
  }
  EXPECT_GT(read_table(workspace.path() / "nocvp-out/sweep.csv").at(0).real("bypassed_flits"), 0);
}

TEST(Package, BuildsTheManualsTasksInAProjectWithNoLanguage) {
  Workspace workspace;
  const std::string manual = read_file(source_file("docs/kernel.md"));
  for (const std::string name : {"squares.yaml", "square.c", "sum.c", "CMakeLists.txt"}) {
    const std::size_t start = manual.find('\n', manual.find("```", manual.find("`" + name + "`:")));
    std::string text = manual.substr(start, manual.find("```", start) - start);
    if (const std::string sources = "add_subdirectory(nocvp)"; name == "CMakeLists.txt") {
      text.replace(text.find(sources), sources.size(), "find_package(nocvp REQUIRED)");
    }
    workspace.write(name, text);
  }
  const std::string prefix = workspace.path() / "prefix";
  ProcessResult last;
  for (const Words& command :
       {Words{NOCVP_CMAKE, "--install", NOCVP_BUILD_DIR, "--prefix", prefix},
        Words{NOCVP_CMAKE, "-S", ".", "-B", "build", "-DCMAKE_PREFIX_PATH=" + prefix},
        Words{NOCVP_CMAKE, "--build", "build"},
        Words{prefix + "/bin/nocvp", "run", "--set",
              "applications=[build/squares/squares.yaml]"}}) {
    last = run_process(command, workspace.path());
    ASSERT_EQ(last.status, 0) << last.out << last.err;
  }
  EXPECT_THAT(last.out, HasSubstr("385\n")) << "the sum of the first ten squares";
}

}  // namespace
}  // namespace nocvp::test
