#pragma once

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "tests/support/warnings.h"

namespace nocvp::test {

// The fixture of the tests that run a few lines of C on a chip with the key `tiles`.
class TiledChip : public testing::Test, public Workspace {
 protected:
  TiledChip() = default;
  explicit TiledChip(Words command) : Workspace(std::move(command)) {}

  // Builds a program from the body of main. WORDS and BYTES are the memory at 0xa0000000.
  std::string build(const std::string& body, const std::string& before = "",
                    const Words& flags = {}) {
    const std::string source = write("main.c", R"(
#include <string.h>
#include "machine.h"
#include "noc.h"
#include "tests/firmware/check.h"
#define WORDS ((volatile uint32_t*)0xa0000000)
#define BYTES ((volatile uint8_t*)0xa0000000)
#define CBO(operation, address) __asm__ volatile(".insn i 15, 2, x0, %0, " #operation : : "r"(address) : "memory")
#define CBO_INVAL(address) CBO(0, address)
#define CBO_CLEAN(address) CBO(1, address)
#define CBO_FLUSH(address) CBO(2, address)
)" + before + "\nint main(void) {\n" + body + "\nreturn 0;\n}\n");
    return compile(Words{"--specs=picolibc.specs", "-O2", "-nostartfiles", "-I" + source_file(""),
                         "-I" + source_file("sw/runtime"), "-T", source_file("sw/runtime/link.ld"),
                         source, std::string(NOCVP_BUILD_DIR) + "/sw/libnoc.a"} +
                   flags);
  }

  // The flags of a 2x2 mesh, unless `settings` give another size.
  static Words chip(const std::string& programs, const std::string& tiles,
                    const Words& settings = {}) {
    return Words{"--firmware", programs} +
           set(Words{"network.size=2x2", "run.max_cycles=3000000", "tiles={" + tiles + "}"} +
               settings);
  }

  // Expects that every PE ends with 0.
  Simulation run_well(const Words& flags) {
    Simulation run = simulate(flags);
    EXPECT_EQ(run.summary["status"], "ok")
        << fmt::format("'{}'\n", fmt::join(flags, "' '")) << run.out << run.err;
    return run;
  }

  // The entry of a memory tile at 0xa0000000 on node 3.
  static std::string memory(const std::string& fields = "") {
    return "3: {kind: memory, base: 0xa0000000, memory_kib: 64" +
           (fields.empty() ? "" : ", " + fields) + "}";
  }
};

}  // namespace nocvp::test
