#include "platform/tools/mpi/ranks.h"

#include <mpi.h>

#include <chrono>
#include <list>

namespace nocvp {
namespace {

class MpiRanks final : public Ranks {
 public:
  MpiRanks() {
    MPI_Init(nullptr, nullptr);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
    MPI_Comm_size(MPI_COMM_WORLD, &count_);
  }
  MpiRanks(const MpiRanks&) = delete;
  MpiRanks& operator=(const MpiRanks&) = delete;
  ~MpiRanks() override { MPI_Finalize(); }

  [[nodiscard]] unsigned rank() const override { return rank_; }
  [[nodiscard]] unsigned count() const override { return count_; }

  void send(unsigned to, const std::string& bytes) override {
    Transfer& transfer = transfers_.emplace_back(Transfer{bytes});
    MPI_Isend(transfer.bytes.data(), static_cast<int>(bytes.size()), MPI_BYTE, static_cast<int>(to),
              0, MPI_COMM_WORLD, &transfer.request);
    // NOLINTNEXTLINE(clang-analyzer-optin.mpi.MPI-Checker): it knows MPI_Wait, but not MPI_Test
    complete_transfer();
  }

  std::optional<Letter> try_receive() override {
    int has_come = 0;
    MPI_Status status;
    MPI_Iprobe(MPI_ANY_SOURCE, 0, MPI_COMM_WORLD, &has_come, &status);
    if (has_come == 0) {
      return std::nullopt;
    }
    int size = 0;
    MPI_Get_count(&status, MPI_BYTE, &size);
    Transfer& transfer = transfers_.emplace_back(Transfer{std::string(size, '\0')});
    MPI_Irecv(transfer.bytes.data(), size, MPI_BYTE, status.MPI_SOURCE, 0, MPI_COMM_WORLD,
              &transfer.request);
    // NOLINTNEXTLINE(clang-analyzer-optin.mpi.MPI-Checker): as in send()
    std::optional<std::string> bytes = complete_transfer();
    return bytes
               ? std::optional(Letter{static_cast<unsigned>(status.MPI_SOURCE), std::move(*bytes)})
               : std::nullopt;
  }

 private:
  struct Transfer {
    std::string bytes;
    MPI_Request request = MPI_REQUEST_NULL;
  };

  // Polls the last transfer until it is done, since a blocking call would wait for ever for a
  // process that has died. Returns its bytes, or nothing if it was given up.
  std::optional<std::string> complete_transfer() {
    using WallClock = std::chrono::steady_clock;
    for (WallClock::time_point calm = WallClock::now();;) {
      int is_done = 0;
      MPI_Test(&transfers_.back().request, &is_done, MPI_STATUS_IGNORE);
      if (is_done != 0) {
        std::string bytes = std::move(transfers_.back().bytes);
        transfers_.pop_back();
        return bytes;
      }
      if (interrupt == nullptr || !*interrupt) {
        calm = WallClock::now();
      } else if (WallClock::now() - calm > std::chrono::milliseconds(200)) {
        return std::nullopt;
      }
    }
  }

  std::list<Transfer> transfers_;  // keeps abandoned transfers, whose buffers MPI may still use
  int rank_ = 0;
  int count_ = 0;
};

}  // namespace
}  // namespace nocvp

extern "C" nocvp::Ranks* nocvp_join_ranks() { return new nocvp::MpiRanks(); }
