#include "platform/tools/cosim/chip_processes.h"

#include <chrono>
#include <thread>

namespace nocvp {
namespace {

using WallClock = std::chrono::steady_clock;

Json packed(const std::vector<AirFrame>& frames) {
  Json list = Json::array();
  for (const AirFrame& frame : frames) {
    list.push_back({frame.nanoseconds, frame.node, hex_of(frame.bytes)});
  }
  return list;
}

AirFrame unpacked(const Json& frame) { return {frame[0], frame[1], bytes_of_hex(frame[2])}; }

// Waits for a letter, spinning at first since most waits are short. It gives up 300 ms after an
// interrupt.
std::optional<Ranks::Letter> await_letter(Ranks& ranks, const std::atomic<bool>& interrupt) {
  const WallClock::time_point start = WallClock::now();
  for (WallClock::time_point calm = start;
       WallClock::now() - calm < std::chrono::milliseconds(300);) {
    if (std::optional<Ranks::Letter> letter = ranks.try_receive()) {
      return letter;
    }
    calm = interrupt ? calm : WallClock::now();
    if (WallClock::now() - start < std::chrono::milliseconds(5)) {
      std::this_thread::yield();
    } else {
      std::this_thread::sleep_for(std::chrono::microseconds(100));
    }
  }
  return std::nullopt;
}

}  // namespace

void ChipProcesses::tell_all(const Json& letter) {
  for (unsigned rank = 1; ranks_ != nullptr && rank < ranks_->count(); ++rank) {
    ranks_->send(rank, json_text(letter));
    silent_.insert(rank);
    messages_ += 2;
  }
}

std::vector<Json> ChipProcesses::hear_all() {
  const WallClock::time_point start = WallClock::now();
  std::vector<Json> answers;
  while (!silent_.empty()) {
    const std::optional<Ranks::Letter> letter = await_letter(*ranks_, interrupt_);
    if (!letter) {
      break;
    }
    silent_.erase(letter->from);
    for (Json& answer : Json::parse(letter->bytes)) {
      answers.push_back(std::move(answer));
    }
  }
  waiting_seconds_ += std::chrono::duration<double>(WallClock::now() - start).count();
  return answers;
}

std::vector<AirFrame> ChipProcesses::advance(const std::vector<AirFrame>& frames,
                                             std::uint64_t nanoseconds) {
  if (ranks_ != nullptr) {
    tell_all({{"frames", packed(frames)}, {"until", nanoseconds}});
  }
  for (const AirFrame& frame : frames) {
    own_.deliver(frame);
  }
  std::vector<AirFrame> sent = own_.advance(nanoseconds);
  for (const Json& frame : hear_all()) {
    sent.push_back(unpacked(frame));
  }
  std::sort(sent.begin(), sent.end(), [](const AirFrame& left, const AirFrame& right) {
    return std::tie(left.nanoseconds, left.node, left.bytes) <
           std::tie(right.nanoseconds, right.node, right.bytes);
  });
  return sent;
}

Json ChipProcesses::finish(bool is_early) {
  const bool all_are_there = silent_.empty();
  if (all_are_there) {
    tell_all({{"finish", is_early}});
  }
  Json chips = own_.finish(is_early);
  for (Json& chip : all_are_there ? hear_all() : std::vector<Json>{}) {
    chips.push_back(std::move(chip));
  }
  return chips;
}

bool serve_first_process(ChipGroup& own, Ranks& ranks, const std::atomic<bool>& interrupt) {
  while (const std::optional<Ranks::Letter> letter = await_letter(ranks, interrupt)) {
    const Json order = Json::parse(letter->bytes);
    if (order.contains("finish")) {
      ranks.send(0, json_text(own.finish(order["finish"])));
      return !interrupt;
    }
    for (const Json& frame : order["frames"]) {
      own.deliver(unpacked(frame));
    }
    ranks.send(0, json_text(packed(own.advance(order["until"]))));
  }
  own.finish(true);
  return false;
}

}  // namespace nocvp
