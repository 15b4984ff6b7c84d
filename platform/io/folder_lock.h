#pragma once

#include <filesystem>
#include <memory>

namespace nocvp {

// Keeps other processes from writing results into a folder. All of a process's FolderLocks on one
// folder share one lock, which is released with the last of them or when the process ends. A child
// process does not hold it.
class FolderLock {
 public:
  // Makes a lock that holds no folder.
  FolderLock() = default;

  // Locks the folder, or throws an InputError if another process holds the lock. Nothing is locked
  // if the folder is missing or read-only, or if the file system has no locks.
  explicit FolderLock(const std::filesystem::path& folder);

 private:
  struct File;

  std::shared_ptr<File> file_;
};

}  // namespace nocvp
