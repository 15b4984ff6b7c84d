#include "tests/support/warnings.h"

namespace nocvp::test {
namespace {

class BookSimImport : public testing::Test, public Workspace {
 protected:
  // The settings begin on line 2.
  std::string file(const std::string& settings) {
    return write("net.cfg",
                 "k = 4; routing_function = dim_order; vc_allocator = separable_input_first; "
                 "sw_allocator = separable_input_first;\n" +
                     settings);
  }
  Simulation run(const std::string& settings) {
    return simulate(Words{file(settings)} + set({"run={warmup_cycles: 0, cycles: 10}"}));
  }
  static nlohmann::json key(const Simulation& run, const char* section, const char* name) {
    return run.summary["config"][section][name];
  }
};

TEST_F(BookSimImport, TheOuterBracesOfAHotspotListItsArguments) {
  const Simulation weighted = run("traffic = hotspot({3,7});");
  EXPECT_EQ(key(weighted, "traffic", "hotspot_nodes"), "3");
  expect_warning(weighted, {"net.cfg:2", "the one node 3", "hotspot({{3,7}})"});
  for (const std::string call :
       {"hotspot({{3,7}})", "hotspot({{3,7},2})", "{hotspot({{7,3},{5,5}})}"}) {
    const Simulation two = run("traffic = " + call + ";");
    EXPECT_EQ(key(two, "traffic", "hotspot_nodes"), "3,7");
    EXPECT_EQ(two.err, "");
  }
}

TEST_F(BookSimImport, TheOuterBracesOfAValueListTheClasses) {
  const Simulation first =
      run("packet_size = {2,5}; injection_rate = {0.03}; use_read_write = {0};");
  EXPECT_EQ(key(first, "traffic", "packet_flits"), 2);
  EXPECT_EQ(key(first, "traffic", "rate"), 0.06);
  expect_warning(first, {"packet_size", "only '2' counts"});
  EXPECT_EQ(key(run("packet_size = {{3}};"), "traffic", "packet_flits"), 3);
}

TEST_F(BookSimImport, RefusesByNameWhatWeCannotModel) {
  for (const auto& [settings, cause] :
       {std::pair{"traffic = hotspot({{3,7},{1,2}});", "weighted hotspots"},
        {"traffic = hotspot({{3,3,7}});", "weighted hotspots"},
        {"traffic = hotspot(-1);", "name the nodes"},
        {"packet_size = {{1,5}};", "mix of packet lengths"},
        {"classes = 2; packet_size = {1,5};", "traffic classes"},
        {"traffic = tornado; xr = 2;", "xr is '2'"},
        {"buf_size = 64; buffer_policy = shared;", "buffer_policy is 'shared'"}}) {
    expect_input_error(nocvp({"import", file(settings)}), {"net.cfg:2", cause});
  }
}

TEST_F(BookSimImport, TheLastOfARepeatedSettingHolds) {
  const Simulation again = run("k = 3;\npacket_size = {2};\npacket_size = 6;");
  EXPECT_EQ(key(again, "network", "size"), "3x3");
  expect_warning(again, {"net.cfg:2", "'3' replaces '4'"});
  EXPECT_EQ(key(again, "traffic", "packet_flits"), 2);
  expect_warning(again, {"net.cfg:4", "packet_size stays '{2}'"});
}

TEST_F(BookSimImport, PrivateBuffersSplitBufSize) {
  const Simulation one =
      simulate({file("topology = mesh; sample_period = 2000; num_vcs = 1; vc_buf_size = 4; "
                     "buf_size = 4; injection_rate = 0.05;")});
  constexpr double kBookSimsLatency = 19.91;
  EXPECT_NEAR(one.summary["latency_cycles"]["mean"], kBookSimsLatency, 0.03 * kBookSimsLatency);
  const Simulation split = run("num_vcs = 4; vc_buf_size = 8; buf_size = 14;");
  EXPECT_EQ(key(split, "network", "buffer_flits"), 3);
  expect_warning(split, {"vc_buf_size has no effect"});
}

TEST_F(BookSimImport, BelowAConfigLineEachLineIsASetting) {
  const Simulation ini = simulate(
      Words{
          write("net.icnt",
                "[config]\n; a remark\nuse_map = 0\nflit_size = 64\ntopology = mesh\nk = 3 # each "
                "way\nrouting_function = dor\n\nnum_vcs = 2")} +
      set({"run.cycles=10"}));
  EXPECT_EQ(key(ini, "network", "size"), "3x3");
  EXPECT_EQ(key(ini, "network", "vcs"), 2);
  expect_warning(ini, {"not carried over", "flit_size"});
}

TEST_F(BookSimImport, WarnsWhereBookSimFollowsAnotherRule) {
  for (const auto& [settings, name] : {std::pair{"credit_delay = 4;", "credit_delay"},
                                       {"st_final_delay = 3;", "st_final_delay"},
                                       {"st_prepare_delay = 1;", "st_prepare_delay"},
                                       {"routing_delay = 3;", "routing_delay"},
                                       {"routing_function = min_adapt;", "min_adapt"},
                                       {"num_vcs = 3;", "num_vcs"}}) {
    expect_warning(nocvp({"import", file(settings)}), {"net.cfg:2", name, "%"});
  }
  EXPECT_EQ(nocvp({"import", file("credit_delay = 4; vc_buf_size = 16; num_vcs = 4;")}).err, "");
}

}  // namespace
}  // namespace nocvp::test
