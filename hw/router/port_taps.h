#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "hw/kernel/fabric.h"
#include "hw/kernel/signals.h"

namespace nocvp {

// The waveform signals of one port of a router: what last came in and went out, and when.
class PortTaps {
 public:
  static void declare(const std::string& port, const FlitFormat& format,
                      std::vector<Signal>& signals);

  void flit_arrived(const Fabric& fabric, Flit flit) { in_.record(fabric, flit); }
  void flit_left(const Fabric& fabric, Flit flit) { out_.record(fabric, flit); }
  void credit_arrived(Cycle now, VcId vc) { credit_in_.record(now, vc); }
  void credit_left(Cycle now, VcId vc) { credit_out_.record(now, vc); }

  // Writes the signals' values, and returns the pointer past the last one.
  std::uint64_t* sample(const Fabric& fabric, Cycle now, std::uint64_t* values) const;

 private:
  struct FlitTap {
    void record(const Fabric& fabric, Flit passing);
    std::uint64_t* sample(const Fabric& fabric, Cycle now, std::uint64_t* values) const;

    Cycle cycle = kNever;
    Flit flit;
    PacketId packet{};
    FlitBits bits{};
  };

  struct CreditTap {
    void record(Cycle now, VcId vc);

    Cycle cycle = kNever;
    std::uint64_t vcs = 0;
  };

  FlitTap in_;
  FlitTap out_;
  CreditTap credit_in_;
  CreditTap credit_out_;
};

}  // namespace nocvp
