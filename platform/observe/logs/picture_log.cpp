#include "platform/observe/logs/picture_log.h"

#include <algorithm>
#include <cmath>

#include "platform/input/frames/ethernet.h"
#include "sw/tasks/mpeg/frame_layout.h"

namespace nocvp {

void PictureLog::put(NodeId /*node*/, Cycle /*departure*/, const Frame& frame) {
  constexpr unsigned kLongestSide = 4095;
  if (frame.size() != unsigned{FRAME_BLOCKS_AT} + BLOCK_PIXELS ||
      field_of(frame, FRAME_TYPE_AT, 2) != FRAME_TYPE_PIXELS) {
    return;
  }
  const unsigned width = field_of(frame, FRAME_WIDTH_AT, 2);
  const unsigned height = field_of(frame, FRAME_HEIGHT_AT, 2);
  if (blocks_.empty() && width <= kLongestSide && height <= kLongestSide) {
    width_ = width;
    height_ = height;
    blocks_.resize(std::size_t{(width + 15) / 16} * ((height + 15) / 16) * BLOCKS_IN_MACROBLOCK);
    for (std::size_t index = 0; index < blocks_.size(); ++index) {
      blocks_[index].fill(index % BLOCKS_IN_MACROBLOCK < LUMINANCE_BLOCKS ? 0 : 128);
    }
  }
  const std::uint32_t number = field_of(frame, FRAME_BLOCK_AT, 4);
  if (width == width_ && height == height_ && number < blocks_.size()) {
    std::copy(frame.begin() + FRAME_BLOCKS_AT, frame.end(), blocks_[number].begin());
  }
}

std::array<std::uint8_t, 3> PictureLog::samples_at(unsigned x, unsigned y) const {
  const std::size_t macroblock = y / 16 * ((width_ + 15) / 16) + x / 16;
  const Block* const blocks = &blocks_[macroblock * BLOCKS_IN_MACROBLOCK];
  const unsigned halved = y / 2 % 8 * 8 + x / 2 % 8;
  return {blocks[y / 8 % 2 * 2 + x / 8 % 2][y % 8 * 8 + x % 8], blocks[LUMINANCE_BLOCKS][halved],
          blocks[LUMINANCE_BLOCKS + 1][halved]};
}

void PictureLog::finish(Cycle /*end*/) {
  if (!has_picture()) {
    return;
  }
  OutputFile grey = folder_.create("picture.pgm");
  OutputFile colour = folder_.create("picture.ppm");
  grey << fmt::format("P5\n{} {}\n255\n", width_, height_);
  colour << fmt::format("P6\n{} {}\n255\n", width_, height_);
  for (unsigned pixel = 0; pixel < width_ * height_; ++pixel) {
    const auto [luminance, blue, red] = samples_at(pixel % width_, pixel / width_);
    grey << static_cast<char>(luminance);
    // Convert from YCbCr to RGB, by ITU-R BT.601.
    const double light = 1.164 * (luminance - 16);
    for (const double value :
         {light + 1.596 * (red - 128), light - 0.392 * (blue - 128) - 0.813 * (red - 128),
          light + 2.017 * (blue - 128)}) {
      colour << static_cast<char>(std::lround(std::clamp(value, 0.0, 255.0)));
    }
  }
  grey.close();
  colour.close();
}

}  // namespace nocvp
