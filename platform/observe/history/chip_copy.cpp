#include "platform/observe/history/chip_copy.h"

#include <unistd.h>

namespace nocvp {

// NOLINTBEGIN(readability-identifier-naming)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Moment, cycle, stage, node, count)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(DebugPoint, process, kind, address, bytes)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Course, points, paces, until, looks_back)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Hit, cause, moment, node, point, note)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Stop, moment, hit)
// NOLINTEND(readability-identifier-naming)

namespace {

// A message to a copy is an array of one of these and its arguments. Each but kInterrupt gets one
// reply. A null reply comes from the copy below, and says that the top one has ended.
enum class CopyOrder : std::uint8_t { kPush, kPop, kRun, kRunAlone, kInspect, kInterrupt };

}  // namespace

// The original waits for the copy, which must first take its own positions in the open files.
ChipCopy::ChipCopy(Tracker& tracker, const CopyClient& client)
    : tracker_(tracker), client_(client) {
  if (!is_copy()) {
    static_cast<void>(process_.receive());
    return;
  }
  process_.send(true);
  tracker_.set_driver(*this);
  serve();
}

// A process that outlived its parent would be left to the system to collect.
ChipCopy::~ChipCopy() {
  try {
    while (pushed_ != 0 && !is_copy()) {
      pop();
    }
  } catch (const std::exception&) {
    pushed_ = 0;
  }
}

// Waits for a copy that moves, and returns whether the user has interrupted it.
bool ChipCopy::await_stop() {
  constexpr int kLookMs = 20;
  while (!client_.wants_stop()) {
    if (process_.has_message(kLookMs)) {
      return false;
    }
  }
  process_.send({CopyOrder::kInterrupt});
  return true;
}

nlohmann::json ChipCopy::take_reply() {
  nlohmann::json reply = process_.receive();
  if (reply.is_null()) {
    --pushed_;
    throw CopyLost("a copy of the process has ended, or could not be made");
  }
  return reply;
}

void ChipCopy::push() {
  ++pushed_;
  process_.send({CopyOrder::kPush});
  take_reply();
}

void ChipCopy::pop() {
  --pushed_;
  process_.send({CopyOrder::kPop});
  static_cast<void>(process_.receive());
}

// A Ctrl-C counts even if the copy has reached the end of its course first.
Stop ChipCopy::run(const Course& course) {
  process_.send({CopyOrder::kRun, course});
  const bool is_interrupted = await_stop();
  Stop stop = take_reply();
  if (is_interrupted && (course.looks_back || stop.hit.cause == Hit::Cause::kNone)) {
    stop.hit = {Hit::Cause::kInterrupt};
  }
  return stop;
}

Hit ChipCopy::run_alone(NodeId node, const Course& course) {
  process_.send({CopyOrder::kRunAlone, course, node});
  await_stop();
  return take_reply();
}

std::string ChipCopy::inspect(NodeId node, const std::string& request) {
  process_.send({CopyOrder::kInspect, node, request});
  return take_reply();
}

void ChipCopy::serve() {
  while (true) {
    const nlohmann::json order = process_.receive();
    tracker_.hold();
    switch (order[0].get<CopyOrder>()) {
      case CopyOrder::kPush:
        process_.send(process_.branch() ? nlohmann::json(true) : nlohmann::json());
        break;
      case CopyOrder::kPop: _exit(0);
      case CopyOrder::kRun: tracker_.follow(order[1]); return;
      case CopyOrder::kRunAlone:
        tracker_.follow(order[1]);
        process_.send(tracker_.run_alone(order[2], [&] { return process_.has_message(0); }));
        break;
      case CopyOrder::kInspect: process_.send(client_.inspect(order[1], order[2])); break;
      case CopyOrder::kInterrupt: break;
    }
  }
}

void ChipCopy::on_stop(const Stop& stop) {
  process_.send(stop);
  serve();
}

void ChipCopy::on_look() {
  if (process_.has_message(0)) {
    tracker_.interrupt();
  }
}

}  // namespace nocvp
