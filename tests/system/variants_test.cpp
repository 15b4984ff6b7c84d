// The runtime and the kernel as built for each RISC-V variant.

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "tests/support/instruction_sets.h"
#include "tests/support/warnings.h"

namespace nocvp::test {
namespace {

class Variants : public testing::Test, public Workspace {
 protected:
  Simulation expect_success(const Words& arguments) {
    Simulation run = simulate(arguments);
    EXPECT_EQ(run.status, 0) << fmt::format("{}\n", fmt::join(arguments, " ")) << run.out
                             << run.err;
    return run;
  }

  // Copies the graph of tests/float_tasks with the programs of these variants, and returns its
  // path.
  std::string float_graph(const std::string& folder, const Words& variants) {
    const std::filesystem::path built = NOCVP_BUILD_DIR "/tests/floats";
    for (const std::string& variant : variants) {
      write(fmt::format("{}/{}/rounder.elf", folder, variant),
            read_file(built / variant / "rounder.elf"));
    }
    return write(folder + "/floats.yaml", read_file(built / "floats.yaml"));
  }

  // All tasks share one slave, with slices that are shorter than their checks.
  static Words on_one_slave(const std::string& graphs) {
    return set({"network.size=2x1", "kernel={slice_cycles: 3000, pages: 3}",
                "applications=[" + graphs + "]"});
  }

  static void expect_harmonic_sums(const Simulation& run) {
    double sum = 0;
    for (unsigned term = 1; term <= 300; ++term) {
      sum += 1.0 / term;
      if (term % 100 == 0) {
        EXPECT_THAT(run.out, testing::HasSubstr(
                                 fmt::format("floats/{}: {:.12f}\n", "abc"[term / 100 - 1], sum)));
        EXPECT_GE(run.summary["tasks"][term / 100 - 1]["preemptions"], 2);
      }
    }
  }

  ProcessResult build_project(const std::string& calls) {
    write("CMakeLists.txt",
          fmt::format("cmake_minimum_required(VERSION 3.24)\nproject(own NONE)\n"
                      "set(NOCVP_INCLUDE_DIR {0})\nset(NOCVP_FIRMWARE_DIR {1}/sw)\n"
                      "include({0}/sw/firmware.cmake)\n{2}\n",
                      NOCVP_SOURCE_DIR, NOCVP_BUILD_DIR, calls));
    const ProcessResult configured = run_process({NOCVP_CMAKE, "-S", ".", "-B", "build"}, path());
    return configured.status != 0 ? configured
                                  : run_process({NOCVP_CMAKE, "--build", "build"}, path());
  }

  // Returns the first block of the manual's page on firmware that has these words.
  static std::string manual_block(const std::string& words) {
    const std::string page = read_file(source_file("docs/firmware.md"));
    const std::size_t start = page.find('\n', page.rfind("```", page.find(words)));
    return page.substr(start, page.find("```", start) - start);
  }
};

TEST_F(Variants, EachRunsTheShippedProgramsAndDecodesTheSamePicture) {
  const Words mpeg{source_file("configs/mpeg.yaml")};
  const std::string picture = expect_success(mpeg).file("picture.pgm");
  const std::string bins = expect_success({"--firmware", "histogram"}).file("pe-0.log");
  for (const std::string isa : {"rv32imafc", "rv32gc", "rv64imac", "rv64imafc", "rv64gc_zba"}) {
    const Words choice = set({"pe.isa=" + isa});
    EXPECT_EQ(expect_success(mpeg + choice).file("picture.pgm"), picture) << isa;
    EXPECT_EQ(expect_success(Words{"--firmware", "histogram"} + choice).file("pe-0.log"), bins);
    for (const std::string program : {"matmul", "pingpong"}) {
      EXPECT_THAT(expect_success(Words{"--firmware", program} + choice).out,
                  testing::HasSubstr("PASS"));
    }
  }
}

TEST_F(Variants, PesOfBothWidthsAndByteOrdersShareCollectives) {
  expect_success(Words{"--firmware", firmware("collectives"), "--firmware",
                       "0,3=" + firmware_of_variant("rv64imafdc", "collectives"), "--firmware",
                       "1,4=" + firmware_of_variant("mips1", "collectives")} +
                 set({"network.size=3x2", "pe.node_isa={'1,4': mips1}"}));
}

TEST_F(Variants, Rv64CopiesByItsWiderWords) {
  const Simulation run = expect_success(
      Words{"--firmware", firmware_of_variant("rv64imafdc", "copies")} + set({"network.size=1x1"}));
  // 4,096 bytes would take 4,096 cycles in words of 32 bits.
  EXPECT_LT(std::stoul(run.file("pe-0.log").substr(std::strlen("memcpy aligned"))), 3000);
}

TEST_F(Variants, AHandlerLeavesTheFloatsOfTheProgramAlone) {
  for (const std::string variant : {"rv32imafc", "rv64imafdc"}) {
    expect_success(Words{"--firmware", firmware_of_variant(variant, "interrupted_floats")} +
                   set({"network.size=2x1"}));
  }
}

// The application runs twice, so that new tasks take over the pages and contexts of old ones.
TEST_F(Variants, TheKernelFollowsItsTasksAndKeepsTheirFloatsApart) {
  for (const std::string variant : {"rv32imafc", "rv32imafdc", "rv64imac", "rv64imafdc"}) {
    const std::string graph = float_graph(variant, {variant});
    const Words flags = on_one_slave(fmt::format("{0}, {0}", graph));
    const Simulation run = expect_success(flags);
    expect_harmonic_sums(run);
    EXPECT_EQ(simulate(flags + set({"pe.sync=lockstep"})).results(), run.results());
  }
}

TEST_F(Variants, TheKernelRunsTasksThatNeedLessThanItsPesHave) {
  const std::string soft = float_graph("soft", {"rv64imac"});
  const std::string hard = float_graph("hard", {"rv64imafdc"});
  const std::string narrow = float_graph("narrow", {"rv32imafc"});
  expect_harmonic_sums(expect_success(on_one_slave(soft + ", " + hard)));
  const Simulation richer = expect_success(on_one_slave(narrow) + set({"pe.node_isa={0: rv32gc}"}));
  expect_harmonic_sums(richer);
  expect_warning(richer, {"rv32imafc/rounder.elf", "in software"});
  expect_input_error(nocvp(Words{"run"} + on_one_slave(narrow + ", " + hard)),
                     {"floats.yaml", "rounder.elf", "ISAS"});
  expect_input_error(nocvp(Words{"run"} + on_one_slave(hard) + set({"pe.isa=rv64imac"})),
                     {"floats.yaml", "rv64imac/rounder.elf"});
  expect_input_error(nocvp(Words{"run"} + on_one_slave("mpeg") + set({"pe.isa=rv32ia"})),
                     {"the kernel is built with M, C"});
  const ProcessResult poorer = nocvp(Words{"run"} + on_one_slave(hard) + set({"pe.isa=rv64gc"}));
  expect_message(poorer, {"warning", "rounder.elf", "Zba", "will trap"});
  expect_message(poorer, {"task floats/a", "illegal instruction", "of the extension Zb"});
}

TEST_F(Variants, TheManualsCommandBuildsWithTheCompilersDefaults) {
  write("ring.c", manual_block("int main"));
  std::filesystem::create_directory(path() / "checkout");
  std::filesystem::create_directory_symlink(source_file("sw"), path() / "checkout/sw");
  std::filesystem::create_directory_symlink(NOCVP_BUILD_DIR, path() / "checkout/build");
  const ProcessResult result =
      run_process({"sh", "-ec", "NOCVP=checkout" + manual_block("-mcmodel=medany -O2")}, path());
  EXPECT_THAT(result.out, testing::HasSubstr("[pe 0] got 3 from node 3")) << result.err;
}

TEST_F(Variants, AProjectBuildsForAnyIsaString) {
  write("ring.c", manual_block("int main"));
  const ProcessResult built =
      build_project("nocvp_add_firmware(ring ring.c ISAS rv32im RV32IMAFCB_Zicond)");
  ASSERT_EQ(built.status, 0) << built.err;
  for (const auto& [elf, isa] : {std::pair{"build/ring.elf", "rv32im"},
                                 {"build/rv32imafc/ring.elf", "rv32imafc_zba_zbb_zbs_zicond"}}) {
    EXPECT_THAT(expect_success(Words{"--firmware", elf} + set({std::string("pe.isa=") + isa})).out,
                testing::HasSubstr("[pe 0] got 15 from node 15"));
  }
  EXPECT_THAT(build_project("nocvp_add_firmware(ring ring.c ISAS rv64gc rv64gc_zba)").err,
              testing::HasSubstr("would both build ring"));
  EXPECT_THAT(build_project("nocvp_add_firmware(ring ring.c ISAS rv64gcv)").err,
              testing::HasSubstr("is no instruction set"));
}

}  // namespace
}  // namespace nocvp::test
