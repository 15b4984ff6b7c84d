#pragma once

#include <atomic>
#include <functional>
#include <memory>

#include "platform/run/platform.h"
#include "platform/tools/cosim/air_protocol.h"
#include "platform/tools/cosim/scenario.h"

namespace nocvp {

// The chips that one process simulates, in one SystemC kernel. They must affect each other only
// through frames and finish().
class ChipGroup {
 public:
  using Attach = std::function<void(Platform&)>;

  // Builds the chips, and calls `attach`, if there is one, for each. It writes nothing.
  ChipGroup(const Scenario& scenario, const std::vector<unsigned>& nodes, const Attach& attach);
  // Builds the chips with no hardware of a user's, and opens them.
  ChipGroup(const Scenario& scenario, const std::vector<unsigned>& nodes,
            const RunOptions& options);
  ChipGroup(const ChipGroup&) = delete;
  ChipGroup& operator=(const ChipGroup&) = delete;
  ~ChipGroup();

  // Starts the chips' runs; call it once, before the functions below. Each chip writes to the
  // folder node-N in `options.out`.
  void open(const RunOptions& options);

  // Delivers a frame at the present time; the VNI sees it from the next cycle. A frame for a node
  // outside this group is ignored.
  void deliver(const AirFrame& frame);
  // Simulates all cycles that begin before that time. Returns the frames that firmware has sent in
  // them, with the times at which they leave their VNIs.
  std::vector<AirFrame> advance(std::uint64_t nanoseconds);
  // Ends the runs, early if need be. Returns each chip's `node`, `status`, `reasons` and VNI
  // counts.
  Json finish(bool is_interrupted);

  // Returns the first chip's result. It is valid after finish().
  [[nodiscard]] const RunResult& first_result() const { return first_result_; }

 private:
  struct Member;

  void run_kernel(const sc_core::sc_time& end);

  std::uint64_t duration_ns_;
  std::map<unsigned, std::unique_ptr<Member>> members_;
  std::vector<AirFrame> sent_;
  std::atomic<bool> is_interrupted_{false};
  double host_seconds_ = 0;
  RunResult first_result_;
};

}  // namespace nocvp
