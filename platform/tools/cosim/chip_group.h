#pragma once

#include <atomic>
#include <functional>
#include <memory>

#include "platform/run/platform.h"
#include "platform/tools/cosim/air_protocol.h"
#include "platform/tools/cosim/scenario.h"

namespace nocvp {

// The chips of one process, in one SystemC kernel. Frames and finish() must be all that joins them.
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

  // Call it once, before the others. Each chip writes to the folder node-N in `options.out`.
  void open(const RunOptions& options);

  // At the present time. It is for the VNI from the next cycle. Frames for other nodes are passed
  // over.
  void deliver(const AirFrame& frame);
  // Simulates all cycles that begin before that time. Returns the frames that firmware has sent in
  // them, with the times at which they leave their VNIs.
  std::vector<AirFrame> advance(std::uint64_t nanoseconds);
  // Ends the runs, early if need be. Returns each chip's `node`, `status`, `reasons` and VNI
  // counts.
  Json finish(bool is_interrupted);

  // After finish(): the first chip's.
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
