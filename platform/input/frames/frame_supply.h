#pragma once

#include <memory>
#include <string>
#include <vector>

#include "hw/vni/frames.h"
#include "platform/config/config.h"

namespace nocvp {

inline constexpr int kEthernetLinkType = 1;

// The Ethernet frames that a chip receives outside a co-simulation. They come from a capture file,
// an MPEG picture or the built-in generator.
class FrameSupply {
 public:
  // Reads and checks all input files, and appends any warnings to `warnings`.
  FrameSupply(const Config& config, std::vector<std::string>& warnings);

  // Makes the frame source for one VNI; all VNIs get the same frames. The supply must outlive the
  // source.
  [[nodiscard]] std::unique_ptr<FrameSource> make_source() const;
  [[nodiscard]] int link_type() const { return link_type_; }

 private:
  [[nodiscard]] Frame generated(std::uint64_t number) const;

  VniConfig config_;
  std::uint64_t seed_;
  double clock_mhz_;
  int link_type_ = kEthernetLinkType;
  std::uint64_t frames_ = 0;
  std::vector<Frame> picture_;
};

}  // namespace nocvp
