#include <algorithm>

#include "hw/allocator/allocator.h"

namespace nocvp {
namespace {

// A wavefront allocator (Tamir and Chi). The requests form a matrix, in which no two on one wrapped
// diagonal compete. The wave grants a diagonal after the other, and begins one further on in each
// round. A higher priority gets a whole wave before the next.
class WavefrontAllocator final : public Allocator {
 public:
  explicit WavefrontAllocator(const AllocatorSetup& setup)
      : diagonals_(std::max(setup.inputs, setup.outputs)),
        input_rounds_(setup.inputs),
        output_rounds_(setup.outputs) {}

  void allocate(const AllocationRequests& requests, AllocationRequests& grants) override {
    in_order_.clear();
    for (const AllocationRequest& request : requests) {
      const unsigned diagonal =
          (request.input + request.output + diagonals_ - first_diagonal_) % diagonals_;
      in_order_.emplace_back(~request.priority << 16 | diagonal, &request);
    }
    std::sort(in_order_.begin(), in_order_.end(),
              [](const auto& left, const auto& right) { return left.first < right.first; });
    ++round_;
    for (const auto& [rank, request] : in_order_) {
      if (input_rounds_[request->input] != round_ && output_rounds_[request->output] != round_) {
        input_rounds_[request->input] = output_rounds_[request->output] = round_;
        grants.push_back(*request);
      }
    }
    first_diagonal_ = (first_diagonal_ + 1) % diagonals_;
  }

  void visit_state(StateCodec& state) override { state(first_diagonal_); }

 private:
  unsigned diagonals_;
  unsigned first_diagonal_ = 0;
  std::uint64_t round_ = 0;
  // These hold the last round in which each input and each output was matched.
  std::vector<std::uint64_t> input_rounds_;
  std::vector<std::uint64_t> output_rounds_;
  std::vector<std::pair<std::uint64_t, const AllocationRequest*>> in_order_;
};

const bool kWavefrontRegistered = AllocatorRegistry::add<WavefrontAllocator>("wavefront");

}  // namespace
}  // namespace nocvp
