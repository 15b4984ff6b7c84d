#pragma once

#include <vector>

#include "hw/allocator/allocator.h"
#include "hw/util/work_list.h"

namespace nocvp {

// A round-robin arbiter for each input, or for each output, of an allocator. A round costs time
// only for the arbiters that get a request.
class Arbiters {
 public:
  Arbiters(unsigned count, unsigned candidates) : arbiters_(count), candidates_(candidates) {
    asked_.make_room(count);
  }

  [[nodiscard]] unsigned candidates() const { return candidates_; }
  // Returns a candidate's place in an arbiter's round-robin order. It wraps modulo 2^16, which puts
  // the candidates below the pointer after all others.
  [[nodiscard]] std::uint16_t place_of(unsigned arbiter, unsigned candidate) const {
    return candidate - arbiters_[arbiter].pointer;
  }
  // Gives the candidate the last place from now on.
  void move_past(unsigned arbiter, unsigned candidate) {
    arbiters_[arbiter].pointer = candidate + 1;
  }

  // The highest priority wins, and among equals the lowest place. The request must stay where it is
  // until decide().
  void ask(unsigned index, const AllocationRequest& request, std::uint64_t priority,
           std::uint16_t place) {
    Arbiter& arbiter = arbiters_[index];
    const std::uint64_t rank = priority << 16 | static_cast<std::uint16_t>(~place);
    const bool is_first = arbiter.winner == nullptr;
    asked_.add_times(one_if(is_first), index);
    const bool wins = is_first || rank > arbiter.rank;
    arbiter.rank = wins ? rank : arbiter.rank;
    arbiter.winner = wins ? &request : arbiter.winner;
  }

  // Calls `visit` with each arbiter's winner, and ends the round.
  template <class Visit>
  void decide(Visit visit) {
    for (const unsigned index : asked_) {
      visit(*std::exchange(arbiters_[index].winner, nullptr));
    }
    asked_.clear();
  }

  void visit_state(StateCodec& state) {
    for (Arbiter& arbiter : arbiters_) {
      arbiter.pointer = state.number(arbiter.pointer % candidates_);
    }
  }

 private:
  struct Arbiter {
    const AllocationRequest* winner = nullptr;
    std::uint64_t rank = 0;
    std::uint16_t pointer = 0;
  };

  std::vector<Arbiter> arbiters_;
  WorkList<std::uint16_t> asked_;
  unsigned candidates_;
};

}  // namespace nocvp
