#include "tests/support/random_network.h"

#include <fmt/format.h>

#include <set>

namespace nocvp::test {

RandomNetwork::RandomNetwork(Workspace& workspace, unsigned seed)
    : Dice(seed), workspace_(workspace) {
  flags_ =
      set({fmt::format("seed={}", seed), fmt::format("links.latency_cycles={}", between(1, 2))});
  switch (between(0, 11)) {
    case 0:
    case 1: draw_lattice(); break;
    case 2: draw_stages(); break;
    case 3: draw_dragonfly(); break;
    default: draw_topology();
  }
  draw_router();
  draw_routing();
}

void RandomNetwork::draw_routing() {
  if (!varying_routings_.empty() && between(0, vcs_ > 2 ? 1 : 15) == 0) {
    add("routing: " + one_of(varying_routings_));
    needs_flit_level_ = true;
    return;
  }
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
    varying_routings_ = {"valiant", "ugal"};
  }
  has_five_ports_ = (topology == "mesh" || topology == "torus") && depth == 1;
  if (topology == "mesh" && depth == 1) {
    routings_ = routings_ + Words{"west_first", "north_last", "negative_first",
                                  "odd_even",   "turn_model", "xy_yx"};
    varying_routings_ =
        varying_routings_ + Words{"o1turn", "adaptive_o1turn", "romm", "dyad", "booksim_min_adapt"};
  }
}

// These have several nodes on a router, four dimensions, or a link to each router of a row.
void RandomNetwork::draw_lattice() {
  const std::string topology = one_of({"mesh", "torus", "flattened_butterfly"});
  const unsigned width = between(2, 4);
  const unsigned height = between(1, 2);
  if (between(0, 3) == 0) {
    nodes_ = width * height * 4;
    add(fmt::format("topology: {}, size: {}x{}x2x2", topology, width, height));
  } else {
    const unsigned block_width = between(1, 2);
    const unsigned block_height = between(1, 2);
    nodes_ = width * height * block_width * block_height;
    add(fmt::format("topology: {}, size: {}x{}, concentration: {}x{}", topology, width, height,
                    block_width, block_height));
  }
  if (topology == "flattened_butterfly") {
    add("link_delay: " + one_of({"uniform", "by_length"}));
  }
  routings_ = routings_ + Words{"xy", "yx", "minimal_adaptive"};
  varying_routings_ = {"o1turn", "adaptive_o1turn", "romm", "valiant", "ugal"};
}

void RandomNetwork::draw_stages() {
  const std::string topology = one_of({"butterfly", "k_ary_tree", "k_ary_tree", "crossbar"});
  if (topology == "crossbar") {
    nodes_ = between(2, 24);
  } else {
    const unsigned radix = between(2, 4);
    nodes_ = radix * radix * (radix == 4 || between(0, 1) == 0 ? 1 : radix);
    add(fmt::format("radix: {}", radix));
  }
  add(fmt::format("topology: {}, size: {}", topology, nodes_));
  if (topology == "k_ary_tree") {
    varying_routings_ = {"adaptive_ancestor"};
  }
}

void RandomNetwork::draw_dragonfly() {
  const unsigned group_routers = between(2, 3);
  const unsigned global_links = between(1, 2);
  const unsigned router_nodes = between(1, 3 - global_links);
  nodes_ = (group_routers * global_links + 1) * group_routers * router_nodes;
  add(fmt::format("topology: dragonfly, group_routers: {}, global_links: {}, concentration: {}",
                  group_routers, global_links, router_nodes));
  flags_ = flags_ + set({fmt::format("links.global_latency_cycles={}", between(1, 5))});
  routings_.emplace_back("booksim_dragonfly");
  varying_routings_ = {"valiant", "ugal", "booksim_ugal"};
}

// A ring through all routers keeps it connected.
std::string RandomNetwork::graph() {
  const bool is_direct = between(0, 2) != 0;
  const unsigned routers = is_direct ? nodes_ : between(nodes_ / 3 + 2, nodes_ + 3);
  const unsigned one_way_in = between(0, 1) == 0 ? 1000 : between(1, 3);
  const bool has_narrow_links = between(0, 3) == 0;
  std::string rows = "from,to,latency_cycles,one_way,flit_bits\n";
  std::set<std::pair<unsigned, unsigned>> joined;
  for (unsigned link = 0; link < routers + routers / 2; ++link) {
    const unsigned from = link % routers;
    const unsigned to = (from + (link < routers ? 1 : between(1, routers - 1))) % routers;
    if (joined.emplace(std::min(from, to), std::max(from, to)).second) {
      rows += fmt::format("{},{},{},{},{}\n", from, to, between(1, 3),
                          routers > 2 && between(1, one_way_in) == 1,
                          has_narrow_links ? one_of({"", "", "16", "8"}) : "");
    }
  }
  for (unsigned node = 0; !is_direct && node < nodes_; ++node) {
    rows += fmt::format("node {},{},,,\n", node, node % routers);
  }
  return rows;
}

void RandomNetwork::draw_router() {
  const unsigned kind = between(0, 9);
  can_retransmit_ = kind > 2;
  if (kind < 2) {
    add(fmt::format("router: deflection, priority: {}", one_of({"oldest", "fixed"})));
  } else if (kind == 4 && has_five_ports_) {
    needs_flit_level_ = between(0, 1) == 0;
    add(needs_flit_level_
            ? "router: openpiton"
            : fmt::format("router: floonoc, buffer_flits: {}, output_buffer_flits: {}",
                          between(2, 4), one_of({"0", "2", "3"})));
  } else if (kind == 3 || kind == 4) {
    add(fmt::format("router: hermes, buffer_flits: {}", between(3, 8)));
  } else {
    vcs_ = between(1, 6);
    const bool has_options = kind > 2 && between(0, 1) == 0;
    add(fmt::format(
        "vcs: {}, buffer_flits: {}, selection: {}, route_cycles: {}, vc_allocation_cycles: {}, "
        "output_buffer_flits: {}, flow_control: {}",
        vcs_, kind == 2 ? between(9, 12) : between(1, 6), one_of({"random", "free_buffers"}),
        between(0, 2), between(0, 2), !has_options && between(0, 2) == 0 ? between(1, 3) : 0,
        kind == 2 ? "on_off" : "credit"));
    flags_ = flags_ + set({fmt::format("ni.interleave={}", between(0, has_options ? 7 : 2) == 0)});
    if (has_options) {
      draw_vc_router_options();
    }
    planes_ = between(0, 7) == 0 ? between(2, 3) : 1;
    add(fmt::format("planes: {}", planes_));
    needs_flit_level_ = planes_ > 1;
  }
}

void RandomNetwork::draw_vc_router_options() {
  const Words allocators{"separable_input_first_by_port",
                         "separable_output_first",
                         "islip",
                         "prioritized_islip",
                         "pim",
                         "wavefront",
                         "maximum_size"};
  const Words options{
      "vc_allocator: " + one_of(allocators),
      "switch_allocator: " + one_of(allocators),
      fmt::format("switch_allocator: islip, switch_allocator_iterations: {}", between(2, 3)),
      "arbitration: " + one_of({"age", "network_age"}),
      "speculation: true, vc_allocation_cycles: 1",
      "hold_switch: true",
      "wait_for_tail_credit: true",
      "pipelined_stages: false, switch_traversal_cycles: 2",
      fmt::format("input_speedup: {}", between(2, 3)),
      fmt::format("output_speedup: {}", between(2, 3)),
      "internal_speedup: " + one_of({"1.3", "1.5", "2"}),
      fmt::format("shared_buffer_flits: {}", between(1, 8)),
      fmt::format("credit_processing_cycles: {}", between(1, 3)),
      fmt::format("router_delays: {{0: {{route_cycles: {}, credit_cycles: 3}}}}", between(0, 3))};
  for (unsigned count = between(1, 5); count != 0; --count) {
    add(one_of(options));
  }
}

}  // namespace nocvp::test
