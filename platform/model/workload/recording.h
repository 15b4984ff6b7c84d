#pragma once

#include <filesystem>
#include <optional>
#include <vector>

#include "hw/noc/packet.h"

namespace nocvp {

// A row of recording.csv. One with no flits stands for the end of its source's work.
struct RecordedPacket : PacketRequest {
  Cycle sent{};                        // its tail left the source
  Cycle arrived{};                     // kNever if it did not
  std::optional<std::uint64_t> after;  // the row of the last packet that its source had got
};

using Recording = std::vector<RecordedPacket>;

// The file must have passed survey_trace(). Throws an InputError if it is no recording.
Recording read_recording(const std::filesystem::path& file, unsigned nodes);

}  // namespace nocvp
