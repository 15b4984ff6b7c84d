#pragma once

#include <map>
#include <memory>
#include <set>
#include <tuple>

#include "platform/chip/chip.h"
#include "platform/chip/run_status.h"
#include "platform/observe/debug/gdb_connection.h"

namespace nocvp {

class GdbSession;
class HostJournal;

// GDB's stub for a whole chip. The PEs that run one ELF are a process, and PE n is thread n + 1.
// It waits for its client before the first instruction, and changes no result.
class GdbServer final : public Clocked {
 public:
  GdbServer(Chip& chip, GdbConnection& connection);
  ~GdbServer() override;

  // Polls the connection for a Ctrl-C from GDB, and takes snapshots.
  bool step(Cycle now) override;
  // Call this after the run. It lets GDB inspect a chip that has failed, and then reports the exit.
  void finish(const RunOutcome& outcome);
  [[nodiscard]] const bool& was_killed() const;
  // Returns the journal that the PEs' calls to the host must pass, so that a replay can recall
  // them.
  HostJournal& journal();

 private:
  std::unique_ptr<GdbSession> session_;
};

}  // namespace nocvp
