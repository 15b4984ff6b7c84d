#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "platform/config/application_entry.h"
#include "platform/config/node_set.h"

namespace nocvp {

// A program can choose nocvp's first four workloads by these enumerators. Any other workload is
// kOther, and WorkloadConfig::other_kind names it.
enum class WorkloadKind : std::uint8_t {
  kNone,
  kRandomTasks,
  kGraph,
  kDistributor,
  kMemory,
  kOther
};
enum class Placement : std::uint8_t { kGiven, kRoundRobin };
enum class Policy : std::uint8_t { kRoundRobin, kAdaptive };

struct WorkloadConfig {
  static constexpr std::array kKindNames{"none", "random_tasks", "graph", "distributor", "memory"};

  WorkloadKind kind = WorkloadKind::kNone;
  std::filesystem::path graph;
  std::vector<NamedNumber> mapping;
  Placement placement = Placement::kGiven;
  std::uint64_t iterations = 1;
  std::uint64_t period_cycles = 0;
  double tgff_cycles = 1;
  double tgff_bytes = 1;
  std::vector<ForNodes<double>> speeds;
  unsigned task_cycles = 100;
  unsigned message_bytes = 16;
  unsigned successors = 2;
  std::uint64_t tasks = 1000;
  double gap_cycles = 100;
  std::vector<std::uint64_t> arrivals;
  Policy policy = Policy::kRoundRobin;
  unsigned stages = 3;
  unsigned memory_cycles = 100;
  std::uint64_t log_cycles = 10000;
  std::string other_kind{};  // the name in WorkloadRegistry, if the kind is kOther

  // These two take and give the kind as the key workload.kind spells it.
  void set_kind(const std::string& name) {
    kind = static_cast<WorkloadKind>(std::find(kKindNames.begin(), kKindNames.end(), name) -
                                     kKindNames.begin());
    other_kind = kind == WorkloadKind::kOther ? name : "";
  }
  [[nodiscard]] std::string kind_name() const {
    return kind < WorkloadKind::kOther ? kKindNames[raw(kind)] : other_kind;
  }
};

}  // namespace nocvp
