#pragma once

#include "platform/io/output_folder.h"
#include "platform/observe/debug/gdb_server.h"
#include "platform/observe/logs/picture_log.h"
#include "platform/observe/stacks/last_words.h"
#include "platform/observe/statistics/statistics.h"
#include "platform/run/platform.h"
#include "platform/run/run_control.h"

namespace nocvp {

class ChipHost;

// The statistics, recorders, debugger and control of one chip's run. Construct it during SystemC's
// elaboration.
class ChipRun {
 public:
  // The options must outlive this object.
  ChipRun(Chip& chip, const RunOptions& options);

  RunControl& control() { return *control_; }
  // Completes the result files and returns the results. Call it once the chip's clock has stopped.
  RunResult finish(double host_seconds);

 private:
  void connect_host();

  Chip& chip_;
  const RunOptions& options_;
  std::optional<GdbConnection> connection_;
  OutputFolder folder_;
  std::optional<GdbServer> debugger_;
  std::optional<LastWords> last_words_;
  std::optional<Statistics> statistics_;
  std::vector<std::unique_ptr<Recorder>> recorders_;
  PictureLog picture_{folder_};
  std::shared_ptr<ChipHost> host_;  // null on a chip without PEs
  std::unique_ptr<Clocked> input_watch_;
  std::function<bool()> awaits_user_;
  std::unique_ptr<Clocked> ticker_;
  std::optional<RunControl> control_;
};

}  // namespace nocvp
