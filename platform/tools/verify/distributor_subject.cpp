#include "hw/levels/capacity_logic.h"
#include "hw/util/choices.h"
#include "platform/model/workload/distributor_logic.h"
#include "platform/model/workload/reactive_workload.h"
#include "platform/plan/routing_check.h"
#include "platform/tools/verify/subject.h"

namespace nocvp {
namespace {

// The distributor, its PEs and the capacity level. Each task may have any of the given gaps and
// sizes. A step is a cycle in which something happens, in the order of the simulator.
class DistributorSubject final : public Subject, PacketHost {
 public:
  explicit DistributorSubject(const Config& config)
      : plan_(plan_run(config)),
        bounds_(plan_.config.verify),
        routes_(*plan_.topology, *plan_.routing, plan_.router->timing),
        network_({routes_, *plan_.router, config.capacity, config.seed, config.network.selection}),
        logic_(config.workload, plan_.topology->grid, plan_.speeds),
        flits_(flits_for(config.workload.message_bytes, plan_.format())),
        tasks_left_(bounds_.packets) {
    if (bounds_.packets == 0) {
      throw InputError(config.where("verify.packets"),
                       "the distributor has no finite bound; set this key to the number of tasks");
    }
    if (plan_.can_deadlock) {
      throw InputError(config.where("network.routing"),
                       "this network can deadlock, which the capacity level does not show; {}",
                       deadlock_remedy(plan_));
    }
    if (plan_.nodes() > kMostMarks || plan_.faults.links_can_fail() ||
        config.capacity.kind != PacketSwitch::kRouter ||
        config.network.selection != Selection::kRandom || flits_ > kMaxPacketFlits) {
      throw InputError(config.where("verify.subject"),
                       "the distributor takes up to {} nodes, no faults, messages of one packet, "
                       "and the default capacity.switch and network.selection; change those keys",
                       kMostMarks);
    }
  }

  void step() override {
    now_ = next_step();
    while (handle_an_event()) {
    }
    network_.step(now_, *this);
    launch_packets();
  }

  [[nodiscard]] Figures observe() const override {
    std::uint32_t busy = 0;
    for (std::uint32_t pe = 0; pe < plan_.nodes(); ++pe) {
      busy |= logic_.free_from(NodeId{pe}) > now_ ? bit(pe) : 0;
    }
    const Cycle next = next_step();
    if (next == kNever && !tasks_.empty()) {
      throw Violation("deadlock", "nothing more happens, and a task has not ended");
    }
    return {busy, next == kNever ? 1 : static_cast<std::uint32_t>(next - now_),
            static_cast<std::uint32_t>(tasks_.size()), next == kNever};
  }

  [[nodiscard]] std::string bounds() const override {
    return fmt::format("{} tasks, each with {} cycles of work, {} cycles apart", bounds_.packets,
                       fmt::join(bounds_.task_cycles, " or "),
                       fmt::join(bounds_.gap_cycles, " or "));
  }
  [[nodiscard]] std::vector<std::string> properties() const override {
    return {"nothing lost, doubled or misdelivered", "no deadlock", "every task ends"};
  }

 private:
  // Where a task is. The first two places end in an event, and are in the order in which a cycle
  // handles those.
  enum class Place : std::uint8_t { kArriving, kInPe, kAtSource, kInNetwork };

  struct Task : DistributorLogic::Task {
    Place place = Place::kAtSource;
    Cycle due{};
    NodeId source{};
    unsigned turn = 0;  // its place in the queue at its source
    unsigned id = 0;    // its index when the state was saved
  };

  [[nodiscard]] Cycle next_step() const {
    Cycle next = std::min(tasks_left_ == 0 ? kNever : next_arrival_, network_.next_step(now_));
    for (const Task& task : tasks_) {
      next = task.place == Place::kInNetwork
                 ? next
                 : std::min(next, task.place == Place::kAtSource ? network_.room_from(task.source)
                                                                 : task.due);
    }
    return next;
  }

  bool handle_an_event() {
    for (const Place place : {Place::kArriving, Place::kInPe}) {
      const auto task = std::find_if(tasks_.begin(), tasks_.end(), [&](const Task& each) {
        return each.place == place && each.due <= now_;
      });
      if (task == tasks_.end()) {
        continue;
      }
      if (place == Place::kArriving) {
        task->place = Place::kInPe;
        task->due = logic_.process(*task, now_);
        tell("task {} is at PE {}, for {} cycles", task->id, raw(task->pe), task->due - now_);
      } else if (const NodeId from = task->pe; logic_.pass_on(*task)) {
        send(*task, from);
      } else {
        tell("task {} ends", task->id);
        tasks_.erase(task);
      }
      return true;
    }
    if (tasks_left_ == 0 || next_arrival_ > now_) {
      return false;
    }
    add_task();
    return true;
  }

  void add_task() {
    if (story != nullptr) {
      story->keeps_choices = false;
    }
    const unsigned work = bounds_.task_cycles[choose(bounds_.task_cycles.size())];
    next_arrival_ =
        now_ + (--tasks_left_ == 0 ? 0 : bounds_.gap_cycles[choose(bounds_.gap_cycles.size())]);
    Task& task = tasks_.emplace_back(Task{logic_.assign(work, now_)});
    task.id = next_id_++;
    send(task, logic_.entry_for(task.pe));
    tell("task {} comes, with {} cycles of work, for PE {}", task.id, work, raw(task.pe));
    if (story != nullptr) {
      story->keeps_choices = true;
      story->arrivals.insert(story->arrivals.end(), {cycle(), work});
    }
  }

  void send(Task& task, NodeId from) {
    task.turn = std::count_if(tasks_.begin(), tasks_.end(), [&](const Task& other) {
      return &other != &task && other.place == Place::kAtSource && other.source == from;
    });
    task.place = from == task.pe ? Place::kArriving : Place::kAtSource;
    task.due = now_;
    task.source = from;
  }

  void launch_packets() {
    for (;;) {
      Task* first = nullptr;
      for (Task& task : tasks_) {
        const bool can_go = task.place == Place::kAtSource && task.turn == 0 &&
                            network_.room_from(task.source) <= now_;
        first = can_go && (first == nullptr || task.source < first->source) ? &task : first;
      }
      if (first == nullptr) {
        return;
      }
      first->place = Place::kInNetwork;
      network_.launch(
          {PacketSlot{first->id}, first->source, first->pe, static_cast<std::uint16_t>(flits_)},
          now_, *this);
      for (Task& task : tasks_) {
        task.turn -= task.place == Place::kAtSource && task.source == first->source ? 1 : 0;
      }
    }
  }

  void arrived(const PacketInTransit& packet) override {
    const auto task = std::find_if(tasks_.begin(), tasks_.end(),
                                   [&](const Task& each) { return each.id == raw(packet.slot); });
    if (task == tasks_.end() || task->place != Place::kInNetwork ||
        task->pe != routes_.link(packet.link).to) {
      throw Violation("order", "a task has come twice, or to the wrong PE");
    }
    task->place = Place::kArriving;
    task->due = now_ + 1;
  }

  void visit_state(StateCodec& state) override {
    state(tasks_left_);
    state.time(next_arrival_);
    logic_.visit_state(state);
    state.list(tasks_, [&](Task& task) {
      std::size_t kind =
          std::find(bounds_.task_cycles.begin(), bounds_.task_cycles.end(), task.work) -
          bounds_.task_cycles.begin();
      state.below(bounds_.task_cycles.size(), kind);
      task.work = bounds_.task_cycles[kind];
      state.below(plan_.nodes(), task.pe);
      state.below(plan_.config.workload.stages, task.stage);
      state.below(raw(Place::kInNetwork) + 1, task.place);
      if (task.place == Place::kAtSource) {
        state(task.source, task.turn);
      } else if (task.place != Place::kInNetwork) {
        state.time(task.due);
      }
    });
    for (next_id_ = state.is_loading() ? 0 : next_id_;
         state.is_loading() && next_id_ < tasks_.size(); ++next_id_) {
      tasks_[next_id_].id = next_id_;
    }
    network_.visit_state(state, [&](PacketSlot& slot) {
      const auto task = std::find_if(tasks_.begin(), tasks_.end(),
                                     [&](const Task& each) { return each.id == raw(slot); });
      slot = PacketSlot{tasks_[state.number(task - tasks_.begin())].id};
    });
  }

  RunPlan plan_;
  const VerifyConfig& bounds_;
  PacketRoutes routes_;
  CapacityLogic network_;
  DistributorLogic logic_;
  unsigned flits_;
  std::vector<Task> tasks_;  // oldest first
  unsigned next_id_ = 0;
  unsigned tasks_left_;
  Cycle next_arrival_ = kStart + 1;
};

}  // namespace

std::unique_ptr<Subject> make_distributor_subject(const Config& config) {
  return std::make_unique<DistributorSubject>(config);
}

}  // namespace nocvp
