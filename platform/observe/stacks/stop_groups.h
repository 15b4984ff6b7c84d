#pragma once

#include <set>
#include <string>
#include <vector>

#include "platform/observe/stacks/backtrace_text.h"

namespace nocvp {

// Collects backtraces, and names the PEs or the tasks that have the same one together.
class StopGroups {
 public:
  enum class State : std::uint8_t { kStopped, kUnfinished };

  void add(const ProgramView& program, const BacktraceText& calls, State state);
  // `kernel` may be null if no task was added.
  [[nodiscard]] std::vector<std::string> lines(ProgramViews& views, const KernelPlan* kernel) const;

 private:
  struct Group {
    State state;
    bool has_tasks;
    std::string function;
    std::vector<std::string> frames;
    std::vector<unsigned> ids;
  };

  static std::string heading(const Group& group, const KernelPlan* kernel);

  std::vector<Group> groups_;
  std::set<std::string> advice_;
};

}  // namespace nocvp
