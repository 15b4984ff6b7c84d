#pragma once

#include <atomic>
#include <set>

#include "platform/tools/mpi/ranks.h"
#include "platform/tools/sweep/workers.h"

namespace nocvp {

// On rank 0: its own workers, and those of all other ranks. It sends each rank the files that its
// runs read, so only rank 0 needs them.
class RankWorkers final : public Workers {
 public:
  RankWorkers(Ranks& ranks, LocalWorkers& own) : ranks_(ranks), own_(own), peers_(ranks.count()) {}
  RankWorkers(const RankWorkers&) = delete;
  RankWorkers& operator=(const RankWorkers&) = delete;
  // Sends the other ranks home.
  ~RankWorkers() override;

  [[nodiscard]] bool has_room() const override;
  void start(const Job& job) override;
  std::vector<DoneJob> collect(int milliseconds) override;

 private:
  struct Peer {
    unsigned room = 0;
    std::set<std::filesystem::path> files;  // that it has
  };

  void send_file(unsigned rank, const std::filesystem::path& path);

  Ranks& ranks_;
  LocalWorkers& own_;
  std::vector<Peer> peers_;
};

// On each other rank. Returns when rank 0 has no more runs.
void serve_rank_zero(Ranks& ranks, LocalWorkers& own, const std::atomic<bool>& interrupt);

}  // namespace nocvp
