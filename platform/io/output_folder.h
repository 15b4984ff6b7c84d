#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "platform/io/output_file.h"

namespace nocvp {

// The folder of a run's results. It lists each file that a run writes in `.nocvp-files`, so that
// the next run can remove those and no others.
class OutputFolder {
 public:
  // Makes the folder and removes the last run's results. Refuses, before it touches anything, if
  // one of `inputs` could be overwritten.
  OutputFolder(std::filesystem::path path, const std::vector<std::filesystem::path>& inputs);

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  [[nodiscard]] OutputFile create(const std::string& name) const;

 private:
  [[nodiscard]] std::vector<std::string> earlier_results() const;

  std::filesystem::path path_;
};

}  // namespace nocvp
