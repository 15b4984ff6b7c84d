// The header that a user's own program includes. docs/api.md lists the classes that are public.
#pragma once

#include "hw/allocator/allocator.h"
#include "hw/bridge/tlm_bridges.h"
#include "hw/pe/bus_device.h"
#include "hw/pe/ram.h"
#include "hw/router/router.h"
#include "hw/routing/grid_steps.h"
#include "hw/rtl/router_pins.h"
#include "hw/tlm/register_target.h"
#include "platform/chip/properties.h"
#include "platform/cli/command_line.h"
#include "platform/io/errors.h"
#include "platform/model/topology/topologies.h"
#include "platform/model/traffic/traffic_pattern.h"
#include "platform/model/workload/workload_registry.h"
#include "platform/plan/load_config.h"
#include "platform/run/platform.h"

// The CMake target nocvp::nocvp defines this macro, since a user's program does not lie beside
// nocvp's firmware and could not find it otherwise.
#ifdef NOCVP_FIRMWARE_DIR
namespace nocvp {
inline const bool kKnowsItsFirmware = !(own_firmware_folder() = NOCVP_FIRMWARE_DIR).empty();
}  // namespace nocvp
#endif
