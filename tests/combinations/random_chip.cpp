#include "tests/combinations/random_chip.h"

#include <fmt/format.h>

namespace nocvp::test {

RandomChip::RandomChip(Workspace& workspace, unsigned seed)
    : workspace_(workspace),
      network_(workspace, seed),
      nodes_(network_.nodes()),
      vcs_(network_.vcs()),
      planes_(network_.planes()),
      network_flags_(network_.flags()) {
  if (between(0, 7) == 0) {
    draw_rtl_mesh();
  } else if (between(0, 7) == 0) {
    draw_own_components();
  }
  flags_ = network_flags_;
  const bool has_classes = between(0, 2) == 0;
  // The other levels refuse these, and only a few draws need to show that.
  if ((!has_classes && !network_.needs_flit_level()) || between(0, 7) == 0) {
    draw_level();
  }
  draw_faults();
  if (has_classes) {
    draw_classes();
  }
  draw_work();
  add({"run.max_cycles=300000", fmt::format("run.threads={}", between(0, 7) == 0 ? 2 : 1),
       fmt::format("clock_mhz={}", network_.one_of({"100", "100", "333", "1000"}))});
}

// Few networks have a hardware level, so chance alone would hardly find one.
void RandomChip::draw_rtl_mesh() {
  const unsigned width = between(2, 3);
  const unsigned height = between(1, 3);
  nodes_ = width * height;
  vcs_ = planes_ = 1;
  network_flags_ = set({fmt::format("seed={}", between(1, 1000)),
                        fmt::format("network={{router: hermes, size: {}x{}, buffer_flits: {}}}",
                                    width, height, 4U << between(0, 2))});
  if constexpr (NOCVP_HAS_RTL) {
    levels_.push_back(fmt::format("network={{level: hardware, hardware_nodes: {}}}",
                                  between(0, 1) == 0 ? "all" : fmt::format("0-{}", any_node())));
  }
}

// These are the example router and the recipes of docs/extending.md, with keys of their own.
void RandomChip::draw_own_components() {
  nodes_ = between(7, 12);
  vcs_ = planes_ = 1;
  network_flags_ =
      set({fmt::format("seed={}", between(1, 1000)),
           fmt::format("network={{router: age, topology: {}, size: {}x1, buffer_flits: {}}}",
                       network_.one_of({"mesh", "ring", "chordal_ring"}), nodes_, between(1, 6)),
           fmt::format("age.bypass={}", between(0, 1))});
}

void RandomChip::draw_level() {
  const unsigned kind = between(0, 9);
  if (kind == 0) {
    add({"network.level=interface"});
    links_can_fail_ = false;
  } else if (kind == 1) {
    add({"network.level=capacity",
         fmt::format("capacity={{switch: queue, queue_messages: {}, service_cycles: {}, "
                     "transmission_cycles: {}}}",
                     between(1, 8), between(0, 4), between(0, 2))});
  } else {
    add({kind < 6 ? network_.one_of(levels_) : levels_.size() > 2 ? levels_.back() : levels_[0]});
  }
}

std::string RandomChip::draw_lasting_faults() {
  return fmt::format(
      "[{{link: random, count: {}, one_way: {}, kind: dead}}, {{router: random, count: {}, kind: "
      "dead}}]",
      between(0, 3), between(0, 1), between(0, 3) == 0 ? 1 : 0);
}

void RandomChip::draw_faults() {
  const bool is_reliable = between(0, 2) == 0;
  if (is_reliable) {
    add({fmt::format("ni={{reliable: true, interleave: false, window_packets: {}}}",
                     between(1, 16))});
  }
  if (!links_can_fail_ || between(0, 1) == 0) {
    return;
  }
  const std::string time = fmt::format("cycle: {}", between(0, 1) * between(0, 1500));
  const std::string fault =
      network_.one_of({"link: random, kind: dead", "link: random, one_way: true, kind: dead",
                       "router: random, kind: dead", "link: random, kind: stuck_wire, wire: random",
                       "link: random, kind: noise, bit_error_rate: 0.003",
                       "link: random, until: 1600, kind: dead"});
  add({fmt::format("faults=[{{{}, {}}}]", time, fault),
       fmt::format("links={{protection: {}, bit_error_rate: {}, spare_wires: {}}}",
                   network_.can_retransmit() && between(0, 4) != 0 ? "retransmit" : "none",
                   network_.one_of({"0", "0", "1e-4", "0.01"}), between(0, 3) == 0 ? 1 : 0),
       "capacity.fail_stop_ratio=" + network_.one_of({"1e-12", "0.9"}),
       fmt::format("ni.retries={}", is_reliable ? between(0, 4) : 100)});
}

// A class may be answered in the next one. Only the queues of replies get a bound here, since a
// reply is never dropped.
void RandomChip::draw_classes() {
  const unsigned classes = between(1, 3);
  const unsigned own_vcs = vcs_ == 1 || between(0, 3) == 0 ? 0 : std::min(vcs_, 5U);
  if (own_vcs != 0) {
    add({fmt::format("network.vcs={}", classes * own_vcs)});
  }
  Words entries;
  bool is_reply = false;
  for (unsigned index = 0; index < classes; ++index) {
    std::string entry = fmt::format("name: c{}, priority: {}", index, between(0, 1));
    if (own_vcs != 0) {
      entry += fmt::format(", vcs: {}-{}", index * own_vcs, (index + 1) * own_vcs - 1);
    }
    if (between(0, 1) == 0) {
      entry += fmt::format(", plane: {}", index % planes_);
    }
    if (is_reply) {
      entry += fmt::format(", packet_flits: {}", between(3, 8));
      entry += ", queue_packets: " + network_.one_of({"0", "0", "1", "4"});
    } else {
      sending_classes_.push_back(fmt::format("c{}", index));
      entry += network_.one_of({"", "", ", queue: common", ", outstanding: 2", ", share: 0.2"});
    }
    is_reply = index + 1 < classes && between(0, 2) != 0;
    if (is_reply) {
      entry += fmt::format(", reply: c{}, service_cycles: {}", index + 1, between(0, 20));
    }
    entries.push_back("{" + entry + "}");
  }
  add({fmt::format("classes=[{}]", fmt::join(entries, ", ")), "ni.interleave=false"});
}

void RandomChip::draw_work() {
  const unsigned kind = between(0, 9);
  if (kind < 4) {
    draw_traffic();
  } else if (kind < 6) {
    draw_trace();
  } else if (kind < 8) {
    draw_tasks();
  } else {
    draw_firmware();
  }
}

// The window can be as short as one cycle.
void RandomChip::draw_traffic() {
  add({fmt::format(
           "traffic={{pattern: {}, rate: {}, packet_flits: {}, gaps: {}, lengths: {}}}",
           network_.one_of({"uniform", "uniform", "hotspot", "local", "neighbor", "tornado",
                            "transpose", "bitcomp", "stride", "random_permutation", "asymmetric"}),
           between(1, 20) * (between(0, 3) == 0 ? 0.05 : 0.005), between(3, 10),
           network_.one_of({"bernoulli", "exponential"}),
           network_.one_of({"fixed", "exponential"})),
       fmt::format("ni.queue_packets={}", network_.one_of({"0", "0", "0", "2", "40"})),
       fmt::format("run={{warmup_cycles: {}, cycles: {}, drain_cycles: 20000}}", between(0, 300),
                   between(0, 3) == 0 ? between(1, 4) : between(200, 2000))});
  draw_traffic_shape();
}

void RandomChip::draw_traffic_shape() {
  switch (between(0, 11)) {
    case 0:
      add({fmt::format("traffic={{gaps: bernoulli, burst_cycles: {}, idle_cycles: 40}}",
                       between(10, 60))});
      break;
    case 1: add({"traffic={lengths: fixed, packet_mix: {3: 4, 12: 1}}"}); break;
    case 2:
      add({fmt::format("traffic={{batch_packets: {}, batches: 2}}", between(1, 10)),
           fmt::format("traffic.outstanding={}", between(0, 2))});
      break;
    case 3: add({fmt::format("traffic.outstanding={}", between(1, 4))}); break;
    case 4: add({"traffic={pattern: hotspot, hotspot_weights: {0: 3, 1: 1}}"}); break;
    case 5:
      add({"traffic.pattern=table",
           "traffic.table=" + workspace_.write("flows.csv",
                                               "src,dst,packet_rate,on_cycle,off_cycle,period_"
                                               "cycles\n0,1,0.05,20,90,200\n1,0,0.02,100,700,\n")});
      break;
    default: break;
  }
}

void RandomChip::draw_trace() {
  std::string rows =
      sending_classes_.empty() ? "cycle,src,dst,flits\n" : "cycle,src,dst,flits,class\n";
  for (unsigned packets = between(1, 200); packets != 0; --packets) {
    const unsigned source = any_node();
    rows += fmt::format("{},{},{},{}", between(0, 2000), source,
                        (source + between(1, nodes_ - 1)) % nodes_, between(3, 16));
    rows += sending_classes_.empty() ? "\n" : "," + network_.one_of(sending_classes_) + "\n";
  }
  add({"traffic.trace=" + workspace_.write("trace.csv", rows)});
}

void RandomChip::draw_tasks() {
  const std::string kind =
      network_.one_of({"random_tasks", "graph", "distributor", "memory", "token"});
  add({"workload.kind=" + kind, fmt::format("workload.speeds={{{}: 2}}", any_node())});
  if (kind == "graph") {
    const std::string graph = fmt::format(
        "tasks:\n  a: {{node: {}, cycles: 20, sends: {{b: 64}}}}\n"
        "  b: {{node: {}, cycles: [10, 90], threads: 2, calls: {{c: {{chance: 0.5, bytes: 8}}}}}}\n"
        "  c: {{node: {}, cycles: 30}}\n",
        any_node(), any_node(), any_node());
    add({"workload.graph=" + workspace_.write("tasks.yaml", graph)});
  }
  add({kind == "graph" || kind == "random_tasks"
           ? fmt::format("workload.iterations={}", between(1, 5))
           : fmt::format("workload={{tasks: {}, gap_cycles: {}}}", between(1, 40),
                         between(5, 99))});
  if (between(0, 3) == 0) {
    add({"traffic.rate=0.02"});
  }
}

// The PEs are the first few nodes, and the others may send traffic.
void RandomChip::draw_firmware() {
  const bool is_mips = between(0, 3) == 0;
  const unsigned last_pe = std::min(between(1, 4), nodes_ - 1);
  const bool has_tiles = between(0, 1) == 0;
  std::string program = has_tiles && between(0, 3) != 0 ? "shared_bytes" : "relay";
  if (program == "relay" && between(0, 2) == 0) {
    program = "plic_console";
    add({"pe.console_input=" +
         workspace_.write("keys.txt", std::string(between(0, 20), 'k') + ".")});
  }
  const bool is_wide = !is_mips && between(0, 2) == 0;
  const std::string variant = is_wide ? "rv64imafdc/" : "";
  add({fmt::format("pe={{firmware: {{0-{}: {}}}, isa: {}, sync: {}, memory_kib: 64}}", last_pe,
                   firmware((is_mips ? "mips1/" : variant) + program), is_mips ? "mips1" : "auto",
                   network_.one_of({"exact", "exact", "lockstep"}))});
  if (has_tiles) {
    draw_tiles(last_pe);
  }
  if (!is_mips && !is_wide && between(0, 2) == 0) {
    add({fmt::format("pe={{isa: slow_boot, boot_cycles: {}, devices: {{accumulator: all}}}}",
                     between(0, 500))});
  }
  if (between(0, 2) == 0) {
    draw_traffic();
  }
}

// The memory at 0xa0000000 is a window, lies beside a PE, or has one or two tiles of its own.
void RandomChip::draw_tiles(unsigned last_pe) {
  std::string tiles =
      fmt::format("0-{}: {{dcache: {{kib: {}, line_bytes: 16, ", last_pe, between(0, 1));
  tiles += "policy: " + network_.one_of({"write_back", "write_through"}) + "}}";
  tiles += fmt::format(", 0: {{clock_mhz: {}}}", between(80, 900));
  std::string memory =
      fmt::format("base: 0xa0000000, interleave_bytes: 16, cached: {}", between(0, 1));
  memory += ", timing: " + network_.one_of({"fixed", "ddr4_2400"});
  const unsigned kind = between(0, last_pe + 1 < nodes_ ? 3 : 1);
  if (kind == 0) {
    tiles += ", 1: {window: {base: 0xa0000000, kib: 4, offset: 0xa000}}";
  } else if (kind == 1) {
    tiles += ", 1: {memory: {" + memory + "}}";
  } else {
    tiles += fmt::format(", {}-{}: {{kind: memory, {}}}", std::max(last_pe + 1, nodes_ + 1 - kind),
                         nodes_ - 1, memory);
  }
  add({"tiles={" + tiles + "}"});
}

}  // namespace nocvp::test
