#include <future>

#include "platform/tools/verify/path_analysis.h"

namespace nocvp {
namespace {

// The state graph with each stretch that has no choice and no junction contracted to one edge. Most
// states lie within such stretches.
class Skeleton {
 public:
  Skeleton(const StateGraph& graph, unsigned marks)
      : graph_(graph), marks_(marks), entries_(graph.size()) {
    for (StateId id = 0; id < graph.size(); ++id) {
      for (const StateId next : graph.successors(id)) {
        ++entries_[next];
      }
    }
    // A stretch is added only after all that lead to it, so the stretches come in topological
    // order.
    std::vector<std::uint32_t> missing = entries_;
    for (std::vector<StateId> ready(entries_[0] == 0 ? 1 : 0, 0); !ready.empty();) {
      const StateId first = ready.back();
      ready.pop_back();
      for (const StateId next : graph.successors(add_stretch(first))) {
        ready.insert(ready.end(), --missing[next] == 0 ? 1 : 0, next);
      }
    }
    for (std::size_t index = 0; index < stretches_.size(); ++index) {
      missing[stretches_[index].first] = index;
    }
    for (Stretch& stretch : stretches_) {
      for (const StateId next : graph.successors(stretch.last)) {
        edges_.push_back(missing[next]);
      }
      stretch.edges_end = edges_.size();
    }
  }

  [[nodiscard]] bool is_acyclic() const { return states_ == graph_.size(); }

  // Returns a mark's greatest utilisation, or its least if `sign` is -1, and leaves that path in
  // `choices`. This is Dinkelbach's method: find the path with the most of busy - ratio * cycles,
  // and take its ratio, until the ratio no longer changes.
  double extreme(unsigned mark, double sign, std::vector<std::uint32_t>& choices) const {
    std::vector<std::pair<std::uint32_t, std::uint32_t>> best(
        stretches_.size());  // the busy cycles and all cycles from each stretch on
    choices.assign(stretches_.size(), 0);
    for (double ratio = 0, before = -1;;) {
      const auto worth = [&](std::uint32_t index) {
        return sign * (best[index].first - ratio * best[index].second);
      };
      for (std::size_t index = stretches_.size(); index-- != 0;) {
        std::uint32_t chosen = 0;
        for (std::size_t edge = index == 0 ? 0 : stretches_[index - 1].edges_end;
             edge < stretches_[index].edges_end; ++edge) {
          chosen = chosen == 0 || worth(edges_[edge]) > worth(chosen) ? edges_[edge] : chosen;
        }
        choices[index] = chosen;
        best[index] = {busy_[mark][index] + (chosen == 0 ? 0 : best[chosen].first),
                       stretches_[index].cycles + (chosen == 0 ? 0 : best[chosen].second)};
      }
      ratio = static_cast<double>(best[0].first) / best[0].second;
      if (std::exchange(before, ratio) == ratio) {
        return ratio;
      }
    }
  }

  [[nodiscard]] std::vector<StateId> path_of(const std::vector<std::uint32_t>& choices) const {
    std::vector<StateId> path;
    for (std::uint32_t index = 0; path.empty() || index != 0; index = choices[index]) {
      for (path.push_back(stretches_[index].first); path.back() != stretches_[index].last;) {
        path.push_back(*graph_.successors(path.back()).first);
      }
    }
    return path;
  }

 private:
  struct Stretch {
    StateId first;
    StateId last;
    std::uint32_t cycles = 0;
    std::uint32_t edges_end = 0;
  };

  // Adds the stretch that begins at `id`, and returns its last state.
  StateId add_stretch(StateId id) {
    Stretch& stretch = stretches_.emplace_back(Stretch{id, id});
    std::array<std::uint32_t, Subject::kMostMarks> busy{};
    for (;; stretch.last = *graph_.successors(stretch.last).first) {
      ++states_;
      stretch.cycles += std::max(graph_.cycles(stretch.last), 1U);
      for (const unsigned mark : members<unsigned>(graph_.marks(stretch.last))) {
        busy[mark] += graph_.cycles(stretch.last);
      }
      const StateGraph::Successors next = graph_.successors(stretch.last);
      if (next.last - next.first != 1 || entries_[*next.first] != 1) {
        break;
      }
    }
    for (unsigned mark = 0; mark < marks_; ++mark) {
      busy_[mark].push_back(busy[mark]);
    }
    return stretch.last;
  }

  const StateGraph& graph_;
  unsigned marks_;
  std::vector<std::uint32_t> entries_;  // the number of edges into each state
  StateId states_ = 0;
  std::vector<Stretch> stretches_;
  std::array<std::vector<std::uint32_t>, Subject::kMostMarks> busy_;
  std::vector<std::uint32_t> edges_;
};

}  // namespace

std::optional<std::vector<Utilisation>> find_utilisations(const StateGraph& graph, unsigned marks) {
  const Skeleton skeleton(graph, marks);
  if (!skeleton.is_acyclic()) {
    return std::nullopt;
  }
  std::vector<Utilisation> all;
  for (unsigned mark = 0; mark < marks; ++mark) {
    std::future<double> least = std::async(std::launch::async, [&] {
      std::vector<std::uint32_t> unused;
      return skeleton.extreme(mark, -1, unused);
    });
    std::vector<std::uint32_t> choices;
    const double most = skeleton.extreme(mark, 1, choices);
    all.push_back({least.get(), most, skeleton.path_of(choices)});
  }
  return all;
}

}  // namespace nocvp
