#pragma once

#include <atomic>
#include <set>

#include "platform/tools/mpi/ranks.h"
#include "platform/tools/sweep/workers.h"

namespace nocvp {

// The workers of a sweep under MPI, as rank 0 sees them: its own and those of all other ranks. It
// sends each rank the files that its runs read, so only rank 0 needs them.
class RankWorkers final : public Workers {
 public:
  RankWorkers(Ranks& ranks, LocalWorkers& own) : ranks_(ranks), own_(own), peers_(ranks.count()) {}
  RankWorkers(const RankWorkers&) = delete;
  RankWorkers& operator=(const RankWorkers&) = delete;
  // Tells the other ranks to exit.
  ~RankWorkers() override;

  [[nodiscard]] bool has_room() const override;
  void start(const Job& job) override;
  std::vector<DoneJob> collect(int milliseconds) override;

 private:
  struct Peer {
    unsigned room = 0;
    std::set<std::filesystem::path> files;  // the files that the rank has been sent
  };

  void send_file(unsigned rank, const std::filesystem::path& path);

  Ranks& ranks_;
  LocalWorkers& own_;
  std::vector<Peer> peers_;
};

// Does the runs that rank 0 sends; every other rank calls this. Returns when rank 0 has no more
// runs.
void serve_rank_zero(Ranks& ranks, LocalWorkers& own, const std::atomic<bool>& interrupt);

}  // namespace nocvp
