#pragma once

#include "tests/support/workspace.h"

namespace nocvp::test {

inline const Words kInstructionSets{"rv32imac", "mips1"};

// A program of sw/apps or tests/firmware, as built for a variant such as rv64imafdc.
inline std::string firmware_of_variant(const std::string& variant, const std::string& name) {
  const std::filesystem::path usual = firmware(name);
  return variant == "rv32imac" ? usual : usual.parent_path() / variant / usual.filename();
}

// The flags that put a program of sw/apps or tests/firmware on PEs of that instruction set.
inline Words firmware_for(const std::string& isa, const std::string& name) {
  const std::filesystem::path riscv = firmware(name);
  const std::string elf = isa == "mips1" ? riscv.parent_path() / isa / riscv.filename() : riscv;
  return Words{"--firmware", elf} + set({"pe.isa=" + isa});
}

// Returns the path of an ELF with `_start` at that address. The code fills its own delay slots.
inline std::string assemble_mips(Workspace& workspace, const std::string& code,
                                 const std::string& address = "0x80000000") {
  const std::string source =
      workspace.write("mips-" + address + ".s",
                      ".set noreorder\n.set noat\n.globl _start\n_start:\n" + code + "\n");
  const ProcessResult gcc = run_process(
      {NOCVP_MIPS_GCC, "-march=mips1", "-mfp32", "-msoft-float", "-mno-abicalls", "-fno-pic", "-G0",
       "-nostdlib", "-static", "-no-pie",
       "-Wl,-N,-e,_start,--build-id=none,-Ttext-segment=" + address, source, "-o", source + ".elf"},
      workspace.path());
  if (gcc.status != 0) {
    throw std::runtime_error(gcc.err);
  }
  return source + ".elf";
}

}  // namespace nocvp::test
