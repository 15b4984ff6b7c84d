#pragma once

#include <cstdint>
#include <vector>

#include "hw/component/declared_statistics.h"
#include "hw/component/registry.h"
#include "hw/noc/topology.h"
#include "hw/state/state_codec.h"
#include "hw/util/random.h"

namespace nocvp {

// An input's wish for an output. In VC allocation both are VCs, and in switch allocation both are
// ports of the crossbar.
struct AllocationRequest {
  std::uint64_t priority;  // below 2^48; an allocator that heeds it serves the higher one first
  std::uint16_t input;
  std::uint16_t output;
  // The place of the request's VC in the input's round-robin order over VCs; 0 is first.
  std::uint16_t turn;
  std::uint16_t tag;  // the router's own note
};

using AllocationRequests = std::vector<AllocationRequest>;

// Matches inputs to outputs, once in each cycle in which there is a request.
class Allocator {
 public:
  virtual ~Allocator() = default;
  // Appends at least one of the requests to the empty `grants`, and at most one for each input and
  // each output. No two requests join the same pair. Their order must not matter.
  virtual void allocate(const AllocationRequests& requests, AllocationRequests& grants) = 0;
  // A run with priorities gets a warning if this returns false.
  [[nodiscard]] virtual bool heeds_priorities() const { return true; }
  // Saves or loads the state for `nocvp verify`, which refuses an allocator that does not override
  // this.
  virtual void visit_state(StateCodec& /*state*/) {
    throw Misfit("this router's allocator cannot be verified; choose one that draws no numbers");
  }
};

struct AllocatorSetup {
  enum class Stage : std::uint8_t { kVcAllocation, kSwitchAllocation };

  // Gives the values of the keys that a component has declared in a struct of its own.
  template <class Parameters>
  [[nodiscard]] const Parameters& own() const {
    return components->get<Parameters>();
  }

  Stage stage;
  unsigned inputs;
  unsigned outputs;
  RandomStream random;
  const ComponentParameters* components = &kDefaultParameters;
  ChipStatistics* statistics = nullptr;  // never null for an allocator that nocvp makes
};

// The values of network.vc_allocator and network.switch_allocator.
using AllocatorRegistry = Registry<Allocator, const AllocatorSetup&>;

}  // namespace nocvp
