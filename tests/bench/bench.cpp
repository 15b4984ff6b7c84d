#include "tests/bench/bench.h"

#include <fmt/format.h>
#include <sched.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <iostream>

namespace nocvp::test {

void compare(const std::string& title, const std::vector<Contestant>& contestants,
             const std::function<std::string(double)>& show) {
  using Rounds = std::array<double, 3>;
  std::vector<Rounds> costs(contestants.size());
  std::vector<Rounds> ratios(contestants.size());
  for (std::size_t round = 0; round < Rounds().size(); ++round) {
    for (std::size_t index = 0; index < contestants.size(); ++index) {
      costs[index][round] = contestants[index].trial();
      ratios[index][round] = costs[index][round] / costs[0][round];
    }
  }
  for (std::size_t index = 0; index < contestants.size(); ++index) {
    std::sort(costs[index].begin(), costs[index].end());
    std::sort(ratios[index].begin(), ratios[index].end());
    const Rounds& ratio = ratios[index];
    std::cout << fmt::format("  {:<18}{:<14}{:>22}", index == 0 ? title : "",
                             contestants[index].name, show(costs[index][1]))
              << (index == 0 ? ""
                             : fmt::format("   {}: {:.2f} times as fast ({:.2f} to {:.2f})",
                                           contestants[0].name, ratio[1], ratio[0], ratio[2]))
              << std::endl;
  }
}

std::optional<std::string> path_from_environment(const char* variable) {
  const char* const path = std::getenv(variable);
  if (path == nullptr || *path == '\0') {
    std::cout << "  (" << variable << " is not set)\n";
    return std::nullopt;
  }
  return std::filesystem::absolute(path);
}

ProcessResult succeed(Workspace& workspace, const Words& arguments) {
  ProcessResult result = workspace.nocvp(arguments);
  if (result.status != 0) {
    throw std::runtime_error(result.out + result.err);
  }
  return result;
}

double number_after(const std::string& label, const ProcessResult& result) {
  const std::string text = result.out + result.err;
  const std::size_t found = text.rfind(label);
  if (found == std::string::npos) {
    throw std::runtime_error(fmt::format("a peer ended with {} and did not print '{}':\n{}",
                                         result.status, label, text));
  }
  return std::stod(text.substr(found + label.size()));
}

}  // namespace nocvp::test

// The arguments name the parts to run; with none, all run.
int main(int count, char** arguments) {
  using namespace nocvp::test;
  struct Part {
    std::string name;
    void (*run)(Workspace&);
    bool uses_all_cores;
  };
  const Words chosen(arguments + 1, arguments + count);
  // Cores can differ in speed, so all other runs get the same one.
  cpu_set_t all;
  sched_getaffinity(0, sizeof all, &all);
  cpu_set_t core;
  CPU_ZERO(&core);
  CPU_SET(sched_getcpu(), &core);
  try {
    Workspace workspace;
    for (const Part& part : std::vector<Part>{{"network", bench_network, false},
                                              {"features", bench_features, false},
                                              {"deflection", bench_deflection, false},
                                              {"scale", bench_scale, false},
                                              {"threads", bench_threads, true},
                                              {"pe", bench_processor, false},
                                              {"idle", bench_idle_and_memory, false},
                                              {"levels", bench_levels, false},
                                              {"check", bench_check, false},
                                              {"sweep", bench_sweep, true},
                                              {"verify", bench_verify, true},
                                              {"cosim", bench_cosim, true}}) {
      if (chosen.empty() || std::count(chosen.begin(), chosen.end(), part.name) != 0) {
        sched_setaffinity(0, sizeof core, part.uses_all_cores ? &all : &core);
        part.run(workspace);
      }
    }
    return EXIT_SUCCESS;
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return EXIT_FAILURE;
  }
}
