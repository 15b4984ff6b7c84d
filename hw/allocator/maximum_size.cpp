#include <algorithm>

#include "hw/allocator/allocator.h"

namespace nocvp {
namespace {

// Finds a matching with as many pairs as there can be, by augmenting paths. No router could do that
// in a cycle, so it serves as a bound for the others. It ignores priorities, and the input that is
// served first moves on by one in each round.
class MaximumSizeAllocator final : public Allocator {
 public:
  explicit MaximumSizeAllocator(const AllocatorSetup& setup)
      : inputs_(setup.inputs), outputs_(setup.outputs) {}

  void allocate(const AllocationRequests& requests, AllocationRequests& grants) override {
    sorted_ = requests;
    const auto place = [&](const AllocationRequest& request) {
      return std::pair(static_cast<std::uint16_t>(request.input - first_input_), request.output);
    };
    std::sort(sorted_.begin(), sorted_.end(),
              [&](const auto& left, const auto& right) { return place(left) < place(right); });
    for (std::size_t first = 0; first < sorted_.size(); first = end_of_input(first)) {
      ++search_;
      augment(first);
    }
    for (const AllocationRequest& request : sorted_) {
      if (Output& output = outputs_[request.output]; output.holder == &request) {
        output.holder = nullptr;
        grants.push_back(request);
      }
    }
    first_input_ = (first_input_ + 1) % inputs_;
  }

  [[nodiscard]] bool heeds_priorities() const override { return false; }

  void visit_state(StateCodec& state) override { state(first_input_); }

 private:
  struct Output {
    const AllocationRequest* holder = nullptr;
    std::size_t holders_first = 0;  // the first request of the holder's input
    std::uint64_t search = 0;       // the last search that came by
  };

  [[nodiscard]] std::size_t end_of_input(std::size_t first) const {
    std::size_t end = first;
    while (end < sorted_.size() && sorted_[end].input == sorted_[first].input) {
      ++end;
    }
    return end;
  }

  // Finds an output for the input whose requests begin at `first`: a free one, or else one whose
  // holder can move to another.
  bool augment(std::size_t first) {
    const std::size_t end = end_of_input(first);
    for (const bool displaces : {false, true}) {
      for (std::size_t index = first; index < end; ++index) {
        Output& output = outputs_[sorted_[index].output];
        if (displaces
                ? std::exchange(output.search, search_) != search_ && augment(output.holders_first)
                : output.holder == nullptr) {
          output = {&sorted_[index], first, search_};
          return true;
        }
      }
    }
    return false;
  }

  unsigned inputs_;
  unsigned first_input_ = 0;
  std::uint64_t search_ = 0;
  std::vector<Output> outputs_;
  AllocationRequests sorted_;
};

const bool kMaximumSizeRegistered = AllocatorRegistry::add<MaximumSizeAllocator>("maximum_size");

}  // namespace
}  // namespace nocvp
