#pragma once

#include <cstdint>

#include "hw/noc/ids.h"

namespace nocvp {

inline constexpr unsigned kMaxSpareWires = 64;
inline constexpr unsigned kMaxLinkCycles = 1024;

enum class Protection : std::uint8_t { kRetransmit, kNone };
enum class Crc : std::uint8_t { k8, k16, k32 };

// The parameters of the links between routers.
struct LinkParameters {
  unsigned latency_cycles = 1;
  double bit_error_rate = 0;
  Protection protection = Protection::kRetransmit;
  Crc crc = Crc::k16;
  unsigned spare_wires = 0;
  bool half_width = false;
  unsigned test_errors = 0;  // 0 stands for a quarter of fail_stop_errors, or 8 if that is 0
  unsigned fail_stop_errors = 32;
  unsigned fail_stop_window_cycles = 256;
  unsigned reroute_cycles = 64;

  [[nodiscard]] unsigned errors_before_test() const {
    constexpr unsigned kWithoutFailStop = 8;
    const unsigned quarter = fail_stop_errors == 0 ? kWithoutFailStop : (fail_stop_errors + 3) / 4;
    return test_errors != 0 ? test_errors : quarter;
  }
};

enum class FaultKind : std::uint8_t { kDead, kStuckWire, kNoise };

// What is wrong with the wires of one direction of a link, and when.
struct WireFault {
  FaultKind kind = FaultKind::kDead;
  CycleRange cycles;
  unsigned wire = 0;  // the wire that is stuck
  bool value = false;
  double bit_error_rate = 0;
};

// What one direction of a link has been through. A transfer is one flit on the wires, once.
struct LinkHealth {
  void add_counts(const LinkHealth& other) {
    transfers += other.transfers;
    faulty_transfers += other.faulty_transfers;
    missed_errors += other.missed_errors;
    faulty_feedback += other.faulty_feedback;
    retransmissions += other.retransmissions;
    dropped_flits += other.dropped_flits;
    wire_tests += other.wire_tests;
    spares_used += other.spares_used;
  }

  unsigned wires = 0;  // the wires that a transfer uses
  std::uint64_t transfers = 0;
  std::uint64_t faulty_transfers = 0;  // transfers whose error the CRC caught
  std::uint64_t missed_errors = 0;     // transfers that were hit and passed on
  std::uint64_t faulty_feedback = 0;   // transfers of acknowledgement and credits that were hit
  std::uint64_t retransmissions = 0;
  std::uint64_t dropped_flits = 0;
  std::uint64_t wire_tests = 0;
  unsigned spares_used = 0;
  bool half_width = false;
  Cycle stopped = kNever;
};

}  // namespace nocvp
