#include "platform/model/workload/distributor_logic.h"
#include "platform/model/workload/workload_registry.h"

namespace nocvp {
namespace {

class DistributorWorkload final : public ReactiveWorkload {
 public:
  explicit DistributorWorkload(const WorkloadSetup& setup)
      : ReactiveWorkload(setup.fabric, setup.grid.nodes()),
        config_(setup.config.workload),
        logic_(config_, setup.grid, setup.speeds),
        random_(setup.config.seed, "distributor") {
    figures_.busy_cycles.resize(nodes());
  }

  [[nodiscard]] WorkloadFigures figures(Cycle end) const override {
    WorkloadFigures figures = figures_;
    for (std::uint32_t pe = 0; pe < nodes(); ++pe) {
      figures.busy_cycles[pe] -= std::max(logic_.free_from(NodeId{pe}), end) - end;
    }
    return figures;
  }

 private:
  enum Kind : std::uint8_t { kAtPe, kStageDone, kNewTask };

  struct Task : DistributorLogic::Task {
    Cycle issued;
  };

  void begin() override { plan_next_task(Cycle{0}); }

  void plan_next_task(Cycle now) {
    if (!config_.arrivals.empty()) {
      if (2 * figures_.issued < config_.arrivals.size()) {
        set_timer(Cycle{config_.arrivals[2 * figures_.issued]}, {kNewTask});
      }
    } else if (figures_.issued < config_.tasks) {
      set_timer(after(now, whole_part(random_.exponential(config_.gap_cycles) + 0.5)), {kNewTask});
    }
  }

  void handle(const Note& note, Cycle now) override {
    if (note.kind == kNewTask) {
      const unsigned work = config_.arrivals.empty()
                                ? 1 + random_.below(2 * config_.task_cycles - 1)
                                : config_.arrivals[2 * figures_.issued + 1];
      const NodeId pe =
          tasks_.emplace(figures_.issued, Task{logic_.assign(work, now), now}).first->second.pe;
      send_message(logic_.entry_for(pe), pe, config_.message_bytes, {kAtPe, figures_.issued++});
      plan_next_task(now);
      return;
    }
    Task& task = tasks_.at(note.subject);
    if (note.kind == kAtPe) {
      figures_.busy_cycles[raw(task.pe)] += logic_.cycles_on(task.pe, task.work);
      set_timer(logic_.process(task, now), {kStageDone, note.subject});
    } else if (const NodeId from = task.pe; logic_.pass_on(task)) {
      send_message(from, task.pe, config_.message_bytes, {kAtPe, note.subject});
    } else {
      ++figures_.completed;
      figures_.task_cycles += now - task.issued;
      tasks_.erase(note.subject);
    }
  }

  const WorkloadConfig& config_;
  DistributorLogic logic_;
  RandomStream random_;
  std::unordered_map<std::uint64_t, Task> tasks_;
  WorkloadFigures figures_;
};

std::unique_ptr<PlannedWorkload> plan_distributor(const Config& config, const Grid& grid) {
  const std::vector<std::uint64_t>& arrivals = config.workload.arrivals;
  for (std::size_t index = 0; index < arrivals.size(); index += 2) {
    if (index + 1 == arrivals.size() || (index != 0 && arrivals[index] < arrivals[index - 2])) {
      throw InputError(config.where("workload.arrivals"),
                       "give a cycle and the work for each task, in the order of the cycles");
    }
  }
  return PlannedWorkload::of<DistributorWorkload>(config, grid);
}

void declare_distributor_keys(KeyTable& keys) {
  WorkloadConfig& workload = keys.config().workload;
  declare_task_size_keys(keys);
  declare_task_arrival_keys(keys);
  keys.add({"workload.arrivals", "cycles",
            "Cycle of arrival and amount of work for each task of the distributor, in place of "
            "random ones"},
           values::whole_list(workload.arrivals, 0, 1'000'000'000, true));
  keys.choice(
      {"workload.policy", "", "Policy by which the distributor picks the first PE of a task"},
      workload.policy, {"round_robin", "adaptive"});
  keys.whole({"workload.stages", "PEs", "Number of PEs that each task of the distributor passes"},
             workload.stages, 1, 64);
}

const bool kDistributorRegistered =
    WorkloadRegistry::add("distributor", plan_distributor, declare_distributor_keys);

}  // namespace

std::unique_ptr<Workload> make_distributor_workload(const WorkloadSetup& setup) {
  return std::make_unique<DistributorWorkload>(setup);
}

}  // namespace nocvp
