// A Config whose fields a program has set.

#include <gmock/gmock.h>

#include <cmath>

#include "platform/nocvp.h"
#include "tests/support/workspace.h"

namespace nocvp {
namespace {

using testing::HasSubstr;

TEST(EditedConfig, IsRefusedByTheNameOfItsKey) {
  const std::vector<std::tuple<const char*, const char*, void (*)(Config&)>> edits{
      {"network.vcs", "from 1 to 16", [](Config& config) { config.network.format.vcs = 0; }},
      {"network.flit_bits", "multiple of 8",
       [](Config& config) { config.network.format.flit_bits = 12; }},
      {"network.size", "from 1x1 up", [](Config& config) { config.network.size.width = 0; }},
      {"network.level", "one of", [](Config& config) { config.network.level = "rtl"; }},
      {"network.routing", "one of", [](Config& config) { config.network.routing = "zigzag"; }},
      {"traffic.rate", "from 0 to 1", [](Config& config) { config.traffic.rate = 1.5; }},
      {"traffic.gaps", "one of",
       [](Config& config) { config.traffic.gaps = static_cast<Gaps>(9); }},
      {"traffic.node_rates", "from 0 to 1",
       [](Config& config) {
         config.traffic.node_rates = {{NodeSet::all(), -1, ""}};
       }},
      {"clock_mhz", "'nan'", [](Config& config) { config.clock_mhz = std::nan(""); }},
      {"faults", "bit_error_rate", [](Config& config) {
         config.faults.emplace_back().kind = FaultKind::kNoise;
         config.faults[0].bit_error_rate = 2;
       }}};
  for (const auto& [key, remedy, edit] : edits) {
    Config config = load_config({{}, {"network.vcs=2"}, {}});
    edit(config);
    EXPECT_THAT([&] { plan_run(config); }, testing::ThrowsMessage<InputError>(testing::AllOf(
                                               testing::StartsWith(key), HasSubstr(remedy))));
  }
}

TEST(EditedConfig, MaySpellAChoiceAsAFileMay) {
  Config config;
  config.network.level = "Capacity";
  EXPECT_TRUE(plan_run(config).config.network.moves_whole_packets());
}

TEST(EditedConfig, IsToldOfKeysWithNoEffect) {
  Config config = load_config({{}, {}, {"0=" + test::firmware("hello")}});
  config.traffic.rate = 0.3;
  config.ni.retries = 1;
  EXPECT_THAT(plan_run(config).warnings,
              testing::UnorderedElementsAre(
                  HasSubstr("traffic.rate has no effect while traffic.enabled is false"),
                  HasSubstr("ni.retries has no effect")));
  config.traffic.enabled = true;
  EXPECT_THAT(plan_run(config).warnings, testing::SizeIs(1));
  EXPECT_EQ(plan_run(config).rates.at(1), 0.3);
}

}  // namespace
}  // namespace nocvp
