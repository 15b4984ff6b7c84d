#include "platform/observe/history/tracker.h"

#include <algorithm>
#include <utility>

namespace nocvp {
namespace {

// Waking up and taking an interrupt can share their cycle with the instruction that follows. The
// count after an action is one more.
std::uint64_t count_before_action(const Processor& processor) {
  const Core& core = processor.core();
  const unsigned rank_awake = core.next_instruction() ? 2 : 1;
  return 8 * raw(processor.action_cycle()) + std::uint64_t{2} * (core.asleep() ? 0 : rank_awake);
}

DebugStops stops_of(const std::vector<DebugPoint>& points, unsigned process) {
  DebugStops stops;
  for (const DebugPoint& point : points) {
    if (point.process != process) {
      continue;
    }
    if (!point.is_watch()) {
      stops.breakpoints.insert(point.address);
    }
    if (point.sees_loads()) {
      stops.loads.push_back(point.range());
    }
    if (point.sees_stores()) {
      stops.stores.push_back(point.range());
    }
  }
  return stops;
}

// Returns why a core cannot do its next action without the rest of the chip, or null if it can.
const char* obstacle_of(const Processor& processor) {
  if (processor.is_waiting_on_bus()) {
    return "waits for a device or a shared memory";
  }
  return processor.core().next_action() == kNever ? "sleeps until the network wakes it" : nullptr;
}

}  // namespace

Tracker::Tracker(Chip& chip, Driver& driver)
    : Clocked(chip.clock(), Phase::kObserver),
      chip_(chip),
      driver_(&driver),
      processes_(chip.plan().nodes()) {
  std::map<std::pair<std::filesystem::path, std::string>, unsigned> numbers;
  for (const NodeId node : chip.plan().pe_nodes) {
    const std::pair program{chip.plan().firmware[raw(node)]->file,
                            chip.processor(node).parameters().isa};
    processes_[raw(node)] = numbers.emplace(program, numbers.size() + 1).first->second;
    chip.processor(node).add_watcher(*this);
  }
  course_.until = {};
  if (chip.fabric().memory != nullptr) {
    chip.fabric().memory->watcher = this;
  }
  chip.fabric().probes.console.subscribe(*this);
}

// The PEs after the one that acts lose their actions of this cycle too, as they have had no turn.
void Tracker::hold() {
  for (const NodeId node : chip_.plan().pe_nodes) {
    if (moment_.stage == Moment::Stage::kProcessors && node > moment_.node) {
      chip_.processor(node).rewind_to(moment_.cycle);
      owes_actions_ = true;
    } else {
      chip_.processor(node).hold();
    }
  }
}

// The clock does not know that these PEs are due again, so they get their turns here.
void Tracker::let_later_pes_act(const Processor& processor) {
  const std::vector<NodeId>& nodes = chip_.plan().pe_nodes;
  owes_actions_ = false;
  for (auto node = std::upper_bound(nodes.begin(), nodes.end(), processor.node());
       node != nodes.end(); ++node) {
    chip_.processor(*node).catch_up();
  }
}

void Tracker::follow(Course course) {
  if (course.points != course_.points) {
    for (const NodeId node : chip_.plan().pe_nodes) {
      chip_.processor(node).set_stops(stops_of(course.points, process_of(node)));
    }
  }
  course_ = std::move(course);
  last_hit_ = {};
  const Cycle end = course_.until.cycle;
  is_near_end_ = end <= moment_.cycle + 1;
  if (!is_near_end_ && end != kNever) {
    set_alarm(end - 1);
  }
}

void Tracker::leave() {
  follow({});
  has_left_ = true;
}

void Tracker::stop(Hit hit) {
  hold();
  if (hit.cause == Hit::Cause::kNone) {
    hit = std::exchange(last_hit_, {});
  }
  driver_->on_stop({moment_, std::move(hit)});
}

void Tracker::stop_on_arrival() {
  while (has_arrived()) {
    stop({});
  }
}

void Tracker::interrupt() { stop({Hit::Cause::kInterrupt, moment_}); }

void Tracker::end_run() {
  moment_ = {clock().now(), Moment::Stage::kRunEnd};
  while (!has_left_) {
    stop({});
  }
}

// A step of the observers can stand for one cycle, or for a whole run-ahead of every PE.
void Tracker::look(Cycle now) {
  constexpr unsigned kStepsPerLook = 64;
  constexpr std::uint64_t kCyclesPerLook = 16'384;
  if (++steps_ < kStepsPerLook && now < next_look_cycle_) {
    return;
  }
  steps_ = 0;
  next_look_cycle_ = after(now, kCyclesPerLook);
  const auto time = std::chrono::steady_clock::now();
  if (has_begun_ && !has_left_ && time >= next_look_) {
    next_look_ = time + std::chrono::milliseconds(5);
    moment_ = {now, Moment::Stage::kCycleEnd};
    driver_->on_look();
  }
}

bool Tracker::step(Cycle now) {
  if (now + 1 < course_.until.cycle || !has_begun_) {
    return false;
  }
  moment_ = {now, Moment::Stage::kCycleEnd};
  if (!std::exchange(is_near_end_, true)) {
    hold();
  }
  stop_on_arrival();
  return is_near_end_;
}

// GDB expects a watchpoint of either core to stop it before the access, and then steps over that.
// Going back, it meets an instruction's access before its start.
Hit Tracker::hit_before_action(const Processor& processor) const {
  const NodeId node = processor.node();
  if (pace_of(node) == Course::Pace::kIgnored) {
    return {};
  }
  Hit start;
  Hit access;
  for (const DebugPoint& point : course_.points) {
    if (point.process != process_of(node) ||
        (!point.is_watch() && point.address != processor.core().pc())) {
      continue;
    }
    const std::optional<NextInstruction> next = processor.core().next_instruction();
    if (next && !point.is_watch()) {
      start = {Hit::Cause::kPoint, moment_, node, point};
    } else if (next && next->data.overlaps(point.range()) &&
               ((next->stores && point.sees_stores()) || (next->loads && point.sees_loads()))) {
      access = {Hit::Cause::kPoint, moment_, node, point};
      access.point.address = std::max(point.address, next->data.base);
    }
  }
  if (!course_.looks_back) {
    return start.cause != Hit::Cause::kNone ? start : access;
  }
  if (pace_of(node) == Course::Pace::kSteps && !processor.is_waiting_on_bus()) {
    start = {Hit::Cause::kStep, moment_, node};
  }
  return access.cause != Hit::Cause::kNone ? access : start;
}

// A new course is judged at the place where it begins, too.
void Tracker::before_action(const Processor& processor) {
  const auto is_met = [&](const DebugPoint& point) {
    return point.is_watch() || point.address == processor.core().pc();
  };
  if (printed_alone_ || (!needs_every_action(processor) &&
                         std::none_of(course_.points.begin(), course_.points.end(), is_met))) {
    return;
  }
  has_begun_ = true;
  moment_ = {clock().now(), Moment::Stage::kProcessors, processor.node(),
             count_before_action(processor)};
  while (true) {
    stop_on_arrival();
    Hit hit = hit_before_action(processor);
    if (hit.cause == Hit::Cause::kNone) {
      return;
    }
    if (course_.looks_back) {
      last_hit_ = std::move(hit);
      return;
    }
    stop(std::move(hit));
  }
}

// A step ends as soon as its action is done, before any other PE has moved.
void Tracker::after_action(const Processor& processor) {
  if (printed_alone_) {
    return;
  }
  if (needs_every_action(processor)) {
    ++moment_.count;
    if (pace_of(processor.node()) == Course::Pace::kSteps && !course_.looks_back &&
        !processor.is_waiting_on_bus()) {
      stop({Hit::Cause::kStep, moment_, processor.node()});
    }
    stop_on_arrival();
  }
  if (owes_actions_ && !processor.is_due(clock().now())) {
    let_later_pes_act(processor);
  }
}

Hit Tracker::run_alone(NodeId node, const std::function<bool()>& gives_up) {
  constexpr std::uint64_t kMostActions = 50'000'000;
  constexpr std::uint64_t kActionsPerLook = 4096;
  Processor& processor = chip_.processor(node);
  printed_alone_.emplace();
  Hit hit = hit_before_action(processor);
  for (std::uint64_t actions = 1; hit.cause == Hit::Cause::kNone; ++actions) {
    const char* obstacle = actions < kMostActions ? obstacle_of(processor) : "does not return";
    if (obstacle == nullptr) {
      processor.act_alone();
      obstacle = processor.halt() ? "has trapped or exited" : nullptr;
    }
    if (obstacle != nullptr) {
      hit.cause = Hit::Cause::kStuck;
      hit.note = fmt::format("nocvp: PE {} runs alone here, and cannot finish: it {}\n", raw(node),
                             obstacle);
    } else if (pace_of(node) == Course::Pace::kSteps) {
      hit.cause = Hit::Cause::kStep;
    } else if (actions % kActionsPerLook == 0 && gives_up()) {
      hit.cause = Hit::Cause::kInterrupt;
    } else {
      hit = hit_before_action(processor);
    }
  }
  hit.node = node;
  hit.note.insert(0, std::exchange(printed_alone_, std::nullopt).value_or(""));
  return hit;
}

void Tracker::on(const ConsoleEvent& event) {
  constexpr std::size_t kMostBytes = 1 << 20;
  if (printed_alone_ && printed_alone_->size() < kMostBytes) {
    *printed_alone_ += event.character;
  }
}

}  // namespace nocvp
