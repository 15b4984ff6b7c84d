#include "tests/support/riscv_widths.h"

#include <fmt/format.h>

#include <sstream>

namespace nocvp::test {
namespace {

constexpr const char* kShowingProgram = R"(
    .macro show register; mv t3, \register; jal t6, print; .endm
    .macro show_csr csr; csrr t3, \csr; jal t6, print; .endm
    .macro try code:vararg
    la t3, .Lafter\@; csrw mtvec, t3; csrwi mcause, 31
    \code
    .Lafter\@: csrw mtvec, zero; show_csr mcause
    .endm
    la sp, free_memory
    .option push; .option arch, +m, +a, +d, +zba, +zbb, +zbs
    {0}
    .option pop
    li t3, 0x100000; li t4, 0x5555; sw t4, 0(t3)
1:  j 1b
print:
    li t5, 0x10000000
    .rept {1} / 4
    srli t4, t3, {1} - 4; slli t3, t3, 4; addi t4, t4, 'a'; sb t4, 0(t5)
    .endr
    li t4, 10; sb t4, 0(t5); jr t6
    .data; .balign 16; .zero 2048
free_memory:
    .zero 2048
)";

}  // namespace

Words flags_for(unsigned width, const std::string& extensions) {
  return {fmt::format("-march=rv{}{}", width, extensions),
          width == 32 ? "-mabi=ilp32" : "-mabi=lp64"};
}

Simulation simulate_elf(Workspace& workspace, const std::string& elf, const Words& keys,
                        const Words& flags) {
  return workspace.simulate(set({"network.size=1x1", "pe.firmware=" + elf}) + set(keys) + flags);
}

Shown shown_by(const std::string& isa, const std::string& code) {
  Workspace workspace;
  const unsigned width = std::stoul(isa.substr(2));
  const std::string elf =
      workspace.assemble(fmt::format(kShowingProgram, code, width), flags_for(width, "i"));
  const Simulation run = simulate_elf(workspace, elf, {"pe.isa=" + isa});
  const Simulation lockstep = simulate_elf(workspace, elf, {"pe.isa=" + isa, "pe.sync=lockstep"});
  if (run.status != 0) {
    throw std::runtime_error(run.err);
  }
  if (run.file("pe-0.log") != lockstep.file("pe-0.log") || run.results() != lockstep.results()) {
    throw std::runtime_error("the results differ in lockstep");
  }
  Shown values;
  std::istringstream log(run.file("pe-0.log"));
  for (std::string line; std::getline(log, line);) {
    std::uint64_t& value = values.emplace_back();
    for (const char digit : line) {
      value = value << 4 | (digit - 'a');
    }
  }
  return values;
}

}  // namespace nocvp::test
