#pragma once

#include <sys/types.h>

#include <functional>
#include <memory>
#include <string>

#include "platform/host/host_folder.h"

namespace nocvp {

// What the host's files have answered to the PEs. A fork of the process that replays the run gets
// the same answers from here, and touches no file.
class HostJournal {
 public:
  HostJournal();
  HostJournal(const HostJournal&) = delete;
  HostJournal& operator=(const HostJournal&) = delete;
  ~HostJournal();

  // Makes the call and notes its outcome, or else recalls that. `action` names the call.
  HostFolder::Outcome pass(const std::string& action,
                           const std::function<HostFolder::Outcome()>& call);

  // Notes that the run cannot be replayed, with words for the user.
  void spoil(std::string reason) { flaw_ = std::move(reason); }
  // Returns those words, or nothing.
  [[nodiscard]] const std::string& flaw() const { return flaw_; }

 private:
  class File;

  // A call's result, and any bytes that go with it.
  struct Answer {
    std::int64_t result = 0;
    std::string bytes;
  };

  Answer answer(const std::string& question, const std::function<Answer()>& ask);

  pid_t original_;
  // The journal is a file without a name. A fork keeps only the descriptor that reads it.
  int writer_ = -1;
  int reader_ = -1;
  off_t position_ = 0;
  std::string flaw_;
};

}  // namespace nocvp
