#pragma once

#include <cstdint>

#include "hw/memory/address_range.h"

namespace nocvp {

// A subset of QEMU's RISC-V `virt` board, and our own devices.
inline constexpr AddressRange kFinisherRange{0x0010'0000, 0x1000};
inline constexpr AddressRange kClintRange{0x0200'0000, 0x1'0000};
inline constexpr AddressRange kPlicRange{0x0c00'0000, 0x400'0000};
inline constexpr AddressRange kUartRange{0x1000'0000, 0x100};
inline constexpr AddressRange kNiRange{0x4000'0000, 0x1000};
inline constexpr AddressRange kVniRange{0x4001'0000, 0x1'0000};
inline constexpr AddressRange kTaskMonitorRange{0x4002'0000, 0x1000};
inline constexpr AddressRange kCacheControlRange{0x4003'0000, 0x1000};
inline constexpr AddressRange kDmaRange{0x4004'0000, 0x1000};
inline constexpr AddressRange kRepositoryRange{0x5000'0000, 0x1000'0000};
inline constexpr AddressRange kUserDeviceRange{0x6000'0000, 0x1000'0000};
inline constexpr std::uint32_t kRamBase = 0x8000'0000;
inline constexpr std::uint32_t kMaxRamBytes = 256U << 20;

inline constexpr std::uint32_t kMtimeOffset = 0xbff8;

// The PLIC's sources. Ours have numbers that the `virt` board leaves free, except that users'
// devices go on into those of its PCIe.
inline constexpr unsigned kUartSource = 10;
inline constexpr unsigned kNiSource = 12;
inline constexpr unsigned kVniSource = 13;
inline constexpr unsigned kDmaSource = 14;
inline constexpr unsigned kSharedSource = 15;  // of Tile::interrupt()
inline constexpr unsigned kFirstDeviceSource = 16;
inline constexpr unsigned kPlicSources = 96;

}  // namespace nocvp
