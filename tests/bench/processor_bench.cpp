#include <fmt/format.h>

#include <iostream>

#include "tests/bench/bench.h"
#include "tests/support/debug_run.h"

namespace nocvp::test {
namespace {

Words firmware_flags(const std::string& elf, const std::string& size) {
  return Words{"--firmware", elf} + set({"network.size=" + size, "run.max_cycles=1e12"});
}

double seconds_per_instruction(const Simulation& run) {
  if (run.status != 0) {
    throw std::runtime_error(run.err);
  }
  double instructions = 0;
  for (const nlohmann::json& pe : run.summary["pes"]) {
    instructions += pe["instructions"].get<double>();
  }
  return run.cpu_seconds / instructions;
}

double time_firmware(Workspace& workspace, const std::string& elf, const std::string& size,
                     const Words& more = {}) {
  return seconds_per_instruction(workspace.simulate(firmware_flags(elf, size) + more));
}

// The breakpoint is at the program's end. The time is nocvp's, without GDB's.
double time_to_breakpoint(Workspace& workspace, const std::string& elf) {
  return seconds_per_instruction(run_for_client(
      workspace, firmware_flags(elf, "1x1"), [&](std::uint16_t /*port*/, int /*id*/) {
        const Workspace of_gdb;
        const ProcessResult gdb =
            run_process({NOCVP_GDB, "-batch", "-x", debugged_folder(workspace) / "attach.gdb",
                         "-ex", "break _exit", "-ex", "continue", "-ex", "continue"},
                        of_gdb.path());
        number_after("\nBreakpoint ", gdb);
      }));
}

double time_vp(Workspace& workspace, const std::string& program, const std::string& elf) {
  const ProcessResult run =
      run_process({program, "--intercept-syscalls", "--use-dmi", "--use-dbbcache", "--use-lscache",
                   "--tlm-global-quantum", "1000000", elf},
                  workspace.path());
  return run.cpu_seconds / number_after("num-instr =", run);
}

std::string as_mips(double seconds) { return fmt::format("{:.0f} MIPS", 1e-6 / seconds); }

}  // namespace

void bench_processor(Workspace& workspace) {
  std::cout << "\nProcessor: instructions in a second of CPU time, with pipeline timing\n";
  const auto coremark = path_from_environment("NOCVP_COREMARK");
  const auto vp = path_from_environment("NOCVP_VP");
  const auto vp_coremark = path_from_environment("NOCVP_VP_COREMARK");
  if (coremark) {
    std::vector<Contestant> contestants{
        {"nocvp", [&] { return time_firmware(workspace, *coremark, "1x1"); }}};
    if (vp && vp_coremark) {
      contestants.push_back({"RISC-V VP++", [&] { return time_vp(workspace, *vp, *vp_coremark); }});
    }
    if (const auto baseline = path_from_environment("NOCVP_BASELINE")) {
      contestants.push_back({"baseline", [&coremark, program = *baseline] {
                               Workspace own(program);
                               return time_firmware(own, *coremark, "1x1");
                             }});
    }
    compare("CoreMark", contestants, as_mips);
    const Words from_dram{
        "--set",
        "tiles={0: {ram_base: 0x20000000, icache: {kib: 16}, dcache: {kib: 16}}, 1: {kind: memory, "
        "base: 0x80000000, memory_kib: 4096, timing: ddr4_2400, cached: true}}"};
    compare("CoreMark in DRAM",
            {{"nocvp", [&] { return time_firmware(workspace, *coremark, "2x1", from_dram); }},
             {"local RAM", contestants.front().trial}},
            as_mips);
  }
  for (const auto& [title, file] :
       {std::pair<std::string, std::string>{"sorting", firmware("busy")},
        {"CoreMark", coremark.value_or("")}}) {
    if (const std::string elf = file; !elf.empty()) {
      compare(title,
              {{"free", [&] { return time_firmware(workspace, elf, "1x1"); }},
               {"to a breakpoint", [&] { return time_to_breakpoint(workspace, elf); }},
               {"profiled", [&] { return time_firmware(workspace, elf, "1x1", {"--profile"}); }}},
              as_mips);
    }
  }
  const auto exchange = [&](const std::string& size) -> Contestant {
    return {size, [&, size] { return time_firmware(workspace, firmware("exchange"), size); }};
  };
  compare("with messages", {exchange("8x8"), exchange("1x1")}, as_mips);
}

}  // namespace nocvp::test
