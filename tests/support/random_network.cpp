#include "tests/support/random_network.h"

#include <fmt/format.h>

#include <set>

namespace nocvp::test {

RandomNetwork::RandomNetwork(Workspace& workspace, unsigned seed)
    : Dice(seed), workspace_(workspace) {
  flags_ =
      set({fmt::format("seed={}", seed), fmt::format("links.latency_cycles={}", between(1, 2))});
  draw_topology();
  draw_router();
  const std::string routing = one_of(routings_);
  add(fmt::format("routing: {}", routing));
  if (routing == "turn_model") {
    add(fmt::format("forbidden_turns: [{}, {}]",
                    one_of({"north_east", "east_south", "south_west", "west_north"}),
                    one_of({"north_west", "west_south", "south_east", "east_north"})));
  }
  if (between(0, 3) == 0) {
    add(fmt::format("router_routing: {{{}: {}}}", between(0, nodes_ / 4), one_of(routings_)));
  }
}

std::string RandomNetwork::burst(unsigned cycles) {
  std::string rows;
  for (unsigned packet = 0; packet < 30 * nodes_; ++packet) {
    const unsigned source = between(1, nodes_) - 1;
    rows += fmt::format("{},{},{},{}\n", between(0, cycles), source,
                        (source + between(1, nodes_ - 1)) % nodes_, between(3, 20));
  }
  return rows;
}

Words RandomNetwork::faults() {
  const std::string link =
      fmt::format("cycle: [0, 2000], link: random, one_way: {}", between(0, 1));
  return set(
      {fmt::format("faults=[{{{0}, kind: dead}}, {{{0}, kind: noise, bit_error_rate: 0.002}}, "
                   "{{cycle: [0, 2000], router: random, count: {1}, kind: dead}}]",
                   link, between(0, 1)),
       fmt::format("links.protection={}",
                   can_retransmit_ && between(0, 4) != 0 ? "retransmit" : "none"),
       fmt::format("ni={{reliable: {}, interleave: false, retries: 5}}", between(0, 1))});
}

void RandomNetwork::draw_topology() {
  const std::string topology =
      one_of({"mesh", "mesh", "mesh", "torus", "torus", "one_way_torus", "ring", "one_way_ring",
              "fat_tree", "tree", "custom", "custom", "custom"});
  const unsigned width = between(2, 5);
  const unsigned height = between(1, 4);
  const unsigned depth = between(0, 3) == 0 ? 2 : 1;
  nodes_ = width * height * depth;
  add(fmt::format("topology: {}, size: {}x{}x{}", topology, width, height, depth));
  if (topology == "custom") {
    add("graph: " + workspace_.write("graph.csv", graph()));
  } else if (topology == "tree") {
    add(fmt::format("tree_arity: {}", between(2, 4)));
  } else if (topology == "fat_tree") {
    nodes_ = std::max(nodes_, 5U);
    add(fmt::format("size: {}", nodes_));
  } else {
    routings_ = routings_ + Words{"xy", "yx", "dateline", "minimal_adaptive", "minimal_adaptive"};
  }
  if (topology == "mesh" && depth == 1) {
    routings_ = routings_ + Words{"west_first", "north_last", "negative_first",
                                  "odd_even",   "turn_model", "xy_yx"};
  }
}

// A ring through all routers keeps it connected.
std::string RandomNetwork::graph() {
  const bool is_direct = between(0, 2) != 0;
  const unsigned routers = is_direct ? nodes_ : between(nodes_ / 3 + 2, nodes_ + 3);
  const unsigned one_way_in = between(0, 1) == 0 ? 1000 : between(1, 3);
  std::string rows = "from,to,latency_cycles,one_way\n";
  std::set<std::pair<unsigned, unsigned>> joined;
  for (unsigned link = 0; link < routers + routers / 2; ++link) {
    const unsigned from = link % routers;
    const unsigned to = (from + (link < routers ? 1 : between(1, routers - 1))) % routers;
    if (joined.emplace(std::min(from, to), std::max(from, to)).second) {
      rows += fmt::format("{},{},{},{}\n", from, to, between(1, 3),
                          routers > 2 && between(1, one_way_in) == 1);
    }
  }
  for (unsigned node = 0; !is_direct && node < nodes_; ++node) {
    rows += fmt::format("node {},{},,\n", node, node % routers);
  }
  return rows;
}

void RandomNetwork::draw_router() {
  const unsigned kind = between(0, 9);
  can_retransmit_ = kind > 2;
  if (kind < 2) {
    add(fmt::format("router: deflection, priority: {}", one_of({"oldest", "fixed"})));
  } else if (kind == 3 || kind == 4) {
    add(fmt::format("router: hermes, buffer_flits: {}", between(3, 8)));
  } else {
    add(fmt::format(
        "vcs: {}, buffer_flits: {}, selection: {}, route_cycles: {}, vc_allocation_cycles: {}, "
        "output_buffer_flits: {}, flow_control: {}",
        between(1, 4), kind == 2 ? between(9, 12) : between(1, 6),
        one_of({"random", "free_buffers"}), between(0, 2), between(0, 2),
        between(0, 3) == 0 ? between(1, 3) : 0, kind == 2 ? "on_off" : "credit"));
    flags_ = flags_ + set({fmt::format("ni.interleave={}", between(0, 2) == 0)});
  }
}

}  // namespace nocvp::test
