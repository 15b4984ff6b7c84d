#pragma once

#include <sys/types.h>

#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <utility>

#include "hw/host/host_system.h"

namespace nocvp {

// The one folder whose regular files firmware may reach. A name is walked part by part from the
// folder's descriptor, with no link followed, so that nothing outside can be reached even while
// another process changes the folder.
class HostFolder {
 public:
  using FileId = std::pair<dev_t, ino_t>;

  struct Outcome {
    int error = 0;  // the host's errno
    // Why this class refused, as words for the user; null if it did not.
    const char* refusal = nullptr;
    std::shared_ptr<HostFile> file{};
    FileId id{};
  };

  // Firmware cannot enter the folder of the `results`, which may be empty.
  HostFolder(std::filesystem::path path, const std::filesystem::path& results);

  Outcome open(const std::string& name, FileMode mode);
  [[nodiscard]] Outcome remove(const std::string& name) const;
  [[nodiscard]] Outcome rename(const std::string& from, const std::string& to) const;

 private:
  struct Place;

  // Finds the folder that holds the name's last part, which must be a regular file or nothing.
  [[nodiscard]] Place find(const std::string& name) const;
  [[nodiscard]] Outcome enter(const std::string& part, Place& place) const;

  std::filesystem::path path_;
  std::optional<FileId> results_;
  // All PEs that have a file open in one way share a descriptor, since there can be more PEs than
  // descriptors.
  std::map<std::pair<FileId, int>, std::weak_ptr<HostFile>> open_files_;
};

}  // namespace nocvp
