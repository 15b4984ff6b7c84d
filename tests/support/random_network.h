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
  [[nodiscard]] bool can_retransmit() const { return can_retransmit_; }

  // Rows of a trace with far more than the network can carry, all within so many cycles.
  std::string burst(unsigned cycles);
  // Flags for a dead link, a noisy one and perhaps a dead router.
  Words faults();

 private:
  void add(const std::string& keys) { flags_ = flags_ + set({"network={" + keys + "}"}); }
  void draw_topology();
  std::string graph();
  void draw_router();

  Workspace& workspace_;
  Words flags_;
  Words routings_{"auto", "auto", "up_down", "shortest_path"};
  unsigned nodes_ = 0;
  bool can_retransmit_ = true;
};

}  // namespace nocvp::test
