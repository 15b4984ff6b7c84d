#include "platform/tools/verify/explorer.h"

#include <future>

#include "hw/util/choices.h"

namespace nocvp {
namespace {

// While this object lives, it leads its thread's steps through every combination of choices, like
// the digits of a counter.
class MoveCounter final : public Chooser {
 public:
  MoveCounter() { chooser = this; }
  MoveCounter(const MoveCounter&) = delete;
  MoveCounter& operator=(const MoveCounter&) = delete;
  ~MoveCounter() override { chooser = nullptr; }

  unsigned choose(unsigned count) override {
    if (next_ == move.size()) {
      move.push_back(0);
      counts_.push_back(count);
    }
    if (story != nullptr && story->keeps_choices) {
      story->choices.push_back(move[next_]);
    }
    return move[next_++];
  }

  // Goes on to the next move. Returns false after the last one.
  bool advance() {
    for (next_ = 0; !move.empty() && ++move.back() == counts_.back(); counts_.pop_back()) {
      move.pop_back();
    }
    return !move.empty();
  }

  void begin(Move given) {
    move = std::move(given);
    counts_.clear();
    next_ = 0;
  }

  Move move;
  ExecutionTrace* story = nullptr;

 private:
  std::vector<unsigned> counts_;
  std::size_t next_ = 0;
};

std::string property_of(const std::logic_error& error) {
  if (const auto* const violation = dynamic_cast<const Violation*>(&error)) {
    return violation->property;
  }
  const auto* const own_check = dynamic_cast<const ModelError*>(&error);
  return property_name(own_check != nullptr ? own_check->breach : Breach::kOrder);
}

// Checks that no sleeping module has work in this state. The step gives no successor, because the
// sleepers that it steps would not step in a run.
void check_sleepers(Subject& subject, std::string_view state, MoveCounter& counter) {
  counter.begin({});
  subject.load(state);
  subject.check_sleepers_next();
  subject.step();
}

}  // namespace

// The successors of a range of consecutive states.
struct Explorer::Batch {
  struct Found {
    std::size_t end;  // where the successor's bytes end
    std::uint32_t hash;
    Subject::Figures figures;
  };

  StateId first = 0;
  StateId last = 0;
  std::string bytes;
  std::vector<Found> found;
  std::vector<std::size_t> found_ends;  // where each state's successors end in `found`
  std::optional<Failure> failure;
};

Explorer::Explorer(std::vector<std::unique_ptr<Subject>> subjects)
    : subjects_(std::move(subjects)) {
  const std::string_view first = subject().save();
  graph_.add(first, StateGraph::hash_of(first), subject().observe());
}

// One state can have more successors than the limits allow, so `goes_on` is asked after every
// kLotMoves moves.
void Explorer::expand(Subject& subject, Batch& batch, const GoesOn& goes_on) const {
  constexpr std::size_t kLotMoves = 4096;
  MoveCounter counter;
  for (StateId id = batch.first; id < batch.last; ++id) {
    try {
      if (graph_.cycles(id) != 0 && subject.has_modules()) {
        check_sleepers(subject, graph_.state(id), counter);
      }
      counter.begin({});
      for (bool has_more = graph_.cycles(id) != 0; has_more; has_more = counter.advance()) {
        subject.load(graph_.state(id));
        subject.step();
        Subject::Figures figures = subject.observe();
        figures.cycles = figures.is_final ? 0 : figures.cycles;
        const std::string_view state = subject.save();
        batch.found.push_back(
            {batch.bytes.append(state).size(), StateGraph::hash_of(state), figures});
        if (batch.found.size() % kLotMoves == 0 &&
            !goes_on(kLotMoves * (state.size() + sizeof(Batch::Found)))) {
          return;
        }
      }
    } catch (const std::length_error&) {
      throw;
    } catch (const std::logic_error& error) {
      batch.failure = {id, counter.move, property_of(error)};
      return;
    }
    batch.found_ends.push_back(batch.found.size());
  }
}

void Explorer::take_in(const Batch& batch) {
  constexpr std::size_t kLookAhead = 8;
  std::size_t index = 0;
  for (const std::size_t end : batch.found_ends) {
    for (; index < end; ++index) {
      graph_.prefetch(batch.found[std::min(index + kLookAhead, batch.found.size() - 1)].hash);
      const std::size_t start = index == 0 ? 0 : batch.found[index - 1].end;
      graph_.add(std::string_view(batch.bytes).substr(start, batch.found[index].end - start),
                 batch.found[index].hash, batch.found[index].figures);
    }
    graph_.close_state();
  }
  failure_ = batch.failure;
}

bool Explorer::expand_all(std::vector<Batch>& batches, const GoesOn& goes_on) {
  std::atomic<std::size_t> next{0};
  std::mutex asking;
  std::uint64_t pending_bytes = 0;
  std::atomic<bool> may_go_on{true};
  const GoesOn ask = [&](std::uint64_t more_bytes) {
    const std::lock_guard lock(asking);
    return may_go_on = may_go_on && goes_on(pending_bytes += more_bytes);
  };
  const auto work = [&](Subject* own) {
    for (std::size_t index = 0; may_go_on && (index = next++) < batches.size();) {
      expand(*own, batches[index], ask);
    }
  };
  std::vector<std::future<void>> helpers;
  for (std::size_t helper = 1; helper < std::min(subjects_.size(), batches.size()); ++helper) {
    helpers.push_back(std::async(std::launch::async, work, subjects_[helper].get()));
  }
  work(&subject());
  std::for_each(helpers.begin(), helpers.end(), [](std::future<void>& helper) { helper.get(); });
  return may_go_on;
}

bool Explorer::explore(const GoesOn& goes_on) {
  constexpr StateId kBatchStates = 256;
  constexpr std::size_t kMostBatches = 64;
  while (graph_.closed() != graph_.size() && !failure_) {
    std::vector<Batch> batches;
    for (StateId first = graph_.closed(); first < graph_.size() && batches.size() < kMostBatches;
         first += kBatchStates) {
      batches.emplace_back().first = first;
      batches.back().last = std::min(first + kBatchStates, graph_.size());
    }
    if (!goes_on(0) || !expand_all(batches, goes_on)) {
      return false;
    }
    for (std::size_t index = 0; index < batches.size() && !failure_; ++index) {
      take_in(batches[index]);
    }
  }
  return true;
}

std::vector<Move> Explorer::moves_along(const std::vector<StateId>& path) {
  std::vector<Move> moves;
  MoveCounter counter;
  for (std::size_t index = 1; index < path.size(); ++index) {
    counter.begin({});
    do {
      subject().load(graph_.state(path[index - 1]));
      subject().step();
    } while (subject().save() != graph_.state(path[index]) && counter.advance());
    moves.push_back(counter.move);
  }
  return moves;
}

std::string Explorer::tell(const std::vector<Move>& moves, ExecutionTrace& story) {
  MoveCounter counter;
  subject().load(graph_.state(0));
  subject().story = counter.story = &story;
  std::string wrong;
  try {
    for (const Move& move : moves) {
      if (&move == &moves.back() && failure_ &&
          failure_->property == property_name(Breach::kWakeUp)) {
        subject().check_sleepers_next();
      }
      counter.begin(move);
      subject().step();
      static_cast<void>(subject().observe());
    }
  } catch (const ModelError& error) {
    wrong = fmt::format("{}: {}", error.module.substr(error.module.find('.') + 1), error.cause);
  } catch (const std::logic_error& error) {
    wrong = error.what();
  }
  subject().story = nullptr;
  return wrong;
}

}  // namespace nocvp
