#include "hw/memory/dram.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <set>

#include "hw/util/random.h"
#include "tests/support/workspace.h"

namespace nocvp::test {
namespace {

class DramRow : public testing::TestWithParam<Row> {};

// A source reads a burst whenever it has fewer than open_bursts under way, and gap_cycles have
// passed.
TEST_P(DramRow, Holds) {
  constexpr std::uint64_t kCycles = 200'000;
  const Row& row = GetParam();
  const DramPreset& preset =
      *std::find_if(kDramPresets.begin(), kDramPresets.end(),
                    [&](const DramPreset& each) { return each.name == row.at("preset"); });
  const bool is_random = row.at("stream") == "random";
  const std::uint64_t most_open = row.number("open_bursts");
  const std::uint64_t gap = row.number("gap_cycles");
  Dram dram(preset);
  RandomStream random(1, "addresses");
  std::multiset<std::uint64_t> ends;
  std::vector<Dram::Finish> finished;
  std::uint64_t issued = 0;
  for (std::uint64_t now = 0, next = 0; now < kCycles; ++now) {
    ends.erase(ends.begin(), ends.upper_bound(now));
    if (now >= next && dram.queued() + ends.size() < most_open) {
      const std::uint64_t burst =
          is_random ? random.below((1U << 28) / preset.burst_bytes) : issued;
      dram.add(now, burst * preset.burst_bytes, false, now);
      ++issued;
      next = now + gap;
    }
    const std::size_t known = finished.size();
    dram.run_until(now + 1, finished);
    if (finished.size() != known) {
      ends.insert(finished.back().cycle);
    }
  }
  double latency = 0;
  for (const Dram::Finish& finish : finished) {
    latency +=
        static_cast<double>(finish.cycle - finish.tag) / static_cast<double>(finished.size());
  }
  EXPECT_NEAR(static_cast<double>(finished.size()) / kCycles, row.real("bursts_per_cycle"),
              0.1 * row.real("bursts_per_cycle"));
  EXPECT_NEAR(latency, row.real("mean_latency_cycles"), 0.1 * row.real("mean_latency_cycles"));
}

INSTANTIATE_TEST_SUITE_P(Reference, DramRow,
                         testing::ValuesIn(read_table(source_file("tests/reference/dram.csv"))),
                         [](const auto& row) {
                           return row.param.at("preset") + "_line_" + std::to_string(row.index + 2);
                         });

}  // namespace
}  // namespace nocvp::test
