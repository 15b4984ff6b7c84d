#include "platform/model/workload/workload_registry.h"

namespace nocvp {

void declare_task_size_keys(KeyTable& keys) {
  WorkloadConfig& workload = keys.config().workload;
  keys.whole({"workload.task_cycles", "cycles",
              "Mean work of a random or distributed task, and the longest work of a core in the "
              "memory workload"},
             workload.task_cycles, 1, 1'000'000'000);
  keys.whole({"workload.message_bytes", "bytes",
              "Length of a task's messages; with random_tasks it is their mean length"},
             workload.message_bytes, 1, 1'000'000'000);
}

void declare_task_arrival_keys(KeyTable& keys) {
  WorkloadConfig& workload = keys.config().workload;
  keys.whole({"workload.tasks", "", "Number of tasks that arrive from outside the chip"},
             workload.tasks, 1, UINT64_MAX);
  keys.real({"workload.gap_cycles", "cycles",
             "Mean time between two tasks that arrive, drawn from an exponential distribution"},
            workload.gap_cycles, 0.1, 1e12);
}

}  // namespace nocvp
