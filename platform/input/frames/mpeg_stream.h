#pragma once

#include <filesystem>
#include <vector>

#include "hw/vni/frames.h"

namespace nocvp {

// The first picture of an MPEG-1 video stream, as frames of so many blocks for the MPEG pipeline.
// It finds where each block ends, and leaves their bits as they are.
std::vector<Frame> cut_mpeg_picture(const std::filesystem::path& path, unsigned blocks_per_frame);

}  // namespace nocvp
