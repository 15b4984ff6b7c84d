// The choice of a PE's instruction set, the latencies of its instructions, and what a run says of
// one that it lacks.

#include "tests/system/tiled_chip.h"

namespace nocvp::test {
namespace {

class InstructionSets : public TiledChip {
 protected:
  // The program switches the floating-point unit on, and exits with the lower byte of a0.
  std::string program(const std::string& isa, const std::string& code,
                      const std::string& abi = "") {
    const std::string usual_abi = isa[2] == '6' ? "lp64" : "ilp32";
    return assemble("li t0, 0x2000; csrs mstatus, t0; " + code +
                        "\nandi a0, a0, 255; slli a0, a0, 16; li t0, 0x3333; or a0, a0, t0; "
                        "li t0, 0x100000; sw a0, 0(t0)",
                    {"-march=" + isa, "-mabi=" + (abi.empty() ? usual_abi : abi)});
  }

  static Words alone(const std::string& elf, const Words& settings = {}) {
    return Words{"--firmware", elf} + set(Words{"network.size=1x1"} + settings);
  }

  int exit_code(const std::string& elf, const Words& settings = {}) {
    const Simulation run = simulate(alone(elf, settings));
    const nlohmann::json& code = run.summary["pes"][0]["exit_code"];
    EXPECT_FALSE(code.is_null()) << run.err;
    return code.is_null() ? -1 : code.get<int>();
  }

  // Returns the cycles of an instruction, which runs often enough to be part of a block.
  int cycles_of(const std::string& isa, const std::string& instruction,
                const Words& settings = {}) {
    return exit_code(
        program(isa, "li s0, 20; li a1, 7; li a2, 0x80010000; 1: csrr s1, mcycle; " + instruction +
                         "; csrr a0, mcycle; addi s0, s0, -1; bnez s0, 1b; "
                         "sub a0, a0, s1; addi a0, a0, -1"),
        settings);
  }
};

// The lowest byte of misa has a bit for each letter from A to H.
TEST_F(InstructionSets, TheElfChoosesUnlessTheKeyDoes) {
  constexpr int kA = 1;
  constexpr int kC = 4;
  constexpr int kD = 8;
  constexpr int kF = 32;
  const std::string read = "csrr a0, misa";
  EXPECT_EQ(exit_code(program("rv32i", read)), kA + kC);
  EXPECT_EQ(exit_code(program("rv32if", read)), kA + kC + kF);
  EXPECT_EQ(exit_code(program("rv64gc", read, "lp64d")), kA + kC + kD + kF);
  EXPECT_EQ(exit_code(program("rv32i", read), {"pe.isa=RV32I2p1_Zicsr"}), 0);
  EXPECT_EQ(exit_code(program("rv32i", read), {"pe.isa=rv32g"}), kA + kD + kF);
  EXPECT_EQ(exit_code(program("rv64i", read), {"tiles={0: {isa: rv64imfc}}"}), kC + kF);
}

TEST_F(InstructionSets, TheCompilersDefaultsRunOnceLinkedAsTheRefusalSays) {
  const Words build{
      NOCVP_RISCV_GCC,
      "--specs=picolibc.specs",
      "--oslib=semihost",
      "--crt0=semihost",
      "-o",
      "plain.elf",
      write("plain.c", "volatile double half = 10.5; int main(void) { return 2 * half; }")};
  ASSERT_EQ(run_process(build, path()).status, 0);
  const ProcessResult refusal = nocvp(Words{"run"} + alone("plain.elf"));
  expect_input_error(refusal, {"lies on the UART", "-Wl,"});
  const std::size_t flags = refusal.err.find("-Wl,");
  const ProcessResult gcc =
      run_process(build + Words{"-mcmodel=medany",
                                refusal.err.substr(flags, refusal.err.find('\n', flags) - flags)},
                  path());
  ASSERT_EQ(gcc.status, 0) << gcc.err;
  EXPECT_EQ(exit_code("plain.elf"), 21);
}

TEST_F(InstructionSets, TheStoredConfigurationRepeatsTheRun) {
  for (const auto& [isa, stored] : {std::pair{"rv32i", "rv32imac"}, {"rv64gc", "auto"}}) {
    const Simulation run = simulate(alone(program(isa, "")));
    EXPECT_EQ(run.summary["config"]["pe"]["isa"], stored);
    EXPECT_EQ(simulate({write("stored.json", run.summary["config"].dump())}).results(),
              run.results());
  }
}

TEST_F(InstructionSets, AnElfForPlasmaChoosesIt) {
  const std::filesystem::path hello = firmware("hello");
  const Simulation run = simulate(alone(hello.parent_path() / "mips1/hello.elf"));
  EXPECT_THAT(run.file("pe-0.log"), testing::HasSubstr("hello from node 0"));
}

TEST_F(InstructionSets, AMismatchIsNamed) {
  const auto run_as = [&](const std::string& isa, const std::string& elf) {
    return nocvp(Words{"run"} + alone(elf, {"pe.isa=" + isa}));
  };
  expect_input_error(run_as("rv32imac", program("rv64imac", "")),
                     {"64-bit", "set pe.isa to rv64imac"});
  expect_input_error(run_as("rv64gc", program("rv32imac", "")), {"32-bit", "-mabi=lp64d"});
  expect_input_error(run_as("rv32imafc", program("rv32gc", "", "ilp32d")),
                     {"floating-point", "set pe.isa to rv32imafdc"});
  expect_input_error(run_as("rv64gcv_zfh", "hello"), {"pe.isa", "'v' or 'zfh'"});
  expect_input_error(run_as("arm", "hello"), {"pe.isa", "mips1", "ISA string"});
  expect_warning(run_as("rv32imac", program("rv32imac_zba", "")),
                 {"built with Zba", "rv32imac_zba"});
  expect_warning(run_as("rv32gc", program("rv32imafc", "")), {"built without D", "-mabi=ilp32d"});
  expect_input_error(run_as("mips1", program("rv64gc", "")), {"to rv64imafdc"});
  expect_warning(run_as("auto", program("rv32imac_zbc", "")), {"built with zbc", "does not model"});
  expect_input_error(
      run_as("auto", assemble("nop", {"-march=rv64i", "-mabi=lp64", "-Wl,-Ttext=0x180000000"})),
      {"0x180000000", "4 GiB"});
}

TEST_F(InstructionSets, AnIllegalInstructionIsNamedWithItsBitsAndExtension) {
  const auto expect_named = [&](const std::string& isa, const std::string& code,
                                const Words& parts) {
    const Simulation run = simulate(alone(assemble(code), {"pe.isa=" + isa}));
    expect_message(run, Words{"illegal instruction at pc 0x80000000"} + parts);
  };
  expect_named("rv32imac", ".4byte 0x02b57553",
               {"0x02b57553 is fadd.d", "extension D", "to rv32imafdc"});
  expect_named("rv32imac", ".4byte 0x20b52533", {"0x20b52533 is sh1add", "extension Zba"});
  expect_named("rv32imac", ".4byte 0x00b5053b", {"0x00b5053b is addw", "RV64"});
  expect_named("rv32imac", ".4byte 0x02208057", {"0x02208057", "extension V"});
  expect_named("rv32imac", "csrr a0, satp", {"0x18002573 is csrrs on 0x180", "does not exist"});
  expect_named("rv32ima", "c.li a0, 1", {"0x4505 is addi", "extension C"});
  expect_named("rv32gc", ".4byte 0x02b57553", {"fadd.d", "mstatus.FS"});
}

// The defaults are those of the table in docs/firmware.md.
TEST_F(InstructionSets, EachLatencyIsThatOfItsKey) {
  for (const auto& [key, instruction, cycles] :
       std::vector<std::tuple<std::string, std::string, int>>{
           {"bit_manipulation", "clz a3, a1", 1},
           {"long_multiply", "mulh a3, a1, a1", 4},
           {"long_divide", "rem a3, a2, a1", 69},
           {"float_move", "fcvt.d.l f1, a1", 2},
           {"single_add", "fmin.s f1, f2, f3", 4},
           {"single_multiply", "fmadd.s f1, f2, f3, f4", 5},
           {"single_divide", "fdiv.s f1, f2, f3", 20},
           {"single_square_root", "fsqrt.s f1, f2", 20},
           {"double_add", "fsub.d f1, f2, f3", 6},
           {"double_multiply", "fmul.d f1, f2, f3", 7},
           {"double_divide", "fdiv.d f1, f2, f3", 20},
           {"double_square_root", "fsqrt.d f1, f2", 25}}) {
    EXPECT_EQ(cycles_of("rv64gc_zbb", instruction), cycles) << key;
    EXPECT_EQ(cycles_of("rv64gc_zbb", instruction, {"latencies." + key + "_cycles=128"}), 128)
        << key;
  }
  EXPECT_EQ(cycles_of("rv64gc", "fdiv.d f1, f2, f3", {"pe.timing=functional"}), 1);
  expect_warning(simulate(alone("hello", {"latencies.double_add_cycles=3"})),
                 {"double_add_cycles has no effect", "extension D"});
}

TEST_F(InstructionSets, TheBusIsAsWideAsARegister) {
  for (const auto& [isa, instruction, cycles] :
       std::vector<std::tuple<std::string, std::string, int>>{{"rv64gc", "ld a3, 0(a2)", 2},
                                                              {"rv64gc", "lw a3, 2(a2)", 2},
                                                              {"rv64gc", "sd a3, 4(a2)", 3},
                                                              {"rv32gc", "fld f1, 0(a2)", 3},
                                                              {"rv32gc", "fsd f1, 4(a2)", 3},
                                                              {"rv32gc", "fld f1, 1(a2)", 4},
                                                              {"rv64gc", "mulw a3, a1, a1", 3},
                                                              {"rv64gc", "divw a3, a2, a1", 37},
                                                              {"rv64gc", "div a3, a2, zero", 2}}) {
    EXPECT_EQ(cycles_of(isa, instruction), cycles) << isa << " " << instruction;
  }
}

// Each of three PEs adds 2^32 - 1 ten times with an AMO, and ten times with lr and sc.
TEST_F(InstructionSets, DoublewordsCrossTheNetworkWhole) {
  const std::string elf = program("rv64imac", R"(
      li a1, 0xa0000000; li a2, 0xffffffff; li s0, 10
   1: amoadd.d zero, a2, (a1)
   2: lr.d a3, (a1); add a3, a3, a2; sc.d a4, a3, (a1); bnez a4, 2b
      addi s0, s0, -1; bnez s0, 1b
      li a3, -5; addi a4, a1, 64; amomin.d zero, a3, (a4); amominu.w a0, a3, (a4); sub a0, a0, a3
      ld a5, 64(a1); sub a5, a5, a3; or a0, a0, a5; snez a0, a0)");
  const Simulation run =
      run_well(chip(elf, "1: {dcache: {kib: 1}}, " + memory("dump: true, cached: true")));
  std::uint64_t sum = 0;
  std::memcpy(&sum, run.file("memory-3.bin").data(), sizeof sum);
  EXPECT_EQ(sum, std::uint64_t{60} * 0xffff'ffff);
}

// Odd letters would pass for exit codes if the lower half of tohost were read alone.
TEST_F(InstructionSets, TheHtifConsolePrints) {
  const std::string source = write("console.c", R"(
    volatile unsigned long long tohost __attribute__((aligned(64))), fromhost;
    void say(void) {
      for (const char* letter = "Hello\n"; *letter != 0; ++letter) {
        tohost = 0x0101ULL << 48 | *letter;
        while (tohost != 0 || fromhost >> 48 != 0x0101) {}
        fromhost = 0;
      }
      tohost = 7 << 1 | 1;
    }
    __asm__(".globl _start; _start: li sp, 0x80010000; call say; j .");)");
  for (const Words& flags :
       {Words{"-O0"}, Words{"-O2"}, Words{"-O2", "-march=rv64gc", "-mabi=lp64"}}) {
    const std::string elf = compile(
        Words{"-nostdlib", "-mcmodel=medany", "-mno-relax", "-Wl,-N,-Ttext=0x80000000", source} +
        flags);
    for (const char* const tiles : {"",
                                    "0: {ram_base: 0x20000000, dcache: {kib: 1}}, 1: {kind: "
                                    "memory, base: 0x80000000, cached: true}"}) {
      const Simulation run = simulate(chip("0=" + elf, tiles));
      EXPECT_EQ(run.file("pe-0.log"), "Hello\n") << flags.back() << tiles;
      EXPECT_EQ(run.summary["pes"][0]["exit_code"], 7);
    }
  }
}

TEST_F(InstructionSets, AMipsElfLoadsWithItsAbiFlagsOutsideTheRam) {
  const ProcessResult gcc = run_process(
      {NOCVP_MIPS_GCC, "-march=mips1", "-mfp32", "-msoft-float", "-mno-abicalls", "-fno-pic",
       "-nostdlib", "-static", "-no-pie", "-Wl,-Ttext=0x80000000", "-o", "plain.elf",
       write("plain.s", ".globl __start\n__start: li $2, 0x100000; li $3, 0x5555; sw $3, 0($2)\n")},
      path());
  ASSERT_EQ(gcc.status, 0) << gcc.err;
  EXPECT_EQ(exit_code("plain.elf"), 0);
}

}  // namespace
}  // namespace nocvp::test
