#pragma once

#include <filesystem>
#include <map>

#include <string>
#include <vector>

#include "platform/io/folder_lock.h"
#include "platform/io/output_file.h"

namespace nocvp {

void make_output_folder(const std::filesystem::path& path);

// The folder of a command's results. A hidden file lists each file that the command writes, so that
// the next such command can remove those and no others.
class OutputFolder {
 public:
  // The kind of command that writes. A sweep counts as a run; an addition keeps the results that
  // are already there.
  enum class Job : std::uint8_t { kRun, kCheck, kAddition };

  // Makes a stand-in folder that discards all output.
  OutputFolder() = default;

  // Makes the folder, locks it while this or a copy lives, and removes that job's last results.
  // Refuses, before it touches anything, if another process is writing there or one of `inputs`
  // could be overwritten. An addition takes no lock: its command holds a FolderLock.
  OutputFolder(std::filesystem::path path, const std::vector<std::filesystem::path>& inputs,
               Job job = Job::kRun);

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  [[nodiscard]] OutputFile create(const std::string& name) const;
  // Opens a file that create() made, to append its end. Closing it notes the whole file as ours.
  [[nodiscard]] OutputFile finish(const std::string& name) const;
  // Tells whether a file is stale: the folder's last run is known, and did not write it.
  [[nodiscard]] bool is_left_over(const std::string& name) const;
  // Creates an empty result file, for a library or another program to fill.
  void reserve(const std::string& name) const { static_cast<void>(create(name)); }
  // Adds a result that other code writes to the list of results. It can be a folder with results of
  // its own.
  [[nodiscard]] OutputFile open_noted(const std::string& name, OutputFile::Mode mode) const;
  void note(const std::string& line) const;

 private:
  // Maps each result's name to its fingerprint, which only a file that was closed has.
  using Results = std::map<std::string, std::string>;

  [[nodiscard]] Results earlier_results() const;
  // Whether a file is there that no run has written, or that has been changed since.
  [[nodiscard]] bool is_foreign(const std::string& name, const Results& ours) const;
  void move_aside(const std::string& name) const;
  void move_aside_foreign_results(const Results& ours) const;

  std::filesystem::path path_;
  Job job_ = Job::kRun;
  std::filesystem::path file_list_;
  FolderLock lock_;
};

}  // namespace nocvp
