#pragma once

#include <filesystem>
#include <string>

#include "hw/noc/ids.h"

namespace nocvp {

struct ReportOptions {
  std::string title;  // if empty, the sweep's own title or the folder's name is used
  Cycle playback_from{};
};

// Returns false if this build lacks D3, the plotting library.
bool can_write_reports();

// Writes report.html into the folder of a run or a sweep, and returns its path.
std::filesystem::path write_report(const std::filesystem::path& folder,
                                   const ReportOptions& options);

}  // namespace nocvp
