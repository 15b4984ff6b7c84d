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
       {std::pair{"traffic = hotspot(-1);", "name the nodes"},
        {"traffic = tornado; xr = 2;", "xr is '2'"},
        {"traffic = taper64;", "'taper64'"},
        {"topology = qtree;", "'qtree'"},
        {"priority = hop_count;", "'hop_count'"},
        {"classes = 2; use_read_write = {0,1};", "several classes"},
        {"use_read_write = 1; num_vcs = 8; read_request_end_vc = 8;", "from 0 to 7"},
        {"injection_process = on_off; burst_r1 = 0.5;", "the third -1"},
        {"buffer_policy = shared; private_bufs = 2;", "several VCs"},
        {"buf_size = 64; buffer_policy = limited;", "buffer_policy is 'limited'"}}) {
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

TEST_F(BookSimImport, ARepeatedHotspotAddsItsWeights) {
  const nlohmann::json weights{{"3", 1}, {"7", 2}};
  for (const std::string call : {"hotspot({{3,7},{1,2}})", "hotspot({{7,3,7}})"}) {
    EXPECT_EQ(key(run("traffic = " + call + ";"), "traffic", "hotspot_weights"), weights);
  }
}

// The mean length is (3 x 1 + 1 x 5) / 4 = 2 flits.
TEST_F(BookSimImport, ARateInPacketsCountsTheMeanOfAMix) {
  const Simulation mix =
      run("packet_size = {{1,5}}; packet_size_rate = {{3,1}}; injection_rate = 0.05;");
  EXPECT_EQ(key(mix, "traffic", "rate"), 0.1);
}

// With r1 = 0.5 and a rate of 0.1 a source is on for a fifth of the time.
TEST_F(BookSimImport, TheNegativeChanceOfABurstFollowsFromTheRate) {
  const Simulation bursts = run("injection_process = on_off({-1,0.2,0.5});");
  EXPECT_NEAR(key(bursts, "traffic", "burst_cycles"), 5, 1e-9);
  EXPECT_NEAR(key(bursts, "traffic", "idle_cycles"), 20, 1e-9);
}

TEST_F(BookSimImport, EachClassKeepsItsLoadAndPriority) {
  const Simulation two =
      simulate({file("classes = 2; priority = class; class_priority = {0,4}; packet_size = {1,5}; "
                     "injection_rate = {0.1,0.04};")});
  EXPECT_NEAR(two.summary["by_class"][0]["throughput"]["accepted"], 0.1, 0.005);
  EXPECT_NEAR(two.summary["by_class"][1]["throughput"]["accepted"], 0.2, 0.01);
  EXPECT_EQ(two.summary["config"]["classes"][1]["priority"], 4);
}

TEST_F(BookSimImport, ABatchRunsToItsEnd) {
  const Simulation batch = simulate({file("sim_type = batch; batch_size = 50; batch_count = 2;")});
  EXPECT_EQ(batch.summary["packets"]["delivered"], 16 * 50 * 2);
}

TEST_F(BookSimImport, WarnsWhereBookSimFollowsAnotherRule) {
  for (const auto& [settings, name] : {std::pair{"vc_busy_when_full = 1;", "vc_busy_when_full"},
                                       {"speculative = 1; spec_check_cred = 0;", "spec_check_cred"},
                                       {"routing_function = min_adapt;", "min_adapt"},
                                       {"sw_allocator = loa;", "'loa'"},
                                       {"traffic = randperm;", "another permutation"},
                                       {"include_queuing = 0;", "include_queuing"},
                                       {"sim_type = gpgpusim;", "GPGPU-Sim"}}) {
    expect_warning(nocvp({"import", file(settings)}), {"net.cfg:2", name});
  }
  EXPECT_EQ(nocvp({"import", file("credit_delay = 4; st_final_delay = 3; num_vcs = 4;")}).err, "");
}

}  // namespace
}  // namespace nocvp::test
