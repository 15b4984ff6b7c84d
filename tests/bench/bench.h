#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "tests/support/workspace.h"

namespace nocvp::test {

// One run that returns its CPU seconds for a unit of work.
using Trial = std::function<double()>;

struct Contestant {
  std::string name;
  Trial trial;
};

// Runs nocvp, the first, and each peer in turn, three times over. Prints the median of each through
// `show`, and how many times as fast as each peer nocvp is: the median, least and most of the
// rounds.
void compare(const std::string& title, const std::vector<Contestant>& contestants,
             const std::function<std::string(double)>& show);

// The absolute path in an environment variable. Says so if there is none.
std::optional<std::string> path_from_environment(const char* variable);

// The number that follows `label` in a peer's output. Throws if it is not there.
double number_after(const std::string& label, const ProcessResult& result);

// Runs nocvp, and throws unless it succeeds.
ProcessResult succeed(Workspace& workspace, const Words& arguments);

void bench_network(Workspace& workspace);
void bench_features(Workspace& workspace);
void bench_deflection(Workspace& workspace);
void bench_scale(Workspace& workspace);
void bench_threads(Workspace& workspace);
void bench_processor(Workspace& workspace);
void bench_idle_and_memory(Workspace& workspace);
void bench_check(Workspace& workspace);
void bench_sweep(Workspace& workspace);
void bench_verify(Workspace& workspace);
void bench_cosim(Workspace& workspace);
void bench_levels(Workspace& workspace);

}  // namespace nocvp::test
