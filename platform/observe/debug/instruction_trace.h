#pragma once

#include <map>
#include <string>

#include "platform/io/output_folder.h"
#include "platform/observe/debug/code_names.h"
#include "platform/observe/logs/recorder.h"

namespace nocvp {

// Writes instructions.csv, for the PEs and the cycles of the `waves` keys.
class InstructionTrace final : public Recorder, public Clocked, ActionWatcher {
 public:
  InstructionTrace(Chip& chip, const OutputFolder& folder);

  bool step(Cycle now) override;
  void finish(Cycle /*end*/) override { file_.close(); }

 private:
  void before_action(const Processor& processor) override;
  [[nodiscard]] bool needs_every_action(const Processor& processor) const override;

  CycleRange window_;
  CodeNames names_;
  OutputFile file_;
  std::map<NodeId, std::string> rows_;  // each PE's rows for the current cycle
};

}  // namespace nocvp
