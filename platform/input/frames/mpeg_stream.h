#pragma once

#include <filesystem>
#include <vector>

#include "hw/vni/frames.h"

namespace nocvp {

// Cuts the first picture of an MPEG-1 video stream into frames of `blocks_per_frame` blocks for the
// MPEG pipeline. It finds where each block ends, and leaves the bits as they are.
std::vector<Frame> cut_mpeg_picture(const std::filesystem::path& path, unsigned blocks_per_frame);

}  // namespace nocvp
