#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "platform/config/values.h"

namespace nocvp {

// A list of words. A single text is split at its blanks.
Value argument_list(std::vector<std::string>& field);
// A file, null, or kStandardInput.
Value console_source(std::filesystem::path& field);
Value folder_or_null(std::filesystem::path& field);

}  // namespace nocvp
