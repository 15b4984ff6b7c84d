#include "platform/model/workload/workload_registry.h"

namespace nocvp {
namespace {

// Amoretti's cores and memories, which alternate like the squares of a chessboard. An idle core
// gets data from a memory, works on it, and stores the result in any memory. A request that finds
// its core or memory busy is lost.
class MemoryWorkload final : public ReactiveWorkload {
 public:
  explicit MemoryWorkload(const WorkloadSetup& setup)
      : ReactiveWorkload(setup.fabric, setup.grid.nodes()),
        setup_(setup),
        config_(setup.config.workload),
        arrivals_(setup.config.seed, "task arrivals"),
        random_(setup.config.seed, "cores and memories"),
        free_(nodes()) {
    for (std::uint32_t node = 0; node < nodes(); ++node) {
      const Coordinates place = setup.grid.place(NodeId{node});
      ((place[0] + place[1] + place[2]) % 2 == 0 ? cores_ : memories_).push_back(NodeId{node});
    }
    figures_.busy_cycles.resize(nodes());
  }

  [[nodiscard]] WorkloadFigures figures(Cycle /*end*/) const override { return figures_; }

 private:
  enum Kind : std::uint8_t { kGet, kRead, kPut, kProcessed, kStore, kWritten, kNewTask };

  // A note's subject is the cycle of the task's start, and its detail the two nodes.
  static Note note_of(Kind kind, std::uint64_t issued, NodeId core, NodeId memory) {
    return {kind, issued, std::uint64_t{raw(core)} << 32 | raw(memory)};
  }

  void begin() override { plan_next_task(Cycle{0}); }

  void plan_next_task(Cycle now) {
    if (figures_.issued < config_.tasks) {
      set_timer(after(now, whole_part(arrivals_.exponential(config_.gap_cycles) + 0.5)),
                {kNewTask});
    }
  }

  NodeId any_of(const std::vector<NodeId>& nodes) { return nodes[random_.below(nodes.size())]; }

  // Keeps a node busy for a random time of up to `most_cycles` at speed 1. Returns false if it is
  // busy already.
  bool occupy(NodeId node, unsigned most_cycles, Cycle now) {
    if (free_[raw(node)] > now) {
      return false;
    }
    const std::uint64_t cycles =
        cycles_at(setup_.speeds[raw(node)], random_.below(most_cycles + 1));
    free_[raw(node)] = now + cycles;
    figures_.busy_cycles[raw(node)] += cycles;
    return true;
  }

  void issue(Cycle now) {
    ++figures_.issued;
    std::vector<NodeId> idle;
    std::copy_if(cores_.begin(), cores_.end(), std::back_inserter(idle),
                 [&](NodeId core) { return free_[raw(core)] <= now; });
    if (!idle.empty()) {
      const NodeId core = any_of(idle);
      const NodeId memory = any_of(memories_);
      send_message(core, memory, config_.message_bytes, note_of(kGet, raw(now), core, memory));
    }
    plan_next_task(now);
  }

  void handle(const Note& note, Cycle now) override {
    const auto core = static_cast<NodeId>(note.detail >> 32);
    const auto memory = static_cast<NodeId>(note.detail);
    if (note.kind == kNewTask) {
      issue(now);
    } else if (note.kind == kGet && occupy(memory, config_.memory_cycles, now)) {
      set_timer(free_[raw(memory)], note_of(kRead, note.subject, core, memory));
    } else if (note.kind == kRead) {
      send_message(memory, core, config_.message_bytes, note_of(kPut, note.subject, core, memory));
    } else if (note.kind == kPut && occupy(core, config_.task_cycles, now)) {
      set_timer(free_[raw(core)], note_of(kProcessed, note.subject, core, any_of(memories_)));
    } else if (note.kind == kProcessed) {
      send_message(core, memory, config_.message_bytes,
                   note_of(kStore, note.subject, core, memory));
    } else if (note.kind == kStore && occupy(memory, config_.memory_cycles, now)) {
      ++figures_.completed;
      figures_.task_cycles += raw(now) - note.subject;
      set_timer(free_[raw(memory)], {kWritten});
    }
  }

  WorkloadSetup setup_;
  const WorkloadConfig& config_;
  RandomStream arrivals_;
  RandomStream random_;
  std::vector<NodeId> cores_;
  std::vector<NodeId> memories_;
  std::vector<Cycle> free_;
  WorkloadFigures figures_;
};

std::unique_ptr<PlannedWorkload> plan_memory_workload(const Config& config, const Grid& grid) {
  if (grid.nodes() < 2) {
    throw InputError(config.where("workload.kind"),
                     "this needs a core and a memory; raise network.size");
  }
  return PlannedWorkload::of<MemoryWorkload>(config, grid);
}

void declare_memory_workload_keys(KeyTable& keys) {
  declare_task_size_keys(keys);
  declare_task_arrival_keys(keys);
  keys.whole({"workload.memory_cycles", "cycles",
              "Longest time that a memory of the memory workload takes for one access"},
             keys.config().workload.memory_cycles, 0, 1'000'000'000);
}

const bool kMemoryWorkloadRegistered =
    WorkloadRegistry::add("memory", plan_memory_workload, declare_memory_workload_keys);

}  // namespace

std::unique_ptr<Workload> make_memory_workload(const WorkloadSetup& setup) {
  return std::make_unique<MemoryWorkload>(setup);
}

}  // namespace nocvp
