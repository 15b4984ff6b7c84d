#pragma once

#include <map>
#include <memory>
#include <optional>

#include "platform/chip/run_status.h"
#include "platform/host/host_journal.h"
#include "platform/observe/debug/gdb_connection.h"
#include "platform/observe/history/history.h"

namespace nocvp {

// One client's dialogue with a chip. It always runs in the original process, and passes requests on
// to a copy while GDB looks at the past.
class GdbSession final : private Tracker::Driver {
 public:
  // Without `may_fork`, the session refuses all that needs a copy of the process.
  GdbSession(Chip& chip, GdbConnection& connection, bool may_fork);

  Tracker& tracker() { return tracker_; }
  HostJournal& journal() { return journal_; }
  void finish(const RunOutcome& outcome);
  [[nodiscard]] const bool& was_killed() const { return was_killed_; }

 private:
  enum class Signal : std::uint8_t { kInterrupt = 2, kTrap = 5, kAbort = 6, kFault = 11 };
  // A reply to a packet, or nothing if the original is to go on.
  using Reply = std::optional<std::string>;

  // Changes that must not reach the run, in a copy of the chip. That is how GDB calls a function
  // where the chip cannot move: in the past, after the end, and on a PE that has halted or is
  // stalled.
  struct Trial {
    std::unique_ptr<ChipCopy> own_copy;    // null in the past, whose stack it is pushed on
    std::map<NodeId, std::string> places;  // where each PE that it holds had been
    std::string stuck_place;
    bool has_changes = false;
    bool has_run = false;
  };

  // These functions, in gdb_session.cpp, move the chip and report its stops.
  void on_stop(const Stop& stop) override;
  void on_look() override;
  void serve();
  void leave();
  void say(std::string_view text);
  Reply go_forward();
  std::string go_back(bool steps);
  std::string report(const Hit& hit);
  std::string report(NodeId node, Signal signal, const std::string& reason = "");
  std::string report_end();
  void drop_process(std::uint64_t process);
  [[nodiscard]] NodeId unfinished_pe() const;
  [[nodiscard]] std::int32_t exit_code_of(unsigned process) const;
  [[nodiscard]] std::optional<NodeId> stepping_pe() const;
  [[nodiscard]] bool has_failed() const;
  [[nodiscard]] bool keeps_history() const { return may_fork_ && journal_.flaw().empty(); }

  // These functions, in gdb_trial.cpp, find the process that holds a PE as GDB is to see it.
  std::string inspect(NodeId node, const std::string& request);
  std::string change(const std::string& request);
  [[nodiscard]] ChipCopy* copy_with(NodeId node) const;
  [[nodiscard]] bool stands_still() const { return outcome_ || history_.past() != nullptr; }
  Reply run_trial();
  void end_trial();

  // These functions, in gdb_packets.cpp, answer GDB's packets.
  Reply answer(std::string_view packet);
  Reply answer_verbose(std::string_view packet);
  std::string answer_query(std::string_view packet);
  std::string transfer(std::string_view packet);
  std::string set_point(std::string_view packet, bool is_set);
  std::string choose_thread(std::string_view packet);
  Reply release(std::string_view packet);
  void set_paces(std::string_view actions);
  [[nodiscard]] std::vector<NodeId> threads_named(std::string_view id) const;
  [[nodiscard]] std::string id_of(NodeId node) const;

  Chip& chip_;
  GdbConnection& connection_;
  bool may_fork_;
  HostJournal journal_;
  Tracker tracker_;
  CopyClient client_;
  History history_;
  std::optional<Trial> trial_;
  Course course_;
  std::vector<NodeId> threads_;  // the PEs whose process GDB still has
  NodeId current_;               // the thread whose registers and memory GDB asks for
  NodeId selected_;              // the thread that the user is likeliest to look at
  std::string resumed_id_;       // the threads that a packet with no id of its own resumes
  std::string stop_reply_;
  // GDB takes a watchpoint to stop it short of the access, and asks for one step of this thread.
  // The chip is past the access already, so that step moves nothing.
  std::optional<NodeId> owed_step_;
  std::optional<RunOutcome> outcome_;
  bool has_begun_ = false;
  bool has_shown_failure_ = false;
  bool was_killed_ = false;
};

}  // namespace nocvp
