#pragma once

namespace nocvp {

// The energy of each event and the leakage of each part, for 32-bit flits, buffers of 8 flits and
// links of 1 mm. docs/energy.md has the sources.
struct EnergyTable {
  double buffer_write_pj = 1.03;
  double buffer_read_pj = 0.826;
  double crossbar_pj = 0.221;
  double arbiter_pj = 0.05;
  double link_pj = 1.5616;
  double retransmission_pj = 2.3876;
  double instruction_pj = 70;
  double buffer_leakage_mw = 2.3;
  double router_leakage_mw = 0.979;
  double link_leakage_mw = 0.01536;
  double pe_leakage_mw = 0;
};

}  // namespace nocvp
