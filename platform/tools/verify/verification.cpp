#include "platform/tools/verify/verification.h"

#include <sys/resource.h>

#include <chrono>

#include "platform/chip/properties.h"
#include "platform/plan/keys/keys.h"
#include "platform/tools/verify/path_analysis.h"

namespace nocvp {
namespace {

bool is_violation(const Latencies& found, std::optional<std::uint64_t> bound) {
  return found.loop_steps != 0 || (bound && found.most > *bound);
}

// Where packets' ages are part of the state, a packet that starves makes the graph endless. So with
// a bound on latency, the graph is also judged each time that it has grown fourfold.
class LatencyWatch {
 public:
  explicit LatencyWatch(std::optional<std::uint64_t> bound) : bound_(bound) {}

  bool sees_violation(const StateGraph& graph) {
    if (bound_ && graph.size() >= next_states_) {
      next_states_ = std::uint64_t{4} * graph.size();
      has_seen = is_violation(find_latencies(graph, bound_), bound_);
    }
    return has_seen;
  }

  bool has_seen = false;

 private:
  std::optional<std::uint64_t> bound_;
  std::uint64_t next_states_ = 100'000;
};

class Judge {
 public:
  Judge(const Config& config, Explorer& explorer)
      : config_(config), explorer_(explorer), graph_(explorer.graph()) {}

  void judge_failure(const Explorer::Failure& failure) {
    std::vector<Move> moves = explorer_.moves_along(graph_.path_to(failure.from));
    moves.push_back(failure.move);
    violate(failure.property, add_example("counterexample", moves));
  }

  void judge_latencies() {
    const std::optional<std::uint64_t>& bound = config_.verify.latency_cycles;
    const Latencies found = find_latencies(graph_, bound);
    const bool is_violated = is_violation(found, bound);
    if (!found.worst.empty()) {
      add_example(is_violated ? "counterexample" : "worst", explorer_.moves_along(found.worst));
    }
    if (found.loop_steps != 0) {
      violate("delivery",
              never_arrives(explorer_.subject().name_of_mark(found.mark), found.loop_steps));
    } else if (bound && is_violated) {
      violate("latency", latency_over_bound(found.most, *bound));
    } else if (found.least) {
      verdict.summary["latency_cycles"] = {{"least", *found.least}, {"most", found.most}};
    }
  }

  void judge_utilisations() {
    const auto all = find_utilisations(graph_, config_.network.size.nodes());
    if (!all) {
      violate("delivery", "the tasks can go on for ever");
      return;
    }
    for (const Utilisation& pe : *all) {
      verdict.summary["pe_utilisation"].push_back({{"least", pe.least}, {"most", pe.most}});
    }
    const auto busiest = std::max_element(
        all->begin(), all->end(),
        [](const Utilisation& left, const Utilisation& right) { return left.most < right.most; });
    add_example("worst", explorer_.moves_along(busiest->busiest));
  }

  Verdict verdict;

 private:
  std::string add_example(const char* name, const std::vector<Move>& moves) {
    Example& example = verdict.example.emplace(Example{name, {}});
    std::string wrong = explorer_.tell(moves, example.story);
    example.cycles = explorer_.subject().cycle();
    return wrong;
  }

  void violate(const std::string& property, const std::string& reason) {
    verdict.summary.update({{"verdict", "violated"}, {"property", property}, {"reason", reason}});
    if (verdict.example) {
      verdict.summary["cycle"] = verdict.example->cycles;
    }
  }

  const Config& config_;
  Explorer& explorer_;
  const StateGraph& graph_;
};

// Returns why the exploration must stop, or an empty string while it may go on.
std::string reached_limit(const VerifyConfig& limits, const StateGraph& graph,
                          std::uint64_t pending_bytes, double seconds,
                          const std::atomic<bool>* interrupt) {
  // The index doubles when it grows, and the analysis needs room of its own.
  constexpr std::uint64_t kSpareBytesAState = 16;
  constexpr std::uint64_t kMostTransitions = 4'000'000'000;
  if (graph.bytes() + pending_bytes + kSpareBytesAState * graph.size() > limits.memory_mib << 20) {
    return "it has reached verify.memory_mib; raise that, or tighten the bounds";
  }
  if (graph.transitions() > kMostTransitions || graph.bytes() > StateGraph::kMostBytes) {
    return "it has reached the limit of 15 GiB or 4,000,000,000 transitions; tighten the bounds";
  }
  if (seconds > limits.seconds) {
    return "it has reached verify.seconds; raise that, or tighten the bounds";
  }
  return interrupt != nullptr && *interrupt ? "it was interrupted" : "";
}

}  // namespace

Verdict verify(const Config& config, Explorer& explorer, const VerifyOptions& options) {
  const auto seconds = [start = std::chrono::steady_clock::now()] {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  };
  const StateGraph& graph = explorer.graph();
  std::string limit;
  LatencyWatch watch(config.verify.latency_cycles);
  const bool is_complete = explorer.explore([&](std::uint64_t pending_bytes) {
    if (options.progress) {
      options.progress(graph, seconds());
    }
    return (limit =
                reached_limit(config.verify, graph, pending_bytes, seconds(), options.interrupt))
               .empty() &&
           !watch.sees_violation(graph);
  });
  const double exploring_seconds = seconds();
  const std::uint64_t graph_bytes = graph.bytes();
  explorer.forget_index();
  Judge judge(config, explorer);
  Json& summary = judge.verdict.summary = {{"format", kVerifyFormat},
                                           {"verdict", "proved"},
                                           {"bounds", explorer.subject().bounds()},
                                           {"properties", explorer.subject().properties()},
                                           {"states", graph.size()},
                                           {"transitions", graph.transitions()}};
  if (config.verify.latency_cycles) {
    summary["properties"].push_back(
        fmt::format("a latency of at most {} cycles", *config.verify.latency_cycles));
  }
  if (const std::optional<Explorer::Failure>& failure = explorer.failure()) {
    judge.judge_failure(*failure);
  } else if (watch.has_seen) {
    judge.judge_latencies();
  } else if (!is_complete) {
    summary.update({{"verdict", "incomplete"}, {"reason", limit}});
  } else {
    config.verify.subject == VerifySubject::kDistributor ? judge.judge_utilisations()
                                                         : judge.judge_latencies();
    summary["occupancy"] = {{"least", graph.occupancy().first}, {"most", graph.occupancy().second}};
  }
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  summary["config"] = config_as_json(config);
  summary["host"] = {{"seconds", seconds()},
                     {"exploring_seconds", exploring_seconds},
                     {"graph_bytes", graph_bytes},
                     {"peak_memory_kib", usage.ru_maxrss}};
  return std::move(judge.verdict);
}

}  // namespace nocvp
