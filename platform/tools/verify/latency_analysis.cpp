#include <unordered_map>

#include "platform/tools/verify/path_analysis.h"

namespace nocvp {
namespace {

// Works out, from each state on, for how many states in a row one mark can stay set.
class WaitingTimes {
 public:
  static constexpr std::uint32_t kOpen = ~0U;  // marks a state on the stack of the search

  WaitingTimes(const StateGraph& graph, unsigned mark)
      : longest(graph.size()), shortest(graph.size()), graph_(graph), mask_(bit(mark)) {}

  [[nodiscard]] bool waits(StateId id) const { return (graph_.marks(id) & mask_) != 0; }

  // Measures the states from `start` on, depth first. Returns the lowest state of a loop, if it
  // meets one.
  std::optional<StateId> measure(StateId start) {
    for (enter(start); !stack_.empty();) {
      auto& [id, rest] = stack_.back();
      if (rest.first == rest.last) {
        leave(id);
        continue;
      }
      const StateId next = *rest.first++;
      if (longest[next] == kOpen) {
        const auto loop = std::find_if(stack_.begin(), stack_.end(),
                                       [&](const auto& frame) { return frame.first == next; });
        return std::min_element(
                   loop, stack_.end(),
                   [](const auto& left, const auto& right) { return left.first < right.first; })
            ->first;
      }
      enter(next);
    }
    return std::nullopt;
  }

  // Returns the shortest loop through `start` in which the mark stays set, without its first state.
  [[nodiscard]] std::vector<StateId> loop_through(StateId start) const {
    std::unordered_map<StateId, StateId> parents;
    for (std::deque<StateId> reached{start}; parents.count(start) == 0; reached.pop_front()) {
      for (const StateId next : graph_.successors(reached.front())) {
        if (waits(next) && parents.emplace(next, reached.front()).second) {
          reached.push_back(next);
        }
      }
    }
    std::vector<StateId> loop{start};
    while (parents[loop.back()] != start) {
      loop.push_back(parents[loop.back()]);
    }
    return {loop.rbegin(), loop.rend()};
  }

  [[nodiscard]] std::vector<StateId> longest_wait(StateId before, StateId first) const {
    std::vector<StateId> path = graph_.path_to(before);
    for (path.push_back(first); waits(path.back()) && path.back() < graph_.closed();) {
      const StateGraph::Successors next = graph_.successors(path.back());
      path.push_back(*std::find_if(next.first, next.last, [&](StateId id) {
        return longest[id] + 1 == longest[path.back()];
      }));
    }
    return path;
  }

  std::vector<std::uint32_t> longest;
  std::vector<std::uint32_t> shortest;

 private:
  void enter(StateId id) {
    if (longest[id] == 0 && waits(id)) {
      longest[id] = kOpen;
      stack_.emplace_back(id, graph_.successors(id));
    }
  }

  void leave(StateId id) {
    std::pair<std::uint32_t, std::uint32_t> range{kOpen, 0};
    for (const StateId next : graph_.successors(id)) {
      range = {std::min(range.first, shortest[next]), std::max(range.second, longest[next])};
    }
    shortest[id] = range.first + 1;
    longest[id] = range.second + 1;
    stack_.pop_back();
  }

  const StateGraph& graph_;
  std::uint32_t mask_;
  std::vector<std::pair<StateId, StateGraph::Successors>> stack_;
};

// Adds the latencies of one mark's packets to `found`, from the states in which they start.
void add_starts(const StateGraph& graph, const WaitingTimes& times, unsigned mark,
                std::uint64_t bound, Latencies& found) {
  std::optional<std::pair<StateId, StateId>> worst;
  for (StateId before = 0; before < graph.size(); ++before) {
    for (const StateId first :
         times.waits(before) ? StateGraph::Successors{} : graph.successors(before)) {
      const std::uint32_t longest = times.longest[first];
      found.least =
          longest == 0 ? found.least : std::min(found.least.value_or(~0U), times.shortest[first]);
      const bool starts_sooner = !worst && longest > bound && before < found.worst_start;
      if (found.most > bound ? starts_sooner : longest > found.most) {
        found.most = longest;
        found.worst_start = before;
        worst = {before, first};
      }
    }
  }
  if (worst) {
    found.worst = times.longest_wait(worst->first, worst->second);
    found.mark = mark;
  }
}

}  // namespace

Latencies find_latencies(const StateGraph& graph, std::optional<std::uint64_t> bound) {
  std::uint32_t used = 0;
  for (StateId id = 0; id < graph.size(); ++id) {
    used |= graph.marks(id);
  }
  Latencies found;
  for (const unsigned mark : members<unsigned>(used)) {
    WaitingTimes times(graph, mark);
    for (StateId id = 0; id < graph.size(); ++id) {
      if (const std::optional<StateId> start = times.measure(id)) {
        const std::vector<StateId> loop = times.loop_through(*start);
        found = {{}, 0, graph.path_to(*start), loop.size(), mark};
        found.worst.insert(found.worst.end(), loop.begin(), loop.end());
        return found;
      }
    }
    add_starts(graph, times, mark, bound.value_or(~0U), found);
  }
  return found;
}

}  // namespace nocvp
