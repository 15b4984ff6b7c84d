#pragma once

#include "hw/kernel/fabric.h"
#include "platform/io/output_folder.h"
#include "platform/model/workload/recording.h"
#include "platform/observe/logs/recorder.h"

namespace nocvp {

// Writes recording.csv. It keeps all packets until the run ends.
class RecordingLog final : public Recorder, Listener<Packet>, Listener<HaltEvent> {
 public:
  RecordingLog(Fabric& fabric, const OutputFolder& folder, bool has_reactive_workload);

  void finish(Cycle end) override;

 private:
  void on(const Packet& packet) override;
  void on(const HaltEvent& halt) override;

  const ClockDomain& clock_;
  bool has_reactive_workload_;
  OutputFile file_;
  Recording rows_;
};

}  // namespace nocvp
