#pragma once

#include <cstdint>

namespace nocvp {

enum class PacketSwitch : std::uint8_t { kRouter, kQueue };

struct CapacityParameters {
  PacketSwitch kind = PacketSwitch::kRouter;
  double fail_stop_ratio = 1e-12;
  unsigned queue_messages = 5;
  double service_cycles = 5;
  double transmission_cycles = 1;
};

}  // namespace nocvp
