#pragma once

#include <filesystem>
#include <string>

#include "hw/noc/ids.h"

namespace nocvp {

struct ReportOptions {
  std::string title;  // empty for a sweep's own, or the folder's name
  Cycle playback_from{};
};

// False if this build lacks the plotting library.
bool can_write_reports();

// Writes report.html into the folder of a run or a sweep, and returns its path.
std::filesystem::path write_report(const std::filesystem::path& folder,
                                   const ReportOptions& options);

}  // namespace nocvp
