#pragma once

#include "tests/support/random_network.h"

namespace nocvp::test {

// A network, a level, faults, classes, reliability and something to do, all drawn from a seed.
// nocvp may refuse the combination. Each new feature adds its own draw here.
class RandomChip {
 public:
  RandomChip(Workspace& workspace, unsigned seed);

  // The flags of the network alone, at flit level; and those of the whole chip.
  [[nodiscard]] const Words& network_flags() const { return network_flags_; }
  [[nodiscard]] const Words& flags() const { return flags_; }
  // The network at each level that it may have, as a value for --set.
  [[nodiscard]] const Words& levels() const { return levels_; }
  RandomNetwork& network() { return network_; }
  [[nodiscard]] unsigned nodes() const { return nodes_; }

  // A value for `faults`. Lasting ones are dead links and routers, from cycle 0.
  std::string draw_lasting_faults();

 private:
  void draw_rtl_mesh();
  void draw_own_components();
  void draw_level();
  void draw_faults();
  void draw_classes();
  void draw_work();
  void draw_traffic();
  void draw_traffic_shape();
  void draw_trace();
  void draw_tasks();
  void draw_firmware();
  void draw_tiles(unsigned last_pe);
  void add(const Words& assignments) { flags_ = flags_ + set(assignments); }
  unsigned between(unsigned least, unsigned most) { return network_.between(least, most); }
  unsigned any_node() { return between(1, nodes_) - 1; }

  Workspace& workspace_;
  RandomNetwork network_;
  unsigned nodes_;
  unsigned vcs_;
  unsigned planes_;
  Words sending_classes_;  // the classes that are no replies
  Words network_flags_;
  Words flags_;
  Words levels_{"network.level=flit", "network.level=capacity"};
  bool links_can_fail_ = true;
};

}  // namespace nocvp::test
