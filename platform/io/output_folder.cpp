#include "platform/io/output_folder.h"

#include <fnmatch.h>
#define XXH_INLINE_ALL
#include <xxhash.h>

#include <algorithm>
#include <fstream>
#include <set>

#include "platform/io/errors.h"
#include "platform/io/plain_text.h"
#include "platform/io/text_reader.h"

namespace nocvp {
namespace {

bool matches_any(const std::string& name, std::initializer_list<const char*> patterns) {
  return std::any_of(patterns.begin(), patterns.end(), [&](const char* pattern) {
    return fnmatch(pattern, name.c_str(), FNM_PATHNAME | FNM_EXTMATCH) == 0;
  });
}

bool is_name_of_a_runs_result(const std::string& name) {
  return matches_any(name, {"summary.json", "packets.csv", "flits.csv", "waves.vcd", "waves.gtkw",
                            "waves-*.txt", "pe-+([0-9]).@(log|callgrind)", "vni-+([0-9]).pcap",
                            "picture.p[gp]m", "profile.csv", "instructions.csv", "timeline.csv",
                            "recording.csv", "workload.csv", "report.html", "memory-+([0-9]).bin"});
}

bool is_result_name(const std::string& name, OutputFolder::Job job) {
  if (job == OutputFolder::Job::kCheck) {
    return name == "topology.dot" || name == "cycle.dot";
  }
  return is_name_of_a_runs_result(name) ||
         matches_any(name, {"attach.gdb", "verify.json", "states.dot",
                            "@(counterexample|worst).@(txt|yaml|csv)", "cosim.json", "nodes.csv",
                            "air-+([0-9]).pcap", "node-+([0-9])", "sweep.@(csv|json|dat|gp)",
                            "sweep-means.csv"});
}

// Returns a file's size and a hash of its first MiB, or an empty string if it is no regular file.
std::string fingerprint_of(const std::filesystem::path& file) {
  constexpr std::uintmax_t kHashedBytes = 1 << 20;
  std::error_code error;
  const std::uintmax_t bytes = std::filesystem::file_size(file, error);
  if (error) {
    return "";
  }
  std::string start(std::min(bytes, kHashedBytes), '\0');
  std::ifstream(file, std::ios::binary)
      .read(start.data(), static_cast<std::streamsize>(start.size()));
  return fmt::format("{}-{:x}", bytes, XXH3_64bits(start.data(), start.size()));
}

}  // namespace

void make_output_folder(const std::filesystem::path& path) {
  namespace fs = std::filesystem;
  std::error_code error;
  if (path.empty() || (fs::exists(path, error) && !fs::is_directory(path, error))) {
    throw InputError("--out " + path.string(), "this is not a folder; name one, or a new one");
  }
  fs::create_directories(path, error);
  if (error) {
    throw HostError(fmt::format("{}: cannot make this folder ({}); choose another --out",
                                path.string(), error.message()));
  }
}

OutputFolder::OutputFolder(std::filesystem::path path,
                           const std::vector<std::filesystem::path>& inputs, Job job)
    : path_(std::move(path)),
      job_(job),
      file_list_(path_ / (job == Job::kCheck ? ".nocvp-check-files" : ".nocvp-files")) {
  namespace fs = std::filesystem;
  std::error_code error;
  make_output_folder(path_);
  lock_ = job == Job::kAddition ? FolderLock() : FolderLock(path_);
  const Results ours = earlier_results();
  for (const fs::path& input : inputs) {
    const fs::path name = fs::weakly_canonical(input, error).filename();
    const bool is_at_risk = job == Job::kCheck
                                ? is_result_name(name, job)
                                : is_name_of_a_runs_result(name) || ours.count(name) != 0;
    if (is_at_risk && fs::equivalent(input, path_ / name, error)) {
      throw InputError(input.string(),
                       "the results would replace this input; choose another --out");
    }
  }
  if (job == Job::kAddition) {
    return;
  }
  // Refuse if another command is writing into a subfolder, such as a co-simulated chip's.
  for (const auto& entry : ours) {
    static_cast<void>(FolderLock(path_ / entry.first));
  }
  move_aside_foreign_results(ours);
  for (const auto& [name, fingerprint] : ours) {
    if (fs::is_directory(fs::symlink_status(path_ / name, error))) {
      fs::remove(OutputFolder(path_ / name, inputs).file_list_, error);
    }
    fs::remove(path_ / name, error);
  }
  OutputFile(file_list_).close();
}

// Each line of the list has a file's name, and after a tab its fingerprint. The last line for a
// name counts.
OutputFolder::Results OutputFolder::earlier_results() const {
  Results results;
  std::error_code error;
  if (std::filesystem::is_regular_file(file_list_, error)) {
    TextReader list(file_list_);
    for (std::string_view line; list.next_line(line);) {
      const std::size_t tab = std::min(line.find('\t'), line.size());
      if (const std::string name(line.substr(0, tab)); is_result_name(name, job_)) {
        results[name] = line.substr(std::min(tab + 1, line.size()));
      }
    }
  }
  return results;
}

bool OutputFolder::is_left_over(const std::string& name) const {
  std::error_code error;
  return std::filesystem::exists(file_list_, error) && earlier_results().count(name) == 0;
}

void OutputFolder::note(const std::string& line) const {
  OutputFile list(file_list_, OutputFile::Mode::kAppend);
  list << line << '\n';
  list.close();
}

bool OutputFolder::is_foreign(const std::string& name, const Results& ours) const {
  std::error_code error;
  const auto listed = ours.find(name);
  return std::filesystem::is_regular_file(path_ / name, error) &&
         (listed == ours.end() ||
          (!listed->second.empty() && listed->second != fingerprint_of(path_ / name)));
}

// Moves aside the results that no run in this folder wrote. The files around a summary.json from
// elsewhere would otherwise look like this run's.
void OutputFolder::move_aside_foreign_results(const Results& ours) const {
  std::error_code error;
  const bool has_foreign_run =
      ours.count("summary.json") == 0 && is_foreign("summary.json", ours) && job_ == Job::kRun;
  std::set<std::string> names;
  for (const auto& entry : std::filesystem::directory_iterator(path_, error)) {
    const std::string name = entry.path().filename();
    if (((has_foreign_run && is_name_of_a_runs_result(name)) || ours.count(name) != 0) &&
        is_foreign(name, ours)) {
      names.insert(name);
    }
  }
  std::for_each(names.begin(), names.end(), [&](const std::string& name) { move_aside(name); });
}

void OutputFolder::move_aside(const std::string& name) const {
  namespace fs = std::filesystem;
  std::error_code error;
  fs::path backup;
  for (unsigned number = 1; backup.empty() || fs::exists(fs::symlink_status(backup, error));
       ++number) {
    backup = path_ / fmt::format("{}.~{}~", name, number);
  }
  fs::rename(path_ / name, backup, error);
  if (error) {
    throw HostError(fmt::format("{}: cannot move it aside ({}); choose another --out",
                                (path_ / name).string(), error.message()));
  }
  fmt::print(stderr, "nocvp: warning: {} is not as an earlier run left it here, and is now {}\n",
             (path_ / name).string(), backup.filename().string());
}

OutputFile OutputFolder::create(const std::string& name) const {
  if (path_.empty() || OutputFile::discards_all()) {
    return OutputFile("/dev/null");
  }
  if (std::error_code error;
      std::filesystem::exists(path_ / name, error) && is_foreign(name, earlier_results())) {
    move_aside(name);
  }
  note(on_one_line(name));
  return open_noted(name, OutputFile::Mode::kReplace);
}

OutputFile OutputFolder::finish(const std::string& name) const {
  return path_.empty() || OutputFile::discards_all() ? OutputFile("/dev/null")
                                                     : open_noted(name, OutputFile::Mode::kAppend);
}

OutputFile OutputFolder::open_noted(const std::string& name, OutputFile::Mode mode) const {
  return OutputFile(path_ / name, mode, [folder = *this, name] {
    folder.note(on_one_line(name) + "\t" + fingerprint_of(folder.path_ / name));
  });
}

}  // namespace nocvp
