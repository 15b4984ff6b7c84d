#include "platform/io/folder_lock.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <map>
#include <optional>
#include <tuple>

#include "platform/io/errors.h"
#include "platform/io/standard_descriptors.h"

namespace nocvp {
namespace {

[[noreturn]] void refuse_busy_folder(const std::filesystem::path& folder) {
  throw InputError(folder.string(),
                   "another command is writing here; wait for it, or choose another folder");
}

// Another user's file can be tested for a lock, though it cannot be locked.
bool is_locked_by_another(const std::filesystem::path& file) {
  const int descriptor = open(file.c_str(), O_RDONLY | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK);
  if (descriptor < 0) {
    return false;
  }
  struct flock wanted {};
  wanted.l_type = F_WRLCK;
  const bool is_locked = fcntl(descriptor, F_GETLK, &wanted) == 0 && wanted.l_type != F_UNLCK;
  close(descriptor);
  return is_locked;
}

bool is_still_named(int descriptor, const std::filesystem::path& file) {
  struct stat opened {};
  struct stat named {};
  return fstat(descriptor, &opened) == 0 && lstat(file.c_str(), &named) == 0 &&
         opened.st_dev == named.st_dev && opened.st_ino == named.st_ino;
}

// Opens and locks the file, and returns the descriptor that holds the lock. An fcntl lock also
// holds between machines that share a file system.
std::optional<int> open_locked(const std::filesystem::path& file,
                               const std::filesystem::path& folder) {
  while (true) {
    const int descriptor = open(file.c_str(), O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0666);
    if (descriptor < 0) {
      if (is_locked_by_another(file)) {
        refuse_busy_folder(folder);
      }
      return std::nullopt;
    }
    if (lockf(descriptor, F_TLOCK, 0) != 0 && (errno == EAGAIN || errno == EACCES)) {
      close(descriptor);
      refuse_busy_folder(folder);
    }
    // The last holder may have removed the file since it was opened here.
    if (is_still_named(descriptor, file)) {
      return descriptor;
    }
    close(descriptor);
  }
}

}  // namespace

struct FolderLock::File {
  File(std::filesystem::path given, int locked) : path(std::move(given)), descriptor(locked) {}
  File(const File&) = delete;
  File& operator=(const File&) = delete;
  ~File() {
    if (getpid() == holder && is_still_named(descriptor, path)) {
      unlink(path.c_str());
    }
    close(descriptor);
  }

  std::filesystem::path path;
  int descriptor;
  pid_t holder = getpid();
};

FolderLock::FolderLock(const std::filesystem::path& folder) {
  // A process opens each file only once, since closing any descriptor of a file unlocks it.
  static std::map<std::tuple<pid_t, dev_t, ino_t>, std::weak_ptr<File>> held;
  struct stat status {};
  if (stat(folder.c_str(), &status) != 0 || !S_ISDIR(status.st_mode)) {
    return;
  }
  std::weak_ptr<File>& known = held[{getpid(), status.st_dev, status.st_ino}];
  file_ = known.lock();
  if (file_) {
    return;
  }
  reserve_standard_descriptors();
  const std::filesystem::path path = std::filesystem::absolute(folder) / ".nocvp-lock";
  if (const std::optional<int> descriptor = open_locked(path, folder)) {
    known = file_ = std::make_shared<File>(path, *descriptor);
  }
}

}  // namespace nocvp
