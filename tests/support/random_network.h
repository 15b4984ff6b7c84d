#pragma once

#include "tests/support/dice.h"
#include "tests/support/workspace.h"

namespace nocvp::test {

// A topology, a router and a routing drawn from a seed. They need not suit each other.
class RandomNetwork : public Dice {
 public:
  RandomNetwork(Workspace& workspace, unsigned seed);

  [[nodiscard]] const Words& flags() const { return flags_; }
  [[nodiscard]] unsigned nodes() const { return nodes_; }
  [[nodiscard]] unsigned vcs() const { return vcs_; }
  [[nodiscard]] unsigned planes() const { return planes_; }
  [[nodiscard]] bool needs_flit_level() const { return needs_flit_level_; }
  [[nodiscard]] bool can_retransmit() const { return can_retransmit_; }

  // Rows of a trace with far more than the network can carry, all within so many cycles.
  std::string burst(unsigned cycles);
  // Flags for a dead link, a noisy one and perhaps a dead router.
  Words faults();

 private:
  void add(const std::string& keys) { flags_ = flags_ + set({"network={" + keys + "}"}); }
  void draw_topology();
  void draw_lattice();
  void draw_stages();
  void draw_dragonfly();
  std::string graph();
  void draw_routing();
  void draw_router();
  void draw_vc_router_options();

  Workspace& workspace_;
  Words flags_;
  Words routings_{"auto", "auto", "up_down", "shortest_path"};
  Words varying_routings_;  // those that draw numbers or read congestion
  unsigned nodes_ = 0;
  unsigned vcs_ = 1;
  unsigned planes_ = 1;
  bool can_retransmit_ = true;
  bool needs_flit_level_ = false;
  bool has_five_ports_ = false;
};

}  // namespace nocvp::test
