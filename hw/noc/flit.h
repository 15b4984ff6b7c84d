#pragma once

#include <cstdint>

#include "hw/noc/ids.h"
#include "hw/util/bits.h"

namespace nocvp {

inline constexpr unsigned kMaxNodes = 65536;
inline constexpr unsigned kMaxVcs = 16;
inline constexpr unsigned kMaxBufferFlits = 1024;
inline constexpr unsigned kMaxPacketFlits = 65535;
inline constexpr unsigned kMaxFlitBits = 1024;

// Where a packet's record lies in the PacketTable while the packet is in the network.
enum class PacketSlot : std::uint32_t {};

// What crosses a link in one cycle. It fits two machine registers, so pass it by value.
class Flit {
 public:
  static constexpr unsigned kSlotBits = 26;

  Flit() = default;
  Flit(PacketSlot packet, unsigned index, bool tail, NodeId destination, VcId vc)
      : control_(std::uint64_t{raw(vc)} | (tail ? kTail : 0) |
                 (std::uint64_t{raw(packet)} << kSlotShift) |
                 (std::uint64_t{raw(destination)} << kDestinationShift) |
                 (std::uint64_t{index} << kIndexShift)) {}

  [[nodiscard]] PacketSlot packet() const {
    return PacketSlot{static_cast<std::uint32_t>(control_) >> kSlotShift};
  }
  [[nodiscard]] unsigned index() const { return static_cast<unsigned>(control_ >> kIndexShift); }
  [[nodiscard]] bool is_head() const { return index() == 0; }
  [[nodiscard]] bool is_tail() const { return (control_ & kTail) != 0; }
  [[nodiscard]] NodeId destination() const {
    return NodeId{static_cast<std::uint16_t>(control_ >> kDestinationShift)};
  }
  [[nodiscard]] VcId vc() const { return static_cast<VcId>(control_ & kVcMask); }
  void set_vc(VcId vc) { control_ = (control_ & ~kVcMask) | raw(vc); }

  // A link that stops ends each worm that it has cut with a filler: a tail that no source sent.
  [[nodiscard]] bool is_filler() const { return (control_ & kFiller) != 0; }
  [[nodiscard]] Flit filler_tail() const {
    Flit filler(packet(), index() + 1, true, destination(), vc());
    filler.control_ |= kFiller;
    return filler;
  }

  // Returns the low 64 payload bits. PacketTable holds the rest of a wider flit.
  [[nodiscard]] std::uint64_t payload() const { return payload_; }
  void set_payload(std::uint64_t payload) { payload_ = payload; }

 private:
  static constexpr std::uint64_t kVcMask = kMaxVcs - 1;
  static constexpr std::uint64_t kTail = kMaxVcs;
  static constexpr std::uint64_t kFiller = 2 * kTail;
  static constexpr unsigned kSlotShift = 32 - kSlotBits;
  static constexpr unsigned kDestinationShift = 32;
  static constexpr unsigned kIndexShift = 48;

  std::uint64_t control_ = 0;
  std::uint64_t payload_ = 0;
};

// How a packet lies in its flits.
enum class Framing : std::uint8_t {
  kWorm,       // all flits follow the head, and all carry payload
  kSizedWorm,  // a worm that begins with a destination flit and a size flit
  kLoneFlits,  // each flit finds its own way, and nothing can hold it back
};

// What both ends of a link must agree on.
struct FlitFormat {
  unsigned vcs = 2;
  unsigned buffer_flits = 8;  // the depth of each VC's buffer
  unsigned flit_bits = 32;    // a multiple of 8
  Framing framing = Framing::kWorm;
  unsigned row_nodes = 1;     // a sized worm's destination is x << 8 | y in rows of this length
  unsigned shared_flits = 0;  // those of buffer_flits that all VCs of a port share

  // Returns the slots of all VCs of one port.
  [[nodiscard]] unsigned port_flits() const {
    return vcs * (buffer_flits - shared_flits) + shared_flits;
  }
  // Returns whether a VC of a port has no slot left. `flits_in` gives the flits in each of its VCs.
  template <class FlitsIn>
  [[nodiscard]] bool is_full(VcId vc, FlitsIn flits_in) const {
    const unsigned own_flits = buffer_flits - shared_flits;
    unsigned in_shared_slots = 0;
    for (const VcId other : members<VcId>(low_bits(vcs))) {
      in_shared_slots += flits_in(other) > own_flits ? flits_in(other) - own_flits : 0;
    }
    return flits_in(vc) >= own_flits && in_shared_slots >= shared_flits;
  }
  [[nodiscard]] unsigned flit_bytes() const { return flit_bits / 8; }
  // Returns the number of flits in front of the payload.
  [[nodiscard]] unsigned envelope_flits() const { return framing == Framing::kSizedWorm ? 2 : 0; }
  [[nodiscard]] unsigned least_flits() const { return envelope_flits() + 1; }
  // Routers lay out their VCs in a power of two of places for each port.
  [[nodiscard]] unsigned vc_stride() const { return vcs <= 1 ? 1 : 1U << bits_for(vcs - 1); }
};

}  // namespace nocvp
