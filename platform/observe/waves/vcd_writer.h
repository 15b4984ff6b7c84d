#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "hw/noc/ids.h"
#include "platform/io/output_file.h"

namespace nocvp {

// The syntax of a value change dump (IEEE 1364), with a clock and a cycle counter that it draws by
// itself. Values change on the clock's rising edge.
class VcdWriter {
 public:
  // The clock is drawn for this many cycles on either side of a change, and left out in between.
  static constexpr std::uint64_t kIdleClockCycles = 512;

  VcdWriter(OutputFile file, std::uint64_t period_ps);

  void begin_scope(const std::string& name);
  void end_scope();
  void declare_clock();
  // Declares the clock of a tile that has another period than the network.
  void declare_own_clock(std::uint64_t period_ps);
  void declare_cycle_counter();
  // Declares a variable, and returns the code by which change() refers to it.
  std::string declare(const std::string& name, unsigned bits);
  void end_declarations();

  // Writes a variable's new value. Cycles must not decrease from call to call, and the first cycle
  // must set every variable.
  void change(Cycle cycle, const std::string& code, unsigned bits, const std::uint64_t* words);
  void close(Cycle end);

 private:
  // A clock's edges count from 0, and the even ones rise.
  struct OwnClock {
    [[nodiscard]] std::uint64_t next_ps() const {
      return next_edge / 2 * period_ps + next_edge % 2 * (period_ps / 2);
    }

    std::uint64_t period_ps;
    std::string code;
    std::uint64_t next_edge = 0;
  };

  // Draws the tiles' clocks up to a time, and makes that the time of what follows.
  void move_to(std::uint64_t time_ps);
  void skip_own_edges_before(std::uint64_t time_ps);
  void declare_as(const std::string& name, unsigned bits, const std::string& code);
  void advance_to(Cycle cycle);
  void rise(Cycle cycle);
  void fall(Cycle cycle);
  void write_value(std::string_view code, unsigned bits, const std::uint64_t* words);

  OutputFile file_;
  std::uint64_t period_ps_;
  std::uint64_t next_code_ = 2;
  std::vector<OwnClock> own_clocks_;
  std::optional<Cycle> current_;
  bool dumping_first_values_ = false;
};

}  // namespace nocvp
