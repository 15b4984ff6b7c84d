#include "hw/allocator/arbiters.h"

namespace nocvp {
namespace {

// A separable input-first allocator. An arbiter at each input picks one of its requests, and then
// one at each output picks among those that reach it. A pointer moves only for a request that wins
// both rounds. The input's arbiter takes turns among VCs, or else among outputs, as BookSim's does.
template <bool kTurnsAmongVcs>
class InputFirstAllocator final : public Allocator {
 public:
  explicit InputFirstAllocator(const AllocatorSetup& setup)
      : inputs_(setup.inputs, setup.outputs), outputs_(setup.outputs, setup.inputs) {}

  void allocate(const AllocationRequests& requests, AllocationRequests& grants) override {
    for (const AllocationRequest& request : requests) {
      inputs_.ask(request.input, request, request.priority,
                  kTurnsAmongVcs ? request.turn : inputs_.place_of(request.input, request.output));
    }
    inputs_.decide([&](const AllocationRequest& request) {
      outputs_.ask(request.output, request, request.priority,
                   outputs_.place_of(request.output, request.input));
    });
    outputs_.decide([&](const AllocationRequest& request) {
      inputs_.move_past(request.input, request.output);
      outputs_.move_past(request.output, request.input);
      grants.push_back(request);
    });
  }

  void visit_state(StateCodec& state) override {
    if (!kTurnsAmongVcs) {
      inputs_.visit_state(state);
    }
    outputs_.visit_state(state);
  }

 private:
  Arbiters inputs_;
  Arbiters outputs_;
};

const bool kInputFirstRegistered =
    AllocatorRegistry::add<InputFirstAllocator<true>>("separable_input_first") &&
    AllocatorRegistry::add<InputFirstAllocator<false>>("separable_input_first_by_port");

}  // namespace
}  // namespace nocvp
