// The first byte of a letter is its kind. Rank 0 sends
//   F path \0 bytes   a further part of a file
//   R id config       a run
//   Q                 the end
// and gets
//   W count           how many workers a rank has
//   D id row          a run has ended

#include "platform/tools/sweep/rank_workers.h"

#include <algorithm>
#include <fstream>

#include "platform/io/errors.h"
#include "platform/io/output_file.h"
#include "platform/tools/sweep/sweep_plan.h"

namespace nocvp {
namespace {

namespace fs = std::filesystem;

constexpr int kMpiLookMs = 1;

std::string behind_id(const std::string& letter) { return letter.substr(letter.find(' ') + 1); }

// A temporary folder that holds copies of rank 0's files, each under its own absolute path.
class Mirror {
 public:
  Mirror() : root_(fs::temp_directory_path() / "nocvp-XXXXXX") {
    if (mkdtemp(root_.data()) == nullptr) {
      throw HostError(root_ + ": cannot make this folder; set TMPDIR");
    }
  }
  Mirror(const Mirror&) = delete;
  Mirror& operator=(const Mirror&) = delete;
  ~Mirror() {
    std::error_code ignored;
    fs::remove_all(root_, ignored);
  }

  [[nodiscard]] std::string place_of(const std::string& path) const {
    return root_ + fs::path(path).lexically_normal().string();
  }

  void append(const std::string& letter) const {
    const std::size_t end = letter.find('\0');
    const fs::path place = place_of(letter.substr(1, end - 1));
    fs::create_directories(place.parent_path());
    OutputFile file(place, OutputFile::Mode::kAppend);
    file << std::string_view(letter).substr(end + 1);
    file.close();
  }

 private:
  std::string root_;
};

}  // namespace

RankWorkers::~RankWorkers() {
  for (unsigned rank = 1; rank < ranks_.count(); ++rank) {
    ranks_.send(rank, "Q");
  }
}

bool RankWorkers::has_room() const {
  return own_.has_room() ||
         std::any_of(peers_.begin(), peers_.end(), [](const Peer& peer) { return peer.room != 0; });
}

void RankWorkers::start(const Job& job) {
  if (!job.config.at("pe").at("host_files").is_null()) {
    throw InputError("pe.host_files",
                     "other ranks get no copy of this folder; sweep without mpirun");
  }
  const auto peer =
      std::find_if(peers_.begin(), peers_.end(), [](const Peer& each) { return each.room != 0; });
  if (peer == peers_.end()) {
    own_.start(job);
    return;
  }
  const unsigned rank = peer - peers_.begin();
  for (const fs::path& file : job.files) {
    if (peer->files.insert(file.lexically_normal()).second) {
      send_file(rank, file);
    }
  }
  --peer->room;
  ranks_.send(rank, fmt::format("R{} {}", job.id, json_text(job.config)));
}

void RankWorkers::send_file(unsigned rank, const fs::path& path) {
  std::ifstream file(path, std::ios::binary);
  for (std::string part(std::size_t{1} << 20, '\0'); file;) {
    file.read(part.data(), static_cast<std::streamsize>(part.size()));
    ranks_.send(rank, "F" + path.string() + '\0' + part.substr(0, file.gcount()));
  }
}

std::vector<DoneJob> RankWorkers::collect(int milliseconds) {
  std::vector<DoneJob> done = own_.collect(std::min(milliseconds, kMpiLookMs));
  while (const std::optional<Ranks::Letter> letter = ranks_.try_receive()) {
    const std::uint64_t number = std::stoull(letter->bytes.substr(1));
    if (letter->bytes[0] == 'W') {
      peers_[letter->from].room = number;
    } else {
      ++peers_[letter->from].room;
      done.push_back({number, RunRow::parse(behind_id(letter->bytes))
                                  .value_or(RunRow::crashed(fmt::format(
                                      "rank {} has another version of nocvp", letter->from)))});
    }
  }
  return done;
}

void serve_rank_zero(Ranks& ranks, LocalWorkers& own, const std::atomic<bool>& interrupt) {
  const Mirror mirror;
  ranks.send(0, fmt::format("W{}", own.processes()));
  while (!interrupt) {
    while (const std::optional<Ranks::Letter> letter = ranks.try_receive()) {
      const std::string& bytes = letter->bytes;
      if (bytes[0] == 'Q') {
        return;
      }
      if (bytes[0] == 'F') {
        mirror.append(bytes);
      } else {
        own.start({std::stoull(bytes.substr(1)),
                   with_paths(Json::parse(behind_id(bytes)),
                              [&](const std::string& path) { return mirror.place_of(path); }),
                   {}});
      }
    }
    for (const DoneJob& job : own.collect(kMpiLookMs)) {
      ranks.send(0, fmt::format("D{} {}", job.id, job.row.text()));
    }
  }
}

}  // namespace nocvp
