#include "tests/support/warnings.h"

namespace nocvp::test {
namespace {

class UnreadColumns : public testing::Test, public Workspace {
 protected:
  Simulation run(const Words& keys, const std::string& table) {
    write("table.csv", table);
    return simulate(set(keys));
  }
};

TEST_F(UnreadColumns, AreWarnedOfInEveryKindOfTable) {
  const Words graph{"network={topology: custom, graph: table.csv}", "run.cycles=10"};
  const Simulation links = run(graph, "from,to,bandwidth,vcs,name\n0,1,8,,a\n1,2,8,4,b\n");
  expect_warning(links, {"table.csv:2", "'bandwidth' has no effect", "latency_cycles"});
  expect_warning(links, {"table.csv:3", "'vcs' has no effect"});
  expect_warning(run(graph, "from,to,latency,delay\n0,1,2,3\n"), {"'delay' has no effect"});
  expect_warning(run({"traffic.trace=table.csv"}, "cycle,src,dst,flits,Priority\n0,0,1,4,2\n"),
                 {"'Priority' has no effect"});
  expect_warning(run({"traffic={trace: table.csv, replay: dependencies}"},
                     "cycle,src,dst,flits,sent,arrived,after,class\n0,0,5,4,3,20,,1\n"),
                 {"'class' has no effect"});
  expect_warning(run({"traffic={pattern: table, table: table.csv}", "run.cycles=10"},
                     "src,dst,packet_rate,t_on\n0,1,0.01,100\n"),
                 {"'t_on' has no effect"});
  expect_warning(run({"network={size: 2x1, routing: table, routes: table.csv}", "run.cycles=10"},
                     "router,dst,next,weight\n0,1,1,3\n1,0,0,3\n"),
                 {"'weight' has no effect"});
  expect_warning(run({"network={size: 2x1, routing: source, routes: table.csv}", "run.cycles=10"},
                     "src,dst,route,vc\n0,1,east,1\n1,0,west,0\n"),
                 {"'vc' has no effect"});
}

TEST_F(UnreadColumns, ReachTheUserOfEveryCommand) {
  write("table.csv", "from,to,width\n0,1,64\n");
  for (const Words& command :
       {Words{"check"}, Words{"sweep", "--vary", "traffic.rate=0.01,0.02", "--out", "swept"},
        Words{"verify", "--set", "network.vcs=1", "--set", "verify.packets=1"}}) {
    expect_message(
        nocvp(command + set({"network={topology: custom, graph: table.csv}", "run.cycles=10"})),
        {"warning: ", "'width' has no effect"});
  }
}

TEST_F(UnreadColumns, OfNotesAndOfOurResultsStaySilent) {
  EXPECT_EQ(
      run({"traffic.trace=table.csv"},
          ",id,cycle,src,dst,flits,Src Name,comment,created,tail_out,status,sent,after,class\n"
          "0,7,0,0,1,4,cpu,first,0,15,delivered,3,,\n")
          .err,
      "");
}

}  // namespace
}  // namespace nocvp::test
