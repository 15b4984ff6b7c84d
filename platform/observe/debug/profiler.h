#pragma once

#include <unordered_map>
#include <vector>

#include "platform/io/output_folder.h"
#include "platform/observe/debug/code_names.h"
#include "platform/observe/logs/recorder.h"

namespace nocvp {

// Writes profile.csv and pe-N.callgrind. An instruction computes for one cycle, and is stalled or
// asleep for the others up to the PE's next action.
class Profiler final : public Recorder, ActionWatcher {
 public:
  Profiler(Chip& chip, const OutputFolder& folder);

  void finish(Cycle end) override;

 private:
  struct Cost {
    void add(const Cost& other);
    [[nodiscard]] std::uint64_t cycles() const { return computing + stalled + asleep; }

    std::uint64_t computing = 0;
    std::uint64_t stalled = 0;
    std::uint64_t asleep = 0;
  };

  struct Pe {
    std::unordered_map<CodeNames::Place, Cost> costs;
    // The last action: the cost that it is charged to, its first cycle, and the instructions before
    // it.
    Cost* cost = nullptr;
    Cycle start{};
    std::uint64_t instructions_before = 0;
  };

  void before_action(const Processor& processor) override;
  static void charge(Pe& pe, const Core& core, Cycle end);
  void write_pe(NodeId node, OutputFile& table);

  const Chip& chip_;
  const OutputFolder& folder_;
  CodeNames names_;
  std::vector<Pe> pes_;  // by node
};

}  // namespace nocvp
