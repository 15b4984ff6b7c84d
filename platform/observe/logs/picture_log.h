#pragma once

#include <array>
#include <vector>

#include "hw/vni/frames.h"
#include "platform/io/output_folder.h"
#include "platform/observe/logs/recorder.h"

namespace nocvp {

// Puts together the picture whose pixels the MPEG pipeline sends, if it does. It writes picture.ppm
// in colour, and picture.pgm with the luminance as it was decoded. A block that never came is
// black.
class PictureLog final : public Recorder, public FrameSink {
 public:
  explicit PictureLog(const OutputFolder& folder) : folder_(folder) {}

  void put(NodeId node, Cycle departure, const Frame& frame) override;
  void finish(Cycle end) override;

  [[nodiscard]] bool has_picture() const { return !blocks_.empty(); }

 private:
  using Block = std::array<std::uint8_t, 64>;

  // Returns a pixel's luminance, blue difference and red difference (Y, Cb, Cr).
  [[nodiscard]] std::array<std::uint8_t, 3> samples_at(unsigned x, unsigned y) const;

  const OutputFolder& folder_;
  unsigned width_ = 0;
  unsigned height_ = 0;
  std::vector<Block> blocks_;  // in the order of the stream
};

}  // namespace nocvp
