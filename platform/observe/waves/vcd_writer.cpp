#include "platform/observe/waves/vcd_writer.h"

#include <algorithm>

#include <array>
#include <utility>

#include "hw/noc/flit.h"
#include "hw/util/bits.h"
#include "platform/io/plain_text.h"

namespace nocvp {
namespace {

// The variable codes of the numbers 0 and 1, reserved for the clock and the cycle counter.
constexpr const char* kClockCode = "!";
constexpr const char* kCycleCode = "%";

// Encodes a variable's number in printable characters, without those that a simple reader could
// take for a keyword or a time.
std::string variable_code(std::uint64_t number) {
  constexpr std::string_view kDigits =
      "!%&()*+,-./:;<=>?@ABCDEFGHIJKLMNOPQRSTUVWXYZ^_abcdefghijklmnopqrstuvwxyz~";
  std::string code;
  do {
    code += kDigits[number % kDigits.size()];
    number /= kDigits.size();
  } while (number != 0);
  return code;
}

}  // namespace

VcdWriter::VcdWriter(OutputFile file, std::uint64_t period_ps)
    : file_(std::move(file)), period_ps_(period_ps) {
  file_ << "$version nocvp " NOCVP_VERSION " $end\n$timescale 1ps $end\n";
}

void VcdWriter::begin_scope(const std::string& name) {
  file_ << "$scope module " << wave_name(name) << " $end\n";
}

void VcdWriter::end_scope() { file_ << "$upscope $end\n"; }

void VcdWriter::declare_clock() { declare_as("clk", 1, kClockCode); }

void VcdWriter::declare_own_clock(std::uint64_t period_ps) {
  for (const OwnClock& clock : own_clocks_) {
    if (clock.period_ps == period_ps) {
      declare_as("clk", 1, clock.code);
      return;
    }
  }
  own_clocks_.push_back({period_ps, declare("clk", 1)});
}

void VcdWriter::move_to(std::uint64_t time_ps) {
  std::optional<std::uint64_t> written;
  while (!own_clocks_.empty()) {
    OwnClock& first = *std::min_element(own_clocks_.begin(), own_clocks_.end(),
                                        [](const OwnClock& left, const OwnClock& right) {
                                          return left.next_ps() < right.next_ps();
                                        });
    if (first.next_ps() > time_ps) {
      break;
    }
    if (std::exchange(written, first.next_ps()) != first.next_ps()) {
      file_ << '#' << first.next_ps() << '\n';
    }
    file_ << (first.next_edge++ % 2 == 0 ? '1' : '0') << first.code << '\n';
  }
  if (written != time_ps) {
    file_ << '#' << time_ps << '\n';
  }
}

void VcdWriter::skip_own_edges_before(std::uint64_t time_ps) {
  for (OwnClock& clock : own_clocks_) {
    clock.next_edge = std::max(clock.next_edge, time_ps / clock.period_ps * 2);
    while (clock.next_ps() < time_ps) {
      ++clock.next_edge;
    }
  }
}

void VcdWriter::declare_cycle_counter() { declare_as("cycle", 64, kCycleCode); }

std::string VcdWriter::declare(const std::string& name, unsigned bits) {
  std::string code = variable_code(next_code_++);
  declare_as(name, bits, code);
  return code;
}

void VcdWriter::declare_as(const std::string& name, unsigned bits, const std::string& code) {
  file_ << fmt::format("$var wire {} {} {} {}$end\n", bits, code, wave_name(name),
                       bits == 1 ? "" : fmt::format("[{}:0] ", bits - 1));
}

void VcdWriter::end_declarations() { file_ << "$enddefinitions $end\n"; }

void VcdWriter::change(Cycle cycle, const std::string& code, unsigned bits,
                       const std::uint64_t* words) {
  if (current_ != cycle) {
    advance_to(cycle);
    rise(cycle);
  }
  write_value(code, bits, words);
}

void VcdWriter::close(Cycle end) {
  if (current_) {
    advance_to(end);
    move_to(raw(end) * period_ps_);
  }
  file_.close();
}

// Ends the current cycle, and draws the idle ones before `cycle`.
void VcdWriter::advance_to(Cycle cycle) {
  if (!current_) {
    return;
  }
  const Cycle last_change = *current_;
  if (std::exchange(dumping_first_values_, false)) {
    file_ << "$end\n";
  }
  fall(last_change);
  for (Cycle idle = last_change + 1; idle < cycle; idle += 1) {
    if (idle - last_change > kIdleClockCycles && cycle - idle > kIdleClockCycles) {
      idle = cycle - kIdleClockCycles;
      skip_own_edges_before(raw(idle) * period_ps_);
    }
    rise(idle);
    fall(idle);
  }
}

void VcdWriter::rise(Cycle cycle) {
  if (!current_) {
    skip_own_edges_before(raw(cycle) * period_ps_ + 1);
  }
  move_to(raw(cycle) * period_ps_);
  if (!std::exchange(current_, cycle)) {
    file_ << "$dumpvars\n";
    for (const OwnClock& clock : own_clocks_) {
      file_ << (clock.next_edge % 2 == 1 ? '1' : '0') << clock.code << '\n';
    }
    dumping_first_values_ = true;
  }
  const std::uint64_t number = raw(cycle);
  file_ << '1' << kClockCode << '\n';
  write_value(kCycleCode, 64, &number);
}

void VcdWriter::fall(Cycle cycle) {
  move_to(raw(cycle) * period_ps_ + period_ps_ / 2);
  file_ << '0' << kClockCode << '\n';
}

void VcdWriter::write_value(std::string_view code, unsigned bits, const std::uint64_t* words) {
  if (bits == 1) {
    file_ << (*words != 0 ? '1' : '0') << code << '\n';
    return;
  }
  unsigned top_word = (bits - 1) / 64;
  while (top_word != 0 && words[top_word] == 0) {
    --top_word;
  }
  const unsigned digits = 64 * top_word + bits_for(words[top_word]);
  std::array<char, kMaxFlitBits> text;
  for (unsigned index = 0; index < digits; ++index) {
    text[digits - 1 - index] = static_cast<char>('0' + (words[index / 64] >> (index % 64) & 1));
  }
  file_ << 'b' << std::string_view(text.data(), digits) << ' ' << code << '\n';
}

}  // namespace nocvp
