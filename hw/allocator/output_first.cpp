#include <algorithm>

#include "hw/allocator/arbiters.h"

namespace nocvp {
namespace {

struct IterationParameters {
  unsigned of_vc_allocator = 1;
  unsigned of_switch_allocator = 1;
};

enum class Rule : std::uint8_t {
  kPriority,    // the highest priority wins, and then the round-robin order
  kRoundRobin,  // priorities do not count
  kRandom,      // an arbiter begins its search at a random candidate in each round
};

// The allocators in which each output first grants one of its requests, and each input then accepts
// one of its grants: separable output-first, iSLIP (McKeown) and PIM (Anderson and others). A
// further iteration matches the inputs and outputs that are left. Pointers move only for a match of
// the first iteration, which keeps any input from starving.
template <Rule kRule>
class OutputFirstAllocator final : public Allocator {
 public:
  OutputFirstAllocator(const AllocatorSetup& setup, unsigned iterations)
      : inputs_(setup.inputs, setup.outputs),
        outputs_(setup.outputs, setup.inputs),
        iterations_(iterations),
        random_(setup.random),
        is_input_matched_(iterations > 1 ? setup.inputs : 0),
        is_output_matched_(iterations > 1 ? setup.outputs : 0) {}

  void allocate(const AllocationRequests& requests, AllocationRequests& grants) override {
    match(requests, grants);
    for (const AllocationRequest& grant : grants) {
      inputs_.move_past(grant.input, grant.output);
      outputs_.move_past(grant.output, grant.input);
    }
    if (iterations_ > 1 && grants.size() < requests.size()) {
      match_the_rest(requests, grants);
    }
  }

  [[nodiscard]] bool heeds_priorities() const override { return kRule == Rule::kPriority; }

  void visit_state(StateCodec& state) override {
    if (kRule == Rule::kRandom) {
      Allocator::visit_state(state);
    }
    inputs_.visit_state(state);
    outputs_.visit_state(state);
  }

 private:
  void match(const AllocationRequests& requests, AllocationRequests& grants) {
    const std::uint64_t round = kRule == Rule::kRandom ? random_() : 0;
    for (const AllocationRequest& request : requests) {
      ask(outputs_, request.output, request.input, request, round);
    }
    outputs_.decide([&](const AllocationRequest& request) {
      ask(inputs_, request.input, request.output, request, ~round);
    });
    inputs_.decide([&](const AllocationRequest& request) { grants.push_back(request); });
  }

  static void ask(Arbiters& arbiters, unsigned arbiter, unsigned candidate,
                  const AllocationRequest& request, std::uint64_t round) {
    const std::uint16_t place =
        kRule == Rule::kRandom
            ? candidate - ((scramble(round + arbiter) >> 32) * arbiters.candidates() >> 32)
            : arbiters.place_of(arbiter, candidate);
    arbiters.ask(arbiter, request, kRule == Rule::kPriority ? request.priority : 0, place);
  }

  void match_the_rest(const AllocationRequests& requests, AllocationRequests& grants) {
    left_ = requests;
    for (unsigned iteration = 1; iteration < iterations_ && !left_.empty(); ++iteration) {
      mark(grants, 1);
      left_.erase(std::remove_if(left_.begin(), left_.end(),
                                 [&](const AllocationRequest& request) {
                                   return (is_input_matched_[request.input] |
                                           is_output_matched_[request.output]) != 0;
                                 }),
                  left_.end());
      match(left_, grants);
    }
    mark(grants, 0);
  }

  void mark(const AllocationRequests& grants, std::uint8_t is_matched) {
    for (const AllocationRequest& grant : grants) {
      is_input_matched_[grant.input] = is_output_matched_[grant.output] = is_matched;
    }
  }

  Arbiters inputs_;
  Arbiters outputs_;
  unsigned iterations_;
  RandomStream random_;
  std::vector<std::uint8_t> is_input_matched_;
  std::vector<std::uint8_t> is_output_matched_;
  AllocationRequests left_;
};

void declare_iteration_keys(KeyDeclarer& keys) {
  auto& iterations = keys.parameters<IterationParameters>();
  keys.whole({"network.vc_allocator_iterations", "",
              "Rounds in which iSLIP or PIM matches VCs, all within one cycle"},
             iterations.of_vc_allocator, 1, kMaxPorts);
  keys.whole({"network.switch_allocator_iterations", "",
              "Rounds in which iSLIP or PIM matches the ports of the switch, all within one cycle"},
             iterations.of_switch_allocator, 1, kMaxPorts);
}

template <Rule kRule>
bool add_iterating(const char* name) {
  return AllocatorRegistry::add(
      name,
      [](const AllocatorSetup& setup) {
        const auto& iterations = setup.own<IterationParameters>();
        return std::make_unique<OutputFirstAllocator<kRule>>(
            setup, setup.stage == AllocatorSetup::Stage::kVcAllocation
                       ? iterations.of_vc_allocator
                       : iterations.of_switch_allocator);
      },
      declare_iteration_keys);
}

const bool kOutputFirstRegistered =
    AllocatorRegistry::add("separable_output_first",
                           [](const AllocatorSetup& setup) {
                             return std::make_unique<OutputFirstAllocator<Rule::kPriority>>(setup,
                                                                                            1);
                           }) &&
    add_iterating<Rule::kRoundRobin>("islip") &&
    add_iterating<Rule::kPriority>("prioritized_islip") && add_iterating<Rule::kRandom>("pim");

}  // namespace
}  // namespace nocvp
