// Classes, router options, topologies, routings and traffic that cannot work are refused by name.

#include "tests/support/warnings.h"

namespace nocvp::test {
namespace {

// Each case has settings, and the parts that one line of the refusal must have.
void expect_refusals(const std::vector<std::pair<Words, Words>>& cases,
                     const Words& command = {"run"}) {
  Workspace workspace;
  workspace.write("narrow.csv", "from,to,flit_bits\n0,1,8\n");
  for (const auto& [keys, parts] : cases) {
    SCOPED_TRACE(testing::PrintToString(keys));
    expect_input_error(workspace.nocvp(command + set(keys)), parts);
  }
}

const std::string kNarrowPair = "network={topology: custom, size: 2, graph: narrow.csv}";

TEST(FeatureRefusals, NameWhatIsWrongWithAClass) {
  expect_refusals(
      {{{"classes=[{name: a}, {name: a}]"}, {"two classes are named a"}},
       {{"classes=[{name: a, vcs: 1-2}]"}, {"class a", "network.vcs to 3"}},
       {{"classes=[{name: a, plane: 1}]"}, {"class a", "network.planes to 2"}},
       {{"classes=[{name: a, reply: b}]"}, {"reply of a", "no class"}},
       {{"classes=[{name: a, reply: b}, {name: b, reply: a}]"}, {"replies to a", "for ever"}},
       {{"classes=[{name: a, prioriti: 1}]"}, {"prioriti"}},
       {{"classes=[{name: a}]", "classes.b.rate=0.1"}, {"classes.b.rate"}},
       {{"classes=[{name: a, vcs: 0}]", "network.routing=o1turn"}, {"o1turn", "class", "2 VCs"}},
       {{"classes=[{name: a}]", "network.router=deflection"}, {"classes", "deflection"}},
       {{"classes=[{name: a}]", "ni.interleave=true"}, {"ni.interleave", "classes"}},
       {{"classes=[{name: a, reply: b}, {name: b, queue_packets: 1}]", "ni.reliable=true"},
        {"ni.reliable", "queue_packets"}}});
}

TEST(FeatureRefusals, NameWhatARouterLacks) {
  expect_refusals(
      {{{"network={speculation: true, vc_allocation_cycles: 2}"}, {"network.speculation"}},
       {{"network={hold_switch: true, flow_control: on_off}"}, {"network.hold_switch", "on_off"}},
       {{"network={input_speedup: 2, output_buffer_flits: 2}"}, {"network.input_speedup"}},
       {{"network.switch_allocator=best"}, {"network.switch_allocator", "wavefront"}},
       {{"network={router: hermes, router_delays: {1: {route_cycles: 2}}}"},
        {"hermes", "network.router_delays"}},
       {{"network.router_delays={16: {route_cycles: 2}}"}, {"router 16"}},
       {{"network={router: deflection, planes: 2}"}, {"deflection", "network.planes"}},
       {{"network={router: hermes, topology: crossbar, size: 17}"}, {"hermes", "16 ports"}},
       {{kNarrowPair, "network.router=hermes"}, {"hermes", "narrower than a flit"}},
       {{kNarrowPair, "links.bit_error_rate=1e-4"}, {"narrower than a flit"}}});
}

TEST(FeatureRefusals, NameWhatATopologyARoutingOrATrafficNeeds) {
  expect_refusals(
      {{{"network={topology: crossbar, size: 257}"}, {"crossbar", "256"}},
       {{"network={topology: butterfly, size: 12}"}, {"butterfly", "power"}},
       {{"network={topology: dragonfly, size: 70}"}, {"dragonfly", "72"}},
       {{"network={topology: torus, routing: romm, vcs: 4}"}, {"romm", "needs a mesh"}},
       {{"network={topology: torus, routing: valiant}"}, {"valiant", "4 VCs"}},
       {{"network={topology: dragonfly, routing: ugal}"}, {"ugal", "3 VCs"}},
       {{"network={routing: dyad, flow_control: on_off}"}, {"dyad", "credits"}},
       {{"network={routing: o1turn, router_routing: {1: xy}}"},
        {"network.router_routing", "state"}},
       {{"traffic.pattern=next_group"}, {"next_group", "dragonfly"}},
       {{"traffic={burst_cycles: 5, idle_cycles: 95, rate: 0.5}"}, {"traffic.burst_cycles", "0.2"}},
       {{"traffic={pattern: hotspot, hotspot_nodes: 3, hotspot_weights: {1: 2}}"},
        {"traffic.hotspot_weights", "traffic.hotspot_nodes"}}});
}

TEST(FeatureRefusals, NameWhatALevelLacks) {
  for (const std::string level : {"interface", "capacity"}) {
    expect_refusals({{{"classes=[{name: a}]"}, {level, "message classes"}},
                     {{"network.planes=2"}, {level, "planes"}},
                     {{"network.router_delays={1: {route_cycles: 2}}"}, {level, "delays"}},
                     {{kNarrowPair}, {level, "narrower than a flit"}},
                     {{"network.routing=valiant"}, {level, "valiant"}}},
                    Words{"run"} + set({"network.level=" + level}));
  }
}

TEST(FeatureRefusals, NameWhatVerifyCannotExplore) {
  expect_refusals({{{"classes=[{name: a}]"}, {"classes", "one class"}},
                   {{"network.planes=2"}, {"network.planes"}},
                   {{"network.arbitration=age"}, {"network.arbitration"}},
                   {{"network.internal_speedup=1.5"}, {"network.internal_speedup"}},
                   {{"network.switch_allocator=pim"}, {"allocator", "cannot be verified"}}},
                  {"verify", source_file("configs/verify/mesh-2x2.yaml")});
}

}  // namespace
}  // namespace nocvp::test
