#include "platform/host/host_folder.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <vector>

#include "platform/io/text.h"

namespace nocvp {
namespace {

constexpr std::size_t kMostHostFiles = 512;

constexpr const char* kLeavesFolder = "it leads out of the folder that pe.host_files names";
constexpr const char* kPassesLink = "a symbolic link is not followed within pe.host_files";
constexpr const char* kIsIrregular = "it is no regular file";

}  // namespace

class OwnedDescriptor {
 public:
  explicit OwnedDescriptor(int number) : number_(number) {}
  OwnedDescriptor(OwnedDescriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  ~OwnedDescriptor() {
    if (number_ >= 0) {
      close(number_);
    }
  }

  [[nodiscard]] int number() const { return number_; }

 private:
  int number_;
};

namespace {

// The kernel keeps no position for it, so a copy of the process can read it too.
class RegularFile final : public HostFile {
 public:
  explicit RegularFile(OwnedDescriptor descriptor) : descriptor_(std::move(descriptor)) {}

  std::int64_t read(std::uint64_t position, char* data, std::size_t bytes) override {
    return or_error(pread(descriptor_.number(), data, bytes, static_cast<off_t>(position)));
  }
  std::int64_t write(std::uint64_t position, std::string_view data) override {
    return or_error(
        pwrite(descriptor_.number(), data.data(), data.size(), static_cast<off_t>(position)));
  }
  [[nodiscard]] std::int64_t length() const override {
    struct stat status {};
    return fstat(descriptor_.number(), &status) == 0 ? status.st_size : -errno;
  }

 private:
  static std::int64_t or_error(ssize_t bytes) { return bytes < 0 ? -errno : bytes; }

  OwnedDescriptor descriptor_;
};

HostFolder::FileId file_id_of(const struct stat& status) { return {status.st_dev, status.st_ino}; }

}  // namespace

struct HostFolder::Place {
  [[nodiscard]] int folder() const { return folders.back().number(); }

  Outcome outcome;
  std::vector<OwnedDescriptor> folders;  // from the root down
  std::string name;
};

HostFolder::HostFolder(std::filesystem::path path, const std::filesystem::path& results)
    : path_(std::move(path)) {
  if (struct stat status{}; stat(results.c_str(), &status) == 0) {
    results_ = file_id_of(status);
  }
}

// The way up is the way that was walked down, so the host never resolves "..".
HostFolder::Outcome HostFolder::enter(const std::string& part, Place& place) const {
  if (part == "..") {
    place.folders.pop_back();
    return place.folders.empty() ? Outcome{EACCES, kLeavesFolder} : Outcome{};
  }
  if (part.empty() || part == ".") {
    return {};
  }
  OwnedDescriptor next(openat(place.folder(), part.c_str(), O_PATH | O_NOFOLLOW | O_CLOEXEC));
  struct stat status {};
  if (next.number() < 0 || fstat(next.number(), &status) != 0) {
    return {errno};
  }
  if (!S_ISDIR(status.st_mode)) {
    return S_ISLNK(status.st_mode) ? Outcome{EACCES, kPassesLink} : Outcome{ENOTDIR};
  }
  if (file_id_of(status) == results_) {
    return {EACCES, "it lies in the folder of the results, which --out names"};
  }
  place.folders.push_back(std::move(next));
  return {};
}

HostFolder::Place HostFolder::find(const std::string& name) const {
  Place place;
  if (name.empty() || name.front() == '/') {
    place.outcome = name.empty() ? Outcome{ENOENT}
                                 : Outcome{EACCES, "a name must be relative to pe.host_files"};
    return place;
  }
  if (place.folders.emplace_back(::open(path_.c_str(), O_PATH | O_DIRECTORY | O_CLOEXEC)).number() <
      0) {
    place.outcome = {errno};
    return place;
  }
  std::vector<std::string> parts = split_at(name, "/");
  place.name = parts.back().empty() || parts.back() == ".." ? "." : parts.back();
  parts.resize(parts.size() - (place.name == "." ? 0 : 1));
  for (const std::string& part : parts) {
    place.outcome = enter(part, place);
    if (place.outcome.error != 0) {
      return place;
    }
  }
  if (struct stat status{};
      fstatat(place.folder(), place.name.c_str(), &status, AT_SYMLINK_NOFOLLOW) == 0 &&
      !S_ISREG(status.st_mode)) {
    place.outcome = {S_ISDIR(status.st_mode) ? EISDIR : EACCES,
                     S_ISLNK(status.st_mode) ? kPassesLink : kIsIrregular};
  }
  return place;
}

HostFolder::Outcome HostFolder::open(const std::string& name, FileMode mode) {
  const Place place = find(name);
  if (place.outcome.error != 0) {
    return place.outcome;
  }
  if (open_files_.size() >= kMostHostFiles) {
    for (auto entry = open_files_.begin(); entry != open_files_.end();) {
      entry = entry->second.expired() ? open_files_.erase(entry) : std::next(entry);
    }
  }
  if (open_files_.size() >= kMostHostFiles) {
    return {ENFILE, "the chip has 512 files open, which is the limit"};
  }
  const int for_writing = mode.reads ? O_RDWR : O_WRONLY;
  const int access = mode.writes ? for_writing : O_RDONLY;
  // The flags and the second look guard against a file that has been replaced since find().
  OwnedDescriptor descriptor(
      openat(place.folder(), place.name.c_str(),
             access | (mode.creates ? O_CREAT : 0) | O_NOFOLLOW | O_NONBLOCK | O_NOCTTY | O_CLOEXEC,
             0666));
  struct stat status {};
  if (descriptor.number() < 0 || fstat(descriptor.number(), &status) != 0) {
    return {errno};
  }
  if (!S_ISREG(status.st_mode)) {
    return {EACCES, kIsIrregular};
  }
  if (mode.truncates && ftruncate(descriptor.number(), 0) != 0) {
    return {errno};
  }
  std::weak_ptr<HostFile>& shared = open_files_[{file_id_of(status), access}];
  std::shared_ptr<HostFile> file = shared.lock();
  if (!file) {
    shared = file = std::make_shared<RegularFile>(std::move(descriptor));
  }
  return {0, nullptr, file, file_id_of(status)};
}

HostFolder::Outcome HostFolder::remove(const std::string& name) const {
  const Place place = find(name);
  if (place.outcome.error != 0) {
    return place.outcome;
  }
  return {unlinkat(place.folder(), place.name.c_str(), 0) == 0 ? 0 : errno};
}

HostFolder::Outcome HostFolder::rename(const std::string& from, const std::string& to) const {
  const Place source = find(from);
  const Place target = find(to);
  if (source.outcome.error != 0 || target.outcome.error != 0) {
    return source.outcome.error == 0 || target.outcome.refusal != nullptr ? target.outcome
                                                                          : source.outcome;
  }
  return {renameat(source.folder(), source.name.c_str(), target.folder(), target.name.c_str()) == 0
              ? 0
              : errno};
}

}  // namespace nocvp
