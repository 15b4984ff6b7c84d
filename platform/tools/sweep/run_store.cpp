#include "platform/tools/sweep/run_store.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

#include <fstream>
#include <set>

#include "platform/io/errors.h"
#include "platform/io/output_folder.h"

namespace nocvp {
namespace {

std::filesystem::file_time_type written_at(const std::filesystem::path& file) {
  std::error_code error;
  return std::filesystem::last_write_time(file, error);
}

std::string digest_of_file(const std::filesystem::path& path) {
  std::ifstream file(path, std::ios::binary);
  std::string digest;
  for (std::string part(std::size_t{1} << 20, '\0'); file;) {
    file.read(part.data(), static_cast<std::streamsize>(part.size()));
    digest += digest_of({part.data(), static_cast<std::size_t>(file.gcount())});
    digest = digest_of(digest);
  }
  return digest;
}

}  // namespace

std::string digest_of(std::string_view bytes) {
  const XXH128_hash_t hash = XXH3_128bits(bytes.data(), bytes.size());
  return fmt::format("{:016x}{:016x}", hash.high64, hash.low64);
}

std::string FileDigests::of(const std::vector<std::filesystem::path>& files) {
  std::string all;
  for (const std::filesystem::path& file : files) {
    auto& [digest, written] = known_[file];
    if (digest.empty()) {
      written = written_at(file);
      digest = digest_of_file(file);
    }
    all += digest;
  }
  return digest_of(all);
}

std::string FileDigests::of_folder(const std::filesystem::path& folder) {
  namespace fs = std::filesystem;
  std::string& digest = known_[folder].first;
  if (digest.empty()) {
    std::set<std::string> files{folder.string()};
    std::error_code error;
    for (fs::recursive_directory_iterator entry(
             folder, fs::directory_options::skip_permission_denied, error);
         !error && entry != fs::end(entry); entry.increment(error)) {
      std::error_code ignored;
      files.insert(fmt::format("{} {} {}", entry->path().string(), entry->file_size(ignored),
                               written_at(entry->path()).time_since_epoch().count()));
    }
    digest = digest_of(fmt::format("{}", fmt::join(files, "\n")));
  }
  return digest;
}

void FileDigests::require_unchanged(const std::vector<std::filesystem::path>& files) const {
  for (const std::filesystem::path& file : files) {
    if (written_at(file) != known_.at(file).second) {
      throw InputError(file.string(),
                       "this input has changed during the sweep; run the same command again");
    }
  }
}

RunStore::RunStore(const std::filesystem::path& folder) : path_(folder / ".nocvp-sweep-runs") {
  make_output_folder(folder);
  lock_ = FolderLock(folder);
  std::ifstream file(path_);
  for (std::string line; std::getline(file, line);) {
    const std::size_t space = line.find(' ');
    rows_[line.substr(0, space)] = line.substr(space + 1);
  }
}

std::optional<RunRow> RunStore::find(const std::string& digest) const {
  const auto row = rows_.find(digest);
  return row == rows_.end() ? std::nullopt : RunRow::parse(row->second);
}

// The line end comes first, so a line that a kill has cut short spoils no other.
void RunStore::add(const std::string& digest, const RunRow& row) {
  OutputFile file(path_, OutputFile::Mode::kAppend);
  file << '\n' << digest << ' ' << row.text();
  file.close();
}

}  // namespace nocvp
