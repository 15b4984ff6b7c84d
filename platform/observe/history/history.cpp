#include "platform/observe/history/history.h"

#include <algorithm>
#include <utility>

namespace nocvp {
namespace {

constexpr std::size_t kMostSnapshots = 16;
// A stack of copies that is higher than this starts again from its snapshot.
constexpr std::size_t kMostLevels = 12;
// A step back is first looked for within this many cycles.
constexpr std::uint64_t kNearCycles = 256;

bool is_interrupt(const Hit& hit) { return hit.cause == Hit::Cause::kInterrupt; }

bool has_pace(const Course& course, Course::Pace pace) {
  return std::find(course.paces.begin(), course.paces.end(), pace) != course.paces.end();
}

}  // namespace

// A snapshot costs its fork, and about as much again for the pages that the run then changes.
bool History::keep_snapshot() {
  constexpr unsigned kRunPerFork = 40;
  constexpr HostTime::duration kLeastRun = std::chrono::milliseconds(100);
  const HostTime::time_point start = HostTime::now();
  if (start < next_snapshot_) {
    return false;
  }
  try {
    Snapshot snapshot{std::make_unique<ChipCopy>(tracker_, client_),
                      {tracker_.moment(), changes_.size()},
                      snapshots_.empty() ? 0 : snapshots_.back().number + 1};
    snapshots_.push_back(std::move(snapshot));
    if (snapshots_.back().copy->is_copy()) {
      return true;
    }
    thin_out();
  } catch (const CopyLost&) {
    // Replays start from an earlier snapshot, and only take longer.
    next_snapshot_ = start + std::chrono::seconds(10);
    return false;
  }
  next_snapshot_ = start + std::max(kLeastRun, kRunPerFork * (HostTime::now() - start));
  return false;
}

// Drops the snapshot that leaves the smallest gap for its age, so that gaps grow with their age.
void History::thin_out() {
  if (snapshots_.size() <= kMostSnapshots) {
    return;
  }
  const auto loss = [&](std::size_t index) {
    return static_cast<double>(snapshots_[index + 1].number - snapshots_[index - 1].number) /
           static_cast<double>(snapshots_.back().number - snapshots_[index].number);
  };
  std::size_t least = 1;
  for (std::size_t index = 2; index + 1 < snapshots_.size(); ++index) {
    least = loss(index) < loss(least) ? index : least;
  }
  snapshots_.erase(snapshots_.begin() + static_cast<std::ptrdiff_t>(least));
}

void History::note_change(NodeId node, std::string request) {
  changes_.push_back({tracker_.moment(), node, std::move(request)});
}

void History::forget() {
  levels_.clear();
  snapshots_.clear();
  changes_.clear();
  skipped_end_.reset();
  next_snapshot_ = {};
}

void History::push() {
  stack_->push();
  levels_.push_back(levels_.back());
}

void History::pop() {
  stack_->pop();
  levels_.pop_back();
}

void History::return_to_present() {
  while (levels_.size() > 1) {
    pop();
  }
  levels_.clear();
}

// Makes the latest copy before that moment the top one, or else the first snapshot.
void History::fall_back_before(const Moment& moment) {
  const Snapshot& snapshot =
      *std::find_if(snapshots_.rbegin(), snapshots_.rend() - 1,
                    [&](const Snapshot& each) { return each.level.moment < moment; });
  while (levels_.size() > 1 && !(levels_.back().moment < moment)) {
    pop();
  }
  if (levels_.size() <= 1 || levels_.size() > kMostLevels ||
      levels_.back().moment < snapshot.level.moment) {
    return_to_present();
    stack_ = snapshot.copy.get();
    levels_ = {snapshot.level};
  }
}

void History::repeat_changes() {
  for (Level& top = levels_.back();
       top.changes < changes_.size() && !(top.moment < changes_[top.changes].moment);
       ++top.changes) {
    stack_->inspect(changes_[top.changes].node, changes_[top.changes].request);
  }
}

// Moves the top copy along the course, and no further than `until`.
Hit History::advance(Course course, const Moment& until) {
  Hit hit;
  Level& top = levels_.back();
  repeat_changes();
  while (top.moment < until && !is_interrupt(hit) &&
         (course.looks_back || hit.cause == Hit::Cause::kNone)) {
    course.until =
        top.changes < changes_.size() ? std::min(until, changes_[top.changes].moment) : until;
    Stop stop = stack_->run(course);
    const bool has_ended = stop.moment.stage == Moment::Stage::kRunEnd;
    if (course.until < stop.moment || (has_ended && stop.moment < course.until)) {
      throw CopyLost("a replay went another way than the run");
    }
    top.moment = stop.moment;
    repeat_changes();
    if (stop.hit.cause != Hit::Cause::kNone) {
      hit = std::move(stop.hit);
    }
  }
  return hit;
}

// Brings the top copy to about that many cycles before the moment. It leaves copies on the way, at
// distances that shrink eightfold, so that further steps back are quick. Returns false on Ctrl-C.
bool History::approach(const Moment& moment, std::uint64_t cycles) {
  fall_back_before(moment);
  while ((moment.cycle - levels_.back().moment.cycle) / 2 > cycles) {
    const std::uint64_t rest = std::max(cycles, (moment.cycle - levels_.back().moment.cycle) / 8);
    push();
    if (is_interrupt(advance({}, {moment.cycle - rest, Moment::Stage::kCycleEnd}))) {
      return false;
    }
  }
  return true;
}

Hit History::go_to(Hit hit) {
  if (!is_interrupt(hit) && approach(hit.moment, kNearCycles)) {
    push();
    if (!is_interrupt(advance({}, hit.moment))) {
      return hit;
    }
  }
  return {Hit::Cause::kInterrupt};
}

// To get past a breakpoint, GDB steps one PE back and ignores the others, which may have met the
// same breakpoint meanwhile. A search that follows therefore begins where that step began.
Hit History::go_back(Course course) {
  if (snapshots_.empty()) {
    return {Hit::Cause::kHistoryBegins};
  }
  course.looks_back = true;
  const Moment here = past() != nullptr ? levels_.back().moment : tracker_.moment();
  const std::optional<Moment> skipped_end = std::exchange(skipped_end_, std::nullopt);
  if (has_pace(course, Course::Pace::kSteps)) {
    skipped_end_ = has_pace(course, Course::Pace::kRuns) ? std::nullopt : std::optional(here);
  } else if (skipped_end) {
    Hit hit = search(course, *skipped_end);
    if (hit.cause == Hit::Cause::kHistoryBegins || hit.moment < here || here < hit.moment) {
      return go_to(std::move(hit));
    }
  }
  return go_to(search(course, here));
}

// Searches one stretch after the other, from the latest to the first. A stepping PE is in lockstep,
// so its stretches start short.
Hit History::search(const Course& course, Moment end) {
  const bool steps = has_pace(course, Course::Pace::kSteps);
  const Moment first = snapshots_.front().level.moment;
  std::uint64_t cycles = steps ? kNearCycles : raw(kNever);
  while (first < end && (steps || !course.points.empty())) {
    if (!approach(end, cycles)) {
      return {Hit::Cause::kInterrupt};
    }
    const Moment start = levels_.back().moment;
    push();
    Hit hit = advance(course, end);
    if (hit.cause != Hit::Cause::kNone) {
      return hit;
    }
    end = start;
    cycles = std::max(cycles, 4 * cycles);
  }
  return {Hit::Cause::kHistoryBegins, first};
}

Hit History::go_forward(const Course& course) {
  skipped_end_.reset();
  const bool can_stop = !course.points.empty() || has_pace(course, Course::Pace::kSteps);
  Hit hit = can_stop ? advance(course, tracker_.moment()) : Hit{};
  if (!can_stop || !(levels_.back().moment < tracker_.moment())) {
    return_to_present();
  }
  return hit;
}

}  // namespace nocvp
