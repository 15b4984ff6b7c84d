#pragma once

#include <filesystem>
#include <optional>
#include <vector>

#include "hw/noc/packet.h"

namespace nocvp {

// A row of recording.csv. One with no flits stands for the end of its source's work.
struct RecordedPacket : PacketRequest {
  Cycle sent{};                        // when the packet's tail left the source
  Cycle arrived{};                     // kNever if the packet did not arrive
  std::optional<std::uint64_t> after;  // the row of the last packet that the source had received
};

using Recording = std::vector<RecordedPacket>;

// Reads a recording.csv that has passed survey_trace(). Throws an InputError if the file is no
// recording.
Recording read_recording(const std::filesystem::path& file, unsigned nodes);

}  // namespace nocvp
