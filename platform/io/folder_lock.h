#pragma once

#include <filesystem>
#include <memory>

namespace nocvp {

// Keeps other processes from writing results into a folder. All locks of one process on a folder
// are one, which ends with the last of them or with the process. A child process does not hold it.
class FolderLock {
 public:
  // One that holds nothing.
  FolderLock() = default;

  // Throws an InputError if another process holds the lock. It holds nothing if the folder is
  // missing or read-only, or if the file system has no locks.
  explicit FolderLock(const std::filesystem::path& folder);

 private:
  struct File;

  std::shared_ptr<File> file_;
};

}  // namespace nocvp
