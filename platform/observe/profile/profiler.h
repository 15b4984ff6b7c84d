#pragma once

#include <memory>
#include <vector>

#include "platform/io/output_folder.h"
#include "platform/observe/debug/code_names.h"
#include "platform/observe/logs/recorder.h"

namespace nocvp {

class PeProfile;

// Writes profile.csv and pe-N.callgrind. An instruction computes for one cycle, and is stalled or
// asleep for the others up to the PE's next action.
class Profiler final : public Recorder {
 public:
  Profiler(Chip& chip, const OutputFolder& folder);
  ~Profiler() override;

  void finish(Cycle end) override;

 private:
  const OutputFolder& folder_;
  CodeNames names_;
  std::vector<std::unique_ptr<PeProfile>> pes_;
};

}  // namespace nocvp
