#pragma once

#include <map>
#include <set>
#include <tuple>

#include "platform/chip/chip.h"
#include "platform/chip/run_status.h"
#include "platform/observe/debug/gdb_connection.h"

namespace nocvp {

// GDB's stub for a whole chip. The PEs that run one ELF are a process, and PE n is thread n + 1.
//
// It stops the chip by not returning from a watcher's call, so no time passes and the run is the
// same as without it. A step ends as soon as its action is done, before any other PE has moved.
class GdbServer final : public Clocked, public ActionWatcher {
 public:
  GdbServer(Chip& chip, GdbConnection& connection);

  // Polls the connection for a Ctrl-C from GDB.
  bool step(Cycle now) override;
  // Call this after the run. It lets GDB inspect a chip that has failed, and then reports the exit.
  void finish(const RunOutcome& outcome);
  [[nodiscard]] const bool& was_killed() const { return was_killed_; }

 private:
  enum class Signal : std::uint8_t { kInterrupt = 2, kTrap = 5, kAbort = 6, kFault = 11 };

  // The kinds of breakpoint and watchpoint, numbered as in GDB's Z packet.
  enum PointKind : std::uint8_t { kBreak, kHardwareBreak, kWriteWatch, kReadWatch, kAccessWatch };
  using Point = std::tuple<unsigned, std::uint32_t, std::uint32_t>;  // kind, address, bytes

  struct Thread {
    NodeId node{};
    unsigned process = 0;  // numbered from 1
    bool is_resumed = false;
    bool is_stepping = false;
  };

  // These functions, in gdb_server.cpp, decide when the chip stops.
  void before_action(const Processor& processor) override;
  void after_action(const Processor& processor) override;
  [[nodiscard]] std::optional<std::string> reason_to_stop(const Thread& thread,
                                                          const Core& core) const;
  void stop(Thread& thread, Signal signal, const std::string& reason = "");
  void serve();
  void leave();

  // These functions, in gdb_packets.cpp, answer GDB's packets. They return no reply if the chip is
  // to go on.
  std::optional<std::string> answer(std::string_view packet);
  std::optional<std::string> answer_verbose(std::string_view packet);
  std::string answer_query(std::string_view packet);
  [[nodiscard]] std::string transfer(std::string_view packet) const;
  std::string set_point(std::string_view packet, bool is_set);
  std::optional<std::string> resume(std::string_view actions);
  [[nodiscard]] std::vector<Thread*> threads_named(std::string_view id);
  [[nodiscard]] static std::string id_of(const Thread& thread);

  Chip& chip_;
  GdbConnection& connection_;
  std::map<NodeId, Thread> threads_;
  std::vector<const Firmware*> programs_;       // the program of each process
  std::map<unsigned, std::set<Point>> points_;  // the breakpoints and watchpoints of each process
  Thread* current_ = nullptr;
  std::string stop_reply_;
  bool has_begun_ = false;
  bool has_ended_ = false;
  bool was_killed_ = false;
  std::size_t detached_ = 0;
  unsigned steps_ = 0;
};

}  // namespace nocvp
