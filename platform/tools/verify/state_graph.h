#pragma once

#include <deque>
#include <memory>
#include <optional>
#include <string_view>

#include "platform/tools/verify/subject.h"

namespace nocvp {

using StateId = std::uint32_t;

// The states that have been found, each once and in full, numbered in the order of their finding.
class StateGraph {
 public:
  static constexpr std::uint64_t kMostBytes = std::uint64_t{15} << 30;

  struct Successors {
    std::deque<StateId>::const_iterator first;
    std::deque<StateId>::const_iterator last;

    [[nodiscard]] auto begin() const { return first; }
    [[nodiscard]] auto end() const { return last; }
  };

  StateGraph();
  StateGraph(const StateGraph&) = delete;
  StateGraph& operator=(const StateGraph&) = delete;
  ~StateGraph();

  static std::uint32_t hash_of(std::string_view state);
  void prefetch(std::uint32_t hash) const;
  // Adds a state unless it is known. Except in the first call, the state also becomes a successor
  // of the lowest state that has not been closed.
  void add(std::string_view state, std::uint32_t hash, const Subject::Figures& figures);
  void close_state();

  // Frees the memory of the hash index. No state can be added afterwards.
  void forget_index();

  [[nodiscard]] StateId size() const { return nodes_.size(); }
  [[nodiscard]] StateId closed() const { return closed_; }
  [[nodiscard]] std::uint64_t transitions() const { return edges_.size(); }
  [[nodiscard]] std::uint64_t bytes() const;

  [[nodiscard]] std::string_view state(StateId id) const;
  [[nodiscard]] std::uint32_t marks(StateId id) const { return nodes_[id].marks; }
  [[nodiscard]] std::uint32_t cycles(StateId id) const { return nodes_[id].cycles; }
  // Returns a state's successors. The range is empty until the state is closed.
  [[nodiscard]] Successors successors(StateId id) const {
    if (id >= closed_) {
      return {edges_.end(), edges_.end()};
    }
    return {edges_.begin() + (id == 0 ? 0 : nodes_[id - 1].edges_end),
            edges_.begin() + nodes_[id].edges_end};
  }
  // Returns a shortest path from the first state to `id`, with both ends.
  [[nodiscard]] std::vector<StateId> path_to(StateId id) const;

  [[nodiscard]] std::pair<std::uint32_t, std::uint32_t> occupancy() const { return occupancy_; }

 private:
  static constexpr std::size_t kBlockBytes = std::size_t{1} << 20;
  static constexpr std::size_t kWordBytes = 4;

  struct Node {
    std::uint32_t place;  // where the state's length and bytes are stored, in words
    std::uint32_t marks;
    std::uint32_t cycles;
    std::uint32_t edges_end;
  };
  struct Index;

  std::deque<Node> nodes_;
  std::deque<StateId> edges_;
  std::deque<std::string> blocks_;
  std::unique_ptr<Index> index_;
  StateId closed_ = 0;
  std::pair<std::uint32_t, std::uint32_t> occupancy_{~0U, 0};
};

}  // namespace nocvp
