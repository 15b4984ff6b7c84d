#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <vector>

namespace nocvp {

// One channel with one rank. The times are in its clock's cycles, and have their JEDEC names.
struct DramPreset {
  const char* name;
  unsigned period_ps;
  unsigned burst_bytes;
  unsigned burst_cycles;
  unsigned row_bytes;
  unsigned groups;
  unsigned group_banks;
  unsigned cl, cwl, rcd, rp, ras, wr, rtp;
  unsigned ccd_s, ccd_l, rrd_s, rrd_l, faw, wtr_s, wtr_l;
  unsigned rfc, refi;
};

// clang-format off
inline constexpr std::array<DramPreset, 4> kDramPresets{{
    {"ddr4_2400",   833,  64, 4, 8192, 4, 4, 17, 12, 17, 17, 39, 18, 9,  4, 6, 4, 6, 26, 3, 9,  420, 9360},
    {"ddr4_3200",   625,  64, 4, 8192, 4, 4, 22, 16, 22, 22, 52, 24, 12, 4, 8, 4, 8, 34, 4, 12, 560, 12480},
    {"lpddr4_3200", 625,  32, 8, 2048, 1, 8, 28, 14, 29, 29, 68, 29, 12, 8, 8, 16, 16, 64, 16, 16, 448, 6246},
    {"hbm2",        1000, 64, 2, 2048, 4, 4, 14, 4,  14, 14, 34, 16, 6,  2, 2, 4, 6, 30, 6, 8,  260, 3900}}};
// clang-format on

// The timing of a DRAM and its controller, which keeps rows open and schedules first-ready,
// first-come first-served. From its low bits up, an address has column, bank group, bank and row.
class Dram {
 public:
  struct Finish {
    std::uint64_t tag;
    std::uint64_t cycle;  // the end of its data on the bus
  };
  struct Counts {
    std::uint64_t bursts = 0;
    std::uint64_t row_hits = 0;
    std::uint64_t waited_cycles = 0;  // summed from each burst's arrival to its first command
  };

  explicit Dram(const DramPreset& preset);

  // Queues one burst. Arrivals must be in order, and not before the end of the last run_until().
  void add(std::uint64_t tag, std::uint32_t address, bool writes, std::uint64_t arrival);
  // Issues the commands before cycle `end`, and appends the bursts whose end is thereby known.
  void run_until(std::uint64_t end, std::vector<Finish>& finished);

  [[nodiscard]] std::size_t queued() const { return queue_.size(); }
  [[nodiscard]] const Counts& counts() const { return counts_; }

 private:
  static constexpr std::uint32_t kClosed = ~0U;
  // The scheduler sees this many of the oldest bursts.
  static constexpr std::size_t kWindow = 64;

  struct Burst {
    std::uint64_t tag;
    std::uint64_t arrival;
    std::uint32_t row;
    unsigned bank;
    bool writes;
    bool has_begun;
  };
  // The fields of these two are the first cycles in which such a command may be issued.
  struct Bank {
    std::uint32_t open_row = kClosed;
    std::uint64_t activate = 0;
    std::uint64_t column = 0;
    std::uint64_t precharge = 0;
  };
  struct Group {
    std::uint64_t activate = 0;
    std::uint64_t read = 0;
    std::uint64_t write = 0;
  };

  void refresh();
  bool issue_column(std::size_t visible, std::vector<Finish>& finished);
  void issue_row(std::size_t visible);
  void activate(Burst& burst);
  void begin(Burst& burst);

  DramPreset preset_;
  std::vector<Bank> banks_;
  std::vector<Group> groups_;
  std::deque<Burst> queue_;
  std::array<std::uint64_t, 4> activation_slots_{};  // a ring, for the limit of four in tFAW
  unsigned activations_ = 0;
  std::uint64_t now_ = 0;
  std::uint64_t next_refresh_;
  Counts counts_;
};

}  // namespace nocvp
