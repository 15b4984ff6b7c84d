#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "platform/io/folder_lock.h"
#include "platform/tools/sweep/run_row.h"

namespace nocvp {

// Returns a 128-bit hash of the bytes, in hex.
std::string digest_of(std::string_view bytes);

// Hashes the contents of input files, and reads each file only once.
class FileDigests {
 public:
  std::string of(const std::vector<std::filesystem::path>& files);
  // Digests the names, sizes and times of all that a folder holds.
  std::string of_folder(const std::filesystem::path& folder);
  // Throws an InputError if one of these has been written since it was read.
  void require_unchanged(const std::vector<std::filesystem::path>& files) const;

 private:
  std::map<std::filesystem::path, std::pair<std::string, std::filesystem::file_time_type>> known_;
};

// The finished runs of all sweeps into one folder, by the digest of all that they depend on. A run
// is in its file as soon as it has been added. One process at a time can have it open.
class RunStore {
 public:
  explicit RunStore(const std::filesystem::path& folder);
  RunStore(const RunStore&) = delete;
  RunStore& operator=(const RunStore&) = delete;
  ~RunStore() = default;

  [[nodiscard]] std::optional<RunRow> find(const std::string& digest) const;
  void add(const std::string& digest, const RunRow& row);

 private:
  std::filesystem::path path_;
  FolderLock lock_;
  std::unordered_map<std::string, std::string> rows_;
};

}  // namespace nocvp
