#include "platform/observe/debug/gdb_server.h"

#include "platform/observe/debug/gdb_session.h"

namespace nocvp {

GdbServer::GdbServer(Chip& chip, GdbConnection& connection)
    : Clocked(chip.clock(), Phase::kObserver),
      session_(std::make_unique<GdbSession>(chip, connection, true)) {}

GdbServer::~GdbServer() = default;

bool GdbServer::step(Cycle now) {
  session_->tracker().look(now);
  return false;
}

void GdbServer::finish(const RunOutcome& outcome) { session_->finish(outcome); }

HostJournal& GdbServer::journal() { return session_->journal(); }

const bool& GdbServer::was_killed() const { return session_->was_killed(); }

}  // namespace nocvp
