#pragma once

#include "platform/io/output_folder.h"
#include "platform/observe/debug/gdb_server.h"
#include "platform/observe/logs/picture_log.h"
#include "platform/observe/statistics/statistics.h"
#include "platform/run/platform.h"
#include "platform/run/run_control.h"

namespace nocvp {

// All that watches one chip while the kernel runs. Make it during elaboration.
class ChipRun {
 public:
  // The options must outlive it.
  ChipRun(Chip& chip, const RunOptions& options);

  RunControl& control() { return *control_; }
  // Once the chip's clock has stopped: completes the files.
  RunResult finish(double host_seconds);

 private:
  Chip& chip_;
  const RunOptions& options_;
  std::optional<GdbConnection> connection_;
  OutputFolder folder_;
  std::optional<GdbServer> debugger_;
  std::optional<Statistics> statistics_;
  std::vector<std::unique_ptr<Recorder>> recorders_;
  PictureLog picture_{folder_};
  std::unique_ptr<Clocked> ticker_;
  std::optional<RunControl> control_;
};

}  // namespace nocvp
