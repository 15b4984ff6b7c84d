// The times of accesses beyond a PE's RAM, and the counts of its caches, equal formulas.

#include <cmath>
#include <sstream>

#include "tests/system/tiled_chip.h"

namespace nocvp::test {
namespace {

using RemoteLoad = TiledChip;
using WaitStates = TiledChip;
using Caches = TiledChip;

// A load from node 0 of a 4x4 mesh, whose network has 100 MHz.
struct LoneLoad {
  unsigned memory_node = 1;
  double pe_mhz = 100;
  double memory_mhz = 100;
  unsigned crossing_cycles = 2;
  unsigned latency_cycles = 10;
  unsigned bytes_per_cycle = 8;
  unsigned flit_bytes = 4;

  [[nodiscard]] std::uint64_t cross(std::uint64_t cycle, double from_mhz, double to_mhz) const {
    const std::uint64_t from_ps = std::llround(1e6 / from_mhz);
    const std::uint64_t to_ps = std::llround(1e6 / to_mhz);
    return from_ps == to_ps ? cycle : (cycle * from_ps + to_ps - 1) / to_ps + crossing_cycles;
  }

  [[nodiscard]] unsigned packet_cycles(unsigned bytes) const {
    const unsigned routers = memory_node % 4 + memory_node / 4 + 1;
    return 5 * routers + (bytes + flit_bytes - 1) / flit_bytes + 1;
  }

  // Returns the PE's cycle in which the next instruction begins.
  [[nodiscard]] std::uint64_t end(std::uint64_t start) const {
    const std::uint64_t sent = cross(start + 1, pe_mhz, 100);
    const std::uint64_t arrived = cross(sent + packet_cycles(8) + 1, 100, memory_mhz);
    const unsigned beats = (4 + bytes_per_cycle - 1) / bytes_per_cycle;
    const std::uint64_t answered = cross(arrived + latency_cycles + beats - 1, memory_mhz, 100);
    return cross(answered + packet_cycles(8 + 4) + 1, 100, pe_mhz) + 2;
  }
};

// Prints the cycle in which each of some loads begins, and that of the next instruction. The loads
// meet the other clocks in different phases.
std::string timed_loads(const std::string& address) {
  return R"(
  uint32_t before[8], after[8], value;
  for (int load = 0; load < 8; ++load) {
    for (int turn = 0; turn < load; ++turn) __asm__ volatile("nop");
    __asm__ volatile("csrr %0, mcycle\n lw %2, 0(%3)\n csrr %1, mcycle"
                     : "=&r"(before[load]), "=&r"(after[load]), "=&r"(value) : "r"()" +
         address + R"());
  }
  for (int load = 0; load < 8; ++load) printf("%lu %lu\n", before[load] + 1, after[load]);)";
}

std::map<std::uint64_t, std::uint64_t> times_of_loads(const Simulation& run) {
  std::map<std::uint64_t, std::uint64_t> times;
  std::istringstream log(run.file("pe-0.log"));
  for (std::uint64_t start = 0, end = 0; log >> start >> end;) {
    times[start] = end;
  }
  EXPECT_EQ(times.size(), 8);
  return times;
}

TEST_F(RemoteLoad, TakesTheCyclesOfTheFormula) {
  const std::string program = "0=" + build(timed_loads("WORDS"));
  for (const LoneLoad& load : std::vector<LoneLoad>{{1},
                                                    {6},
                                                    {15},
                                                    {3, 100, 100, 2, 1},
                                                    {12, 100, 100, 2, 77, 1, 16},
                                                    {1, 200},
                                                    {15, 50},
                                                    {6, 370},
                                                    {6, 33},
                                                    {5, 100, 250},
                                                    {5, 100, 41},
                                                    {11, 733, 157, 5, 3, 2, 2},
                                                    {2, 101, 99, 1}}) {
    const std::string tiles = fmt::format(
        "0: {{clock_mhz: {1}, crossing_cycles: {3}}}, {0}: {{kind: memory, base: 0xa0000000, "
        "clock_mhz: {2}, crossing_cycles: {3}, latency_cycles: {4}, bytes_per_cycle: {5}}}",
        load.memory_node, load.pe_mhz, load.memory_mhz, load.crossing_cycles, load.latency_cycles,
        load.bytes_per_cycle);
    const Simulation run = run_well(
        chip(program, tiles,
             {"network.size=4x4", fmt::format("network.flit_bits={}", 8 * load.flit_bytes)}));
    std::uint64_t stalled = 0;
    for (const auto& [start, end] : times_of_loads(run)) {
      EXPECT_EQ(end, load.end(start)) << tiles << " from cycle " << start;
      stalled += load.end(start) - 2 - start;
    }
    EXPECT_EQ(run.summary["pes"][0]["stalled_cycles"], stalled) << tiles;
    EXPECT_EQ(run.summary["memories"][0]["reads"], 8);
    EXPECT_EQ(run.summary["packets"]["delivered"], 16);
  }
}

TEST_F(WaitStates, LengthenEachLoadFromTheirMemory) {
  for (const char* const address : {"0x80008000", "0x20000000"}) {
    const std::string program = "0=" + build(timed_loads(address));
    for (const unsigned cycles : {0, 1, 7}) {
      const bool is_ram = address[2] == '8';
      const Simulation run = run_well(
          chip(program,
               fmt::format(
                   "0: {{wait_cycles: {}, regions: {{base: 0x20000000, kib: 4, wait_cycles: {}}}}}",
                   is_ram ? cycles : 3, is_ram ? 3 : cycles)));
      for (const auto& [start, end] : times_of_loads(run)) {
        EXPECT_EQ(end - start, 2 + cycles) << address;
      }
    }
  }
}

// Under LRU, a set that gets more lines than it has ways misses on each of them in every pass.
unsigned misses_of_walk(unsigned sets, unsigned ways, unsigned line_bytes, unsigned bytes,
                        unsigned stride, unsigned passes) {
  std::vector<unsigned> lines(sets);
  for (unsigned offset = 0; offset < bytes; offset += std::max(stride, line_bytes)) {
    ++lines[offset / line_bytes % sets];
  }
  unsigned misses = 0;
  for (const unsigned count : lines) {
    misses += count * (count > ways ? passes : 1);
  }
  return misses;
}

TEST_F(Caches, MissAsTheFormulaSaysOnStridedWalks) {
  for (const auto& [bytes, stride] : std::vector<std::pair<unsigned, unsigned>>{
           {1024, 4}, {1152, 8}, {2048, 64}, {3072, 96}, {4096, 1024}}) {
    const std::string program =
        "0=" + build(fmt::format("for (int pass = 0; pass < 3; ++pass)"
                                 "  for (int at = 0; at < {}; at += {}) WORDS[at / 4];",
                                 bytes, stride));
    for (const auto& [kib, ways, line_bytes] :
         std::vector<std::array<unsigned, 3>>{{1, 1, 16}, {1, 2, 32}, {1, 16, 64}, {3, 3, 32}}) {
      const std::string tiles = fmt::format(
          "0: {{dcache: {{kib: {}, ways: {}, line_bytes: {}}}}}, ", kib, ways, line_bytes);
      SCOPED_TRACE(fmt::format("{}{} bytes by {}", tiles, bytes, stride));
      const Simulation run = run_well(chip(program, tiles + memory("cached: true")));
      const unsigned misses =
          misses_of_walk(kib * 1024 / ways / line_bytes, ways, line_bytes, bytes, stride, 3);
      EXPECT_EQ(run.summary["pes"][0]["dcache"]["misses"], misses);
      EXPECT_EQ(run.summary["pes"][0]["dcache"]["hits"], 3 * bytes / stride - misses);
      EXPECT_EQ(run.summary["memories"][0]["bytes"], misses * line_bytes);
    }
  }
}

// The stores cover 64 lines, and the cache holds 32.
TEST_F(Caches, WriteBackWholeLinesOrWriteEachStoreThrough) {
  const std::string program = "0=" + build("for (int at = 0; at < 512; ++at) WORDS[at] = ~0;");
  const auto run_with = [&](const std::string& policy) {
    return run_well(chip(program, "0: {dcache: {kib: 1, policy: " + policy + "}}, " +
                                      memory("cached: true, dump: true")));
  };
  const Simulation back = run_with("write_back");
  EXPECT_EQ(back.summary["memories"][0]["reads"], 64);
  EXPECT_EQ(back.summary["memories"][0]["writes"], 32);
  EXPECT_EQ(back.summary["pes"][0]["dcache"]["write_backs"], 32);
  EXPECT_EQ(back.file("memory-3.bin").find('\0'), 1024);
  expect_warning(back, {"a dump lacks stores", "PE 0"});

  const Simulation through = run_with("write_through");
  EXPECT_EQ(through.summary["memories"][0]["reads"], 0);
  EXPECT_EQ(through.summary["memories"][0]["writes"], 512);
  EXPECT_EQ(through.file("memory-3.bin").find('\0'), 2048);
  EXPECT_EQ(through.err, "");
}

TEST_F(Caches, AreCleanedFlushedAndInvalidatedByZicbom) {
  const std::string program = "0=" + build(R"(
  WORDS[0] = 'c'; CBO_CLEAN(WORDS + 1); CHECK(WORDS[0] == 'c');
  WORDS[8] = 'f'; CBO_FLUSH(WORDS + 9); CHECK(WORDS[8] == 'f');
  WORDS[16] = 'i'; CBO_INVAL(WORDS + 17); CHECK(WORDS[16] == 0);
  CBO_CLEAN(WORDS); CBO_FLUSH(WORDS + 100); CBO_FLUSH(0x80000000);)");
  const Simulation run =
      run_well(chip(program, "0: {dcache: {kib: 1}}, " + memory("cached: true, dump: true")));
  EXPECT_EQ(run.summary["pes"][0]["dcache"],
            nlohmann::json({{"hits", 1}, {"misses", 5}, {"write_backs", 2}}));
  const std::string dump = run.file("memory-3.bin");
  EXPECT_EQ(std::string({dump.at(0), dump.at(32), dump.at(64)}), std::string("cf\0", 3));
  EXPECT_EQ(run.err, "");
}

// The words are `li a0, value` and `ret`.
TEST_F(Caches, ShowNewCodeAfterFenceI) {
  const std::string program = "0=" + build(R"(
  for (int value = 1; value < 4; ++value) {
    WORDS[0] = value << 20 | 0x513;
    WORDS[1] = 0x8067;
    __asm__ volatile("fence.i" : : : "memory");
    CHECK(((int (*)(void))WORDS)() == value);
  })");
  for (const std::string caches :
       {"icache: {kib: 1}, dcache: {kib: 1}", "icache: {kib: 1}", "dcache: {kib: 1}", ""}) {
    EXPECT_EQ(run_well(chip(program, "0: {" + caches + "}, " + memory("cached: true"))).err, "");
  }
}

TEST_F(Caches, WarnOfAStaleReadWithBothPesAndThePc) {
  const std::string body = R"(
  WORDS[5];
  noc_barrier();
  if (noc_node() == 2) { WORDS[5] = 9; if (CLEANS) noc_cache_clean(WORDS + 5, 4); }
  noc_barrier();
  if (noc_node() == 1) {
    if (FLUSHES) noc_cache_flush(WORDS + 5, 4);
    CHECK(peek(WORDS + 5) == (CLEANS && FLUSHES ? 9 : 0));
    printf("0x%08x", (unsigned)peek);
  })";
  const std::string peek =
      "__attribute__((noipa)) uint32_t peek(volatile uint32_t* word) { return *word; }";
  for (const unsigned steps : {0, 1, 2, 3}) {
    SCOPED_TRACE(steps);
    const Simulation run = run_well(
        chip(build(body, peek,
                   {fmt::format("-DCLEANS={}", steps % 2), fmt::format("-DFLUSHES={}", steps / 2)}),
             "0-2: {dcache: {kib: 1}}, " + memory("cached: true")));
    if (steps == 3) {
      EXPECT_EQ(run.err, "");
    } else {
      expect_warning(run, {"PE 1 read a stale value at 0xa0000014", "PE 2 had changed",
                           "pc " + run.file("pe-1.log").substr(0, 10), "in peek"});
    }
  }
}

}  // namespace
}  // namespace nocvp::test
