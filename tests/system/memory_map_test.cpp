// What the key `tiles` puts into a PE's address space, what it refuses, and what the tools show.

#include "tests/support/debug_run.h"
#include "tests/support/vcd_reader.h"
#include "tests/system/tiled_chip.h"

namespace nocvp::test {
namespace {

using testing::HasSubstr;

using TileMemories = TiledChip;
using TileRefusals = TiledChip;
using BusErrors = TiledChip;
using TileTools = TiledChip;

// It runs 50 instructions, which are 10 words of code.
constexpr const char* kLoopOfCode = R"(
  .option norvc
  li t0, 11
1:addi t1, t1, 3
  nop
  addi t0, t0, -1
  bnez t0, 1b
  li t0, 0x100000
  li t2, 0x5555 - 33
  add t2, t2, t1
  sw t2, 0(t0)
2:j 2b)";

TEST_F(TileMemories, HoldCodeThatIsFetchedOnceThroughAnIcache) {
  const std::string program = "0=" + assemble(kLoopOfCode, {"-Wl,-Ttext=0xa0000008"});
  const Simulation cached =
      run_well(chip(program, "0: {icache: {kib: 1, line_bytes: 16}}, " + memory("cached: true")));
  EXPECT_EQ(cached.summary["pes"][0]["icache"]["misses"], 3);
  EXPECT_EQ(cached.summary["memories"][0]["reads"], 3);
  EXPECT_EQ(run_well(chip(program, memory())).summary["memories"][0]["reads"], 50);
}

TEST_F(TileMemories, HoldAWholeProgramWithItsStack) {
  const std::string program = "0=" + build(R"(printf("%d %s", 6 * 7 + noc_node(), "far");)", "",
                                           {"-Wl,--defsym=__ram_base=0xa0000000"});
  for (const std::string sync : {"exact", "lockstep"}) {
    const Simulation run = run_well(
        chip(program,
             "0: {memory_kib: 64, icache: {kib: 1}, dcache: {kib: 1}}, " + memory("cached: true"),
             {"pe.sync=" + sync}));
    EXPECT_THAT(run.file("pe-0.log"), testing::StartsWith("42 far"));
    EXPECT_EQ(run.err, "");
  }
}

TEST_F(TileMemories, HoldCodeInARomWithWaitStates) {
  const std::string program = "0=" + assemble(kLoopOfCode, {"-Wl,-Ttext=0x20000000"});
  const auto cycles_with = [&](unsigned waits) -> std::uint64_t {
    const std::string tiles = fmt::format(
        "0: {{regions: {{base: 0x20000000, kib: 4, rom: true, wait_cycles: {}}}}}", waits);
    return run_well(chip(program, tiles)).summary["pes"][0]["cycles"];
  };
  EXPECT_EQ(cycles_with(3) - cycles_with(0), 3 * 50);
}

TEST_F(TileMemories, LieWhereTheRefusalOfAProgramSays) {
  for (const auto& [isa, name] : {std::pair<std::string, std::string>{"rv32imac", "moved_relay"},
                                  {"mips1", "mips1/moved_relay"}}) {
    const Words flags =
        Words{"--firmware", firmware(name)} + set({"network.size=2x2", "pe.isa=" + isa});
    const std::string remedy = "tiles={all: {ram_base: 0x20000000}}";
    expect_input_error(nocvp(Words{"run"} + flags), {"outside RAM", "--set '" + remedy + "'"});
    run_well(flags + set({remedy}));
  }
}

TEST_F(TileMemories, HoldTheBytesOfEachCoreInItsOwnOrder) {
  for (const std::string cache : {"0", "1"}) {
    const Simulation run =
        run_well(chip("0=" + firmware("shared_bytes"), "0-1: {dcache: {kib: " + cache +
                                                           ", line_bytes: 8}}, 1: {isa: mips1}, " +
                                                           memory("dump: true, cached: true")) +
                 Words{"--firmware", "1=" + firmware("mips1/shared_bytes")});
    EXPECT_EQ(run.file("memory-3.bin").substr(0, 32), "DCBAFEGHDCBAFEGHABCDEFGHABCDEFGH");
  }
}

TEST_F(TileMemories, AreLoadedInterleavedAndDumped) {
  std::string image(std::size_t{64} * 5, '\0');
  for (std::size_t index = 0; index < image.size(); ++index) {
    image[index] = static_cast<char>(index % 101);
  }
  const Simulation run = run_well(
      chip("0=" + build("for (int at = 0; at < 64 * 5; ++at) BYTES[at] += 1;"),
           "1-3: {kind: memory, base: 0xa0000000, memory_kib: 1, interleave_bytes: 64, dump: true, "
           "image: '" +
               write("image.bin", image) + "'}"));
  for (char& byte : image) {
    ++byte;
  }
  image.resize(std::size_t{3} * 1024);
  EXPECT_EQ(run.file("memory-1.bin"), image);
  for (const auto& [index, stripes] : {std::pair{0, 2}, {1, 2}, {2, 1}}) {
    EXPECT_EQ(run.summary["memories"][index]["reads"], 64 * stripes);
    EXPECT_EQ(run.summary["memories"][index]["writes"], 64 * stripes);
  }
}

TEST_F(TileMemories, BesideAPeAreReachedFromItWithoutAPacket) {
  const std::string program = build("WORDS[1] = 5; CHECK(WORDS[1] == 5);");
  const Simulation run = run_well(chip("0-1=" + program, "1: {memory: {base: 0xa0000000}}"));
  EXPECT_EQ(run.summary["memories"][0]["id"], 1);
  EXPECT_EQ(run.summary["memories"][0]["reads"], 2);
  EXPECT_EQ(run.summary["packets"]["delivered"], 4);
}

TEST_F(TileMemories, DoEachAtomicOperationAsTheRamDoes) {
  const std::string macros = R"c(
#define AMO(name, word) ({ uint32_t old; __asm__ volatile("amo" #name ".w %0, %2, (%1)" \
    : "=r"(old) : "r"(word), "r"(values[pair % 3]) : "memory"); old; })
#define SAME(name) near = WORDS[0] = values[pair / 3]; \
    CHECK(AMO(name, &near) == AMO(name, WORDS)); CHECK(near == WORDS[0]);)c";
  const std::string body = R"(
  static volatile uint32_t near;
  const uint32_t values[] = {5, 0x80000003, 0xfffffff9};
  for (int pair = 0; pair < 9; ++pair) {
    SAME(swap) SAME(add) SAME(xor) SAME(and) SAME(or) SAME(min) SAME(max) SAME(minu) SAME(maxu)
  })";
  run_well(chip("0=" + build(body, macros), "0: {dcache: {kib: 1}}, " + memory("cached: true")));
}

// The rows go from the RAM to a memory, upside down to a window, and packed to a region.
TEST_F(TileMemories, AreCopiedByDmaWithStrides) {
  const std::string program = build(R"(
  if (noc_node() != 0) return 0;
  static uint8_t rows[5][100];
  uint8_t* const window = (uint8_t*)0xc0000000;
  uint8_t* const region = (uint8_t*)0x20000000;
  for (int at = 0; at < 500; ++at) rows[at / 100][at % 100] = at % 251 + 1;
  const noc_dma_copy copies[] = {{BYTES + 3, &rows[0][7], 77, 5, 130, 100},
                                 {window + 4 * 90, BYTES + 3, 77, 5, -90, 130},
                                 {region, window, 77, 5, 77, 90}};
  for (int copy = 0; copy < 3; ++copy) {
    CHECK(noc_dma_start(&copies[copy]) == NOC_OK);
    CHECK(noc_dma_start(&copies[copy]) == NOC_BUSY);
    CHECK(noc_dma_wait() == NOC_OK);
  }
  for (int row = 0; row < 5; ++row) {
    CHECK(memcmp(region + 77 * row, &rows[4 - row][7], 77) == 0);
    CHECK(BYTES[130 * row + 2] == 0 && BYTES[130 * row + 80] == 0);
  }
  CHECK(noc_dma(BYTES, rows, 0) == NOC_OK);)");
  const Simulation run =
      run_well(chip("0-1=" + program,
                    "0: {regions: {base: 0x20000000, kib: 4}}, "
                    "1: {window: {base: 0xc0000000, kib: 4, offset: 0x10000}}, "
                    "2-3: {kind: memory, base: 0xa0000000, interleave_bytes: 16}"));
  EXPECT_EQ(run.summary["pes"][0]["dma_bytes"], 3 * 5 * 77);
}

TEST_F(TileRefusals, NameTheCause) {
  const std::string large = write("large.bin", std::string(std::size_t{65} * 1024, 'x'));
  const std::string at = "{kind: memory, base: ";
  for (const auto& [tiles, parts] : std::vector<std::pair<std::string, Words>>{
           {memory() + ", 2: " + at + "0xa000f000}", {"memory of node 3", "overlaps", "node 2"}},
           {"2-3: " + at + "0xa0000000}", {"overlaps", "interleave_bytes"}},
           {"3: " + at + "0x80001000}", {"RAM of node 0", "overlaps", "memory of node 3"}},
           {"3: " + at + "0x10000000}", {"overlaps the UART"}},
           {"3: " + at + "0xfffff000}", {"beyond 4 GiB"}},
           {"3: " + at + "0xa0000004}", {"base", "multiple of 0x1000"}},
           {"3: {kind: memory}", {"node 3 has no address"}},
           {"0: {regions: {base: 0x80000000, kib: 4}}", {"region of node 0", "overlaps", "RAM"}},
           {"0: {ram_base: 0x2000000}", {"overlaps the CLINT"}},
           {memory() + ", 0: {window: {base: 0xa0000000, kib: 4}}",
            {"window of node 0", "overlaps"}},
           {"0: {window: {base: 0xc0000000}}", {"needs `base` and `kib`"}},
           {"0: {window: {base: 0xc0000000, kib: 8, offset: 0xff000}}", {"beyond the 1024 KiB"}},
           {"0: {base: 0xa0000000}", {"field of a memory", "kind: memory"}},
           {"0: {clock: 5}", {"no field 'clock'", "clock_mhz"}},
           {"0: {clock_mhz: 0}", {"clock_mhz", "0.001"}},
           {"4: {clock_mhz: 50}", {"tiles", "4"}},
           {"0: {dcache: {ways: 2}}", {"dcache has no size"}},
           {"0: {dcache: {kib: 1, ways: 3}}", {"no whole number of sets"}},
           {"0: {icache: {kib: 1, line_bytes: 24}}", {"power of two"}},
           {"0: {dcache: {kib: 1}}, 2-3: " + at + "0xa0000000, cached: true, interleave_bytes: 16}",
            {"line of 32 bytes", "interleave_bytes"}},
           {memory("timing: ddr9"), {"timing", "ddr4_2400"}},
           {memory("image: none.bin"), {"none.bin", "cannot read"}},
           {memory("image: '" + large + "'"), {"66560 bytes", "raise memory_kib"}}}) {
    SCOPED_TRACE(tiles);
    expect_input_error(nocvp(Words{"run"} + chip(firmware("relay"), tiles)), parts);
  }
  expect_input_error(nocvp(Words{"run"} + chip(firmware("relay"), memory(),
                                               {"classes=[{name: a}, {name: memory_request}]"})),
                     {"list both memory_request and memory_reply"});
}

// It prints the cause and the address of a trap, and ends the PE.
constexpr const char* kPrintingTrapHandler = R"(
__attribute__((aligned(4))) void on_trap(void) {
  printf("%lu %lx\n", READ_CSR(mcause), READ_CSR(mtval));
  exit(0);
})";

TEST_F(BusErrors, AnswerAnAccessToNoMemoryOrAStoreToRom) {
  const std::string tiles =
      "0: {dcache: {kib: 1}, regions: {base: 0x20000000, kib: 4, rom: true}}, " + memory();
  for (const auto& [access, trap] : std::map<std::string, std::string>{
           {"WORDS[0x4000];", "5 a0010000\n"},
           {"WORDS[0x4000] = 1;", "7 a0010000\n"},
           {"__atomic_fetch_add(WORDS + 0x4000, 1, 0);", "7 a0010000\n"},
           {"((void (*)(void))0xa0010000)();", "1 a0010000\n"},
           {"*(volatile int*)0x20000000 = 1;", "7 20000000\n"},
           {"__atomic_fetch_add((int*)0x20000000, 1, 0);", "7 20000000\n"},
           {"CHECK(noc_dma(BYTES + 0xfff0, BYTES, 32) == NOC_BUS_ERROR);"
            "CHECK(noc_dma((void*)0x20000000, BYTES, 4) == NOC_BUS_ERROR);"
            "CHECK(noc_dma(BYTES, (void*)0x20000000, 4) == NOC_OK); puts(\"none\");",
            "none\n"}}) {
    const std::string program = build("WRITE_CSR(mtvec, on_trap);" + access, kPrintingTrapHandler);
    EXPECT_EQ(run_well(chip("0=" + program, tiles)).file("pe-0.log"), trap) << access;
  }
  const Simulation unhandled = simulate(chip("0=" + build("WORDS[0x4000];"), tiles));
  EXPECT_EQ(unhandled.status, 1);
  EXPECT_THAT(unhandled.out + unhandled.err, HasSubstr("0xa0010000"));
}

TEST_F(BusErrors, AnswerAnAccessThatTheNetworkLoses) {
  const std::string loads =
      build("WRITE_CSR(mtvec, on_trap); for (;;) WORDS[0];", kPrintingTrapHandler);
  const std::string copies = build(
      "static char to[256]; while (noc_dma(to, BYTES, sizeof to) == NOC_OK) {} puts(\"lost\");");
  const std::string dead = "faults=[{cycle: 1000, router: 3, kind: dead}]";
  for (const Words& settings :
       std::vector<Words>{{dead},
                          {"faults=[{router: 3, kind: dead}]"},
                          {"faults=[{cycle: 1000, router: 0, kind: dead}]"},
                          {dead, "ni={reliable: true, retries: 2}"},
                          {dead, "network.level=capacity"},
                          {dead, "network.router=hermes"},
                          {"links={protection: none, bit_error_rate: 0.002}"}}) {
    SCOPED_TRACE(fmt::format("{}", fmt::join(settings, " ")));
    const Simulation run = run_well(chip("0=" + loads, memory(), settings));
    EXPECT_EQ(run.file("pe-0.log"), "5 a0000000\n");
    expect_warning(run, {"lost in the network", "bus errors"});
    EXPECT_EQ(run_well(chip("0=" + copies, memory(), settings)).file("pe-0.log"), "lost\n");
  }
}

TEST_F(TileTools, RepeatARunFromItsStoredConfig) {
  const Simulation run = run_well(
      chip(firmware("counters"),
           "0-2: {clock_mhz: 333.3, dcache: {kib: 1, policy: write_through}}, "
           "1: {regions: [{base: 0x20000000, kib: 4, rom: true}], memory: {base: 0xb0000000}}, " +
               memory("cached: true, timing: ddr4_2400, image: " + write("ones.bin", "\1")),
           {"tiles.2.clock_mhz=70", "tiles.0.dcache.ways=4"}));
  EXPECT_EQ(run.file("pe-0.log"), "19 18 18\n");
  EXPECT_TRUE(simulate({write("stored.json", run.summary["config"].dump())}).results() ==
              run.results());
}

// The PE's last cycle begins in the run's last few.
TEST_F(TileTools, SetAndSweepTheClockOfOneTile) {
  const Words flags = chip("0=" + build("for (volatile int turn = 0; turn < 500; ++turn) {}"),
                           "0: {memory_kib: 64}");
  const double own_cycles = run_well(flags).summary["pes"][0]["cycles"];
  const Simulation fast = run_well(flags + set({"tiles.0.clock_mhz=400"}));
  EXPECT_EQ(fast.summary["pes"][0]["clock_mhz"], 400);
  EXPECT_NEAR(fast.summary["pes"][0]["cycles"], own_cycles, 20);

  const ProcessResult sweep =
      nocvp(Words{"sweep", "-j", "1", "--vary", "tiles.0.clock_mhz=50,100,400"} + flags);
  ASSERT_EQ(sweep.status, 0) << sweep.err;
  const std::vector<Row> rows = read_table(path() / "nocvp-out/sweep.csv");
  ASSERT_EQ(rows.size(), 3);
  for (const Row& row : rows) {
    EXPECT_NEAR(row.real("cycles"), own_cycles * 100 / row.real("tiles.0.clock_mhz"), 40);
  }
}

TEST_F(TileTools, ShowAccessesInTheWavesTheProfileAndTheFlitTrace) {
  const Words flags = chip("0=" + build("walk();",
                                        "__attribute__((noipa)) void walk(void) {"
                                        "  for (int at = 0; at < 40; ++at) WORDS[at]; }"),
                           "0: {clock_mhz: 250, dcache: {kib: 1}}, " + memory("cached: true"));
  const Simulation run = run_well(flags + Words{"--vcd", "--profile", "--flits"});
  const nlohmann::json& pe = run.summary["pes"][0];
  EXPECT_EQ(run_well(flags).summary["pes"][0], pe);

  const VcdReader waves(run.file("waves.vcd"));
  std::map<std::string, std::uint64_t> last;
  for (const auto& signal : waves.signals()) {
    last[signal.first.substr(signal.first.rfind('.') + 1)] =
        waves.changes(signal.first).rbegin()->second;
  }
  EXPECT_EQ(last["dcache_misses"], 5);
  EXPECT_EQ(last["dcache_hits"], 35);
  EXPECT_EQ(last["reads"], 5);

  std::map<std::string, std::uint64_t> stalled;
  std::uint64_t cycles = 0;
  for (const Row& row : run.table("profile.csv")) {
    stalled[row.at("function")] = row.number("stalled");
    cycles += row.number("cycles");
  }
  EXPECT_EQ(pe["cycles"], cycles);
  EXPECT_GE(stalled["walk"], pe["stalled_cycles"].get<std::uint64_t>());

  const std::vector<Row> packets = run.table("packets.csv");
  ASSERT_EQ(packets.size(), 10);
  for (const Words& command :
       {Words{"trace", run.folder}, Words{"trace", run.folder, "--packet", packets.back().at("id")},
        Words{"report", run.folder}}) {
    const ProcessResult result = nocvp(command);
    EXPECT_EQ(result.status, 0) << result.err;
  }
}

TEST_F(TileTools, ShowTheClockOfEachTileInTheWaves) {
  const Simulation run =
      run_well(chip("0=" + firmware("relay"), "0: {clock_mhz: 250}") + Words{"--vcd"});
  const VcdReader waves(run.file("waves.vcd"));
  const auto is_its_clock = [&](const auto& signal) {
    const auto& changes = waves.changes(signal.first);
    return signal.first.find("tile_0.") != std::string::npos &&
           std::distance(changes.lower_bound(100'000), changes.lower_bound(200'000)) == 2 * 25;
  };
  EXPECT_TRUE(std::any_of(waves.signals().begin(), waves.signals().end(), is_its_clock));
}

TEST_F(TileTools, LetADebuggerReadSharedMemoryWithNoSideEffect) {
  const Words flags =
      chip("0=" + build("CHECK(BYTES[1] == 'B');"),
           "0: {dcache: {kib: 1}}, " + memory("cached: true, image: " + write("text.bin", "ABCD")));
  const Simulation run = run_for_client(*this, flags, [](std::uint16_t port, int) {
    const RawClient client(port);
    EXPECT_EQ(client.ask("ma0000000,4"), "41424344");
    EXPECT_THAT(client.ask("ma0010000,4"), testing::StartsWith("E"));
    EXPECT_EQ(client.ask("D"), "OK");
  });
  EXPECT_TRUE(run.results() == run_well(flags).results());
}

}  // namespace
}  // namespace nocvp::test
