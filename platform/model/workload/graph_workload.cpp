#include "platform/model/workload/workload_registry.h"

namespace nocvp {
namespace {

// Runs a WorkGraph. A PE does the work of its tasks in the order in which they became ready.
class GraphWorkload final : public ReactiveWorkload {
 public:
  GraphWorkload(const WorkloadSetup& setup, const WorkGraph& graph)
      : ReactiveWorkload(setup.fabric, setup.grid.nodes()),
        setup_(setup),
        graph_(graph),
        pes_(nodes()) {
    for (std::size_t index = 0; index < graph.tasks.size(); ++index) {
      tasks_.push_back({{setup.config.seed, "task", index}});
    }
    for (std::size_t from = 0; from < graph.tasks.size(); ++from) {
      for (const WorkGraph::Edge& send : graph.tasks[from].sends) {
        tasks_[from].inputs_fed.push_back(tasks_[send.to].messages.size());
        tasks_[send.to].messages.push_back(send.initial);
      }
      for (const WorkGraph::Edge& call : graph.tasks[from].calls) {
        tasks_[call.to].is_called = true;
      }
    }
  }

  [[nodiscard]] std::vector<std::string> unfinished_work() const override {
    for (std::size_t index = 0; index < tasks_.size(); ++index) {
      if (!tasks_[index].is_called && has_runs_left(index, tasks_[index].ended)) {
        return {
            fmt::format("the task {} has run {} of {} times, and waits for a message that was "
                        "lost; set ni.reliable, or remove the faults",
                        graph_.tasks[index].name, tasks_[index].ended,
                        iterations() * graph_.tasks[index].runs_per_iteration)};
      }
    }
    return {};
  }

  [[nodiscard]] WorkloadFigures figures(Cycle end) const override {
    WorkloadFigures figures;
    for (const Pe& pe : pes_) {
      figures.busy_cycles.push_back(pe.busy_cycles - (std::max(pe.free, end) - end));
    }
    for (std::size_t index = 0; index < tasks_.size(); ++index) {
      const Task& task = tasks_[index];
      figures.issued += task.started;
      figures.completed += task.ended;
      figures.task_cycles += task.response_cycles;
      figures.tasks.push_back(
          {graph_.tasks[index].name, *graph_.tasks[index].node, task.ended, task.last_end});
    }
    return figures;
  }

 private:
  enum Kind : std::uint8_t { kWorkDone, kReply, kMessage, kCall, kPeriod };

  struct Pe {
    Cycle free{};
    std::uint64_t busy_cycles = 0;
  };

  struct Caller {
    std::uint64_t run;
    std::uint64_t reply_bytes;
  };

  struct Run {
    unsigned task = 0;
    Cycle started{};
    std::optional<Caller> caller{};
    unsigned awaited_replies = 0;
  };

  struct Task {
    RandomStream random;
    std::vector<std::uint64_t> messages{};  // the number of messages waiting at each input
    std::vector<std::size_t> inputs_fed{};  // the receiver's input that each of its sends feeds
    std::deque<Caller> callers{};
    bool is_called = false;
    Cycle next_period{};
    std::uint64_t started = 0;
    std::uint64_t ended = 0;
    std::uint64_t response_cycles = 0;
    Cycle last_end{};
  };

  [[nodiscard]] std::uint64_t iterations() const { return setup_.config.workload.iterations; }
  [[nodiscard]] NodeId node_of(unsigned task) const { return *graph_.tasks[task].node; }

  [[nodiscard]] bool has_runs_left(std::size_t task, std::uint64_t runs) const {
    return runs / graph_.tasks[task].runs_per_iteration < iterations();
  }

  // The cycles from a task's latest start to its next. workload.period_cycles is the length of an
  // iteration, which the task's runs share out to the cycle.
  [[nodiscard]] std::uint64_t period_cycles(unsigned task) const {
    const std::uint64_t common = setup_.config.workload.period_cycles;
    const std::uint64_t runs = graph_.tasks[task].runs_per_iteration;
    return common == 0 ? graph_.tasks[task].period_cycles
                       : common / runs + (tasks_[task].started % runs < common % runs ? 1 : 0);
  }

  void begin() override {
    for (unsigned task = 0; task < tasks_.size(); ++task) {
      start_runs(task, Cycle{0});
    }
  }

  void handle(const Note& note, Cycle now) override {
    if (note.kind == kWorkDone) {
      make_calls(note.subject);
    } else if (note.kind == kReply) {
      --runs_.at(note.subject).awaited_replies;
    } else if (note.kind == kMessage) {
      ++tasks_[note.subject].messages[note.detail];
    } else if (note.kind == kCall) {
      tasks_[note.subject].callers.push_back(calls_.extract(note.detail).mapped());
    }
    if (note.kind > kReply) {
      start_runs(note.subject, now);
    } else if (runs_.at(note.subject).awaited_replies == 0) {
      end_run(note.subject, now);
    }
  }

  [[nodiscard]] bool can_start(unsigned index, Cycle now) const {
    const Task& task = tasks_[index];
    const bool has_input = task.is_called
                               ? !task.callers.empty()
                               : has_runs_left(index, task.started) && now >= task.next_period &&
                                     std::count(task.messages.begin(), task.messages.end(), 0) == 0;
    return has_input && task.started - task.ended < graph_.tasks[index].threads;
  }

  void start_runs(unsigned index, Cycle now) {
    Task& task = tasks_[index];
    const WorkGraph::Task& given = graph_.tasks[index];
    while (can_start(index, now)) {
      Run& run = runs_[next_id_] = {index, now};
      ++task.started;
      std::for_each(task.messages.begin(), task.messages.end(),
                    [](std::uint64_t& count) { --count; });
      if (task.is_called) {
        run.caller = task.callers.front();
        task.callers.pop_front();
      } else if (task.messages.empty() && has_runs_left(index, task.started)) {
        task.next_period = after(task.next_period, period_cycles(index));
        set_timer(std::max(task.next_period, now), {kPeriod, index});
      }
      const std::uint64_t work =
          given.cycles + (given.most_cycles > given.cycles
                              ? task.random() % (given.most_cycles - given.cycles + 1)
                              : 0);
      const std::uint64_t cycles = cycles_at(setup_.speeds[raw(node_of(index))], work);
      Pe& pe = pes_[raw(node_of(index))];
      pe = {after(std::max(pe.free, now), cycles), pe.busy_cycles + cycles};
      set_timer(pe.free, {kWorkDone, next_id_++});
    }
  }

  void make_calls(std::uint64_t id) {
    Run& run = runs_.at(id);
    for (const WorkGraph::Edge& call : graph_.tasks[run.task].calls) {
      if (tasks_[run.task].random.chance(call.chance)) {
        ++run.awaited_replies;
        calls_[next_id_] = {id, call.reply_bytes};
        send_message(node_of(run.task), node_of(call.to), call.bytes, {kCall, call.to, next_id_++});
      }
    }
  }

  void end_run(std::uint64_t id, Cycle now) {
    const Run run = runs_.extract(id).mapped();
    Task& task = tasks_[run.task];
    ++task.ended;
    task.last_end = now;
    task.response_cycles += now - run.started;
    if (run.caller) {
      send_message(node_of(run.task), node_of(runs_.at(run.caller->run).task),
                   run.caller->reply_bytes, {kReply, run.caller->run});
    }
    const std::vector<WorkGraph::Edge>& sends = graph_.tasks[run.task].sends;
    for (std::size_t edge = 0; edge < sends.size(); ++edge) {
      send_message(node_of(run.task), node_of(sends[edge].to), sends[edge].bytes,
                   {kMessage, sends[edge].to, task.inputs_fed[edge]});
    }
    start_runs(run.task, now);
  }

  WorkloadSetup setup_;
  const WorkGraph& graph_;
  std::vector<Pe> pes_;
  std::vector<Task> tasks_;
  std::unordered_map<std::uint64_t, Run> runs_;
  std::unordered_map<std::uint64_t, Caller> calls_;  // the calls that are on their way
  std::uint64_t next_id_ = 0;
};

std::unique_ptr<PlannedWorkload> plan_graph_workload(const Config& config, const Grid& grid) {
  auto planned = std::make_unique<PlannedWorkload>();
  planned->graph = std::make_shared<const WorkGraph>(plan_work_graph(config, grid.nodes()));
  planned->make = [graph = planned->graph](const WorkloadSetup& setup) {
    return make_graph_workload(setup, *graph);
  };
  return planned;
}

// These keys serve any graph, whether it is read or drawn at random.
void declare_iteration_keys(KeyTable& keys) {
  WorkloadConfig& workload = keys.config().workload;
  keys.add({"workload.mapping", "",
            "Nodes on which the tasks of a graph run, in place of the graph's own"},
           values::mapping(workload.mapping));
  keys.whole({"workload.iterations", "", "Number of times that a task graph runs"},
             workload.iterations, 1, UINT64_MAX);
  keys.whole({"workload.period_cycles", "cycles",
              "Time from the start of one iteration of a task graph to the next; 0 keeps the "
              "graph's own periods"},
             workload.period_cycles, 0, UINT64_MAX);
}

void declare_graph_file_keys(KeyTable& keys) {
  WorkloadConfig& workload = keys.config().workload;
  keys.add(
      {"workload.graph", "", "Task graph in YAML or TGFF; giving one sets workload.kind to graph"},
      values::path_or_null(workload.graph));
  declare_iteration_keys(keys);
  keys.choice(
      {"workload.placement", "",
       "Whether each task of a graph must be given a node, or those with none are placed in turn"},
      workload.placement, {"given", "round_robin"});
  keys.real(
      {"workload.tgff_cycles", "cycles", "Number of cycles in one unit of time of a TGFF file"},
      workload.tgff_cycles, 0, 1e12);
  keys.real(
      {"workload.tgff_bytes", "bytes", "Number of bytes in one unit of volume of a TGFF file"},
      workload.tgff_bytes, 0, 1e12);
}

void declare_random_tasks_keys(KeyTable& keys) {
  declare_iteration_keys(keys);
  declare_task_size_keys(keys);
  keys.whole({"workload.successors", "", "Number of messages that each random task sends"},
             keys.config().workload.successors, 0, 64);
}

const bool kGraphWorkloadsRegistered =
    WorkloadRegistry::add("graph", plan_graph_workload, declare_graph_file_keys) &&
    WorkloadRegistry::add("random_tasks", plan_graph_workload, declare_random_tasks_keys);

}  // namespace

std::unique_ptr<Workload> make_graph_workload(const WorkloadSetup& setup, const WorkGraph& graph) {
  return std::make_unique<GraphWorkload>(setup, graph);
}

}  // namespace nocvp
