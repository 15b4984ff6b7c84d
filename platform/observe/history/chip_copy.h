#pragma once

#include <functional>
#include <string>

#include "platform/observe/history/process_copy.h"
#include "platform/observe/history/tracker.h"

namespace nocvp {

// What the copies of a chip need of their debugger.
struct CopyClient {
  // Reads or changes one PE of the calling process, as the request says, and returns the reply.
  std::function<std::string(NodeId, const std::string&)> inspect;
  // The original asks this while a copy runs.
  std::function<bool()> wants_stop;
};

// A stack of copies of the chip, each in a process of its own. Only the top one listens and moves;
// those below wait where they were when it was pushed. Each function can throw a CopyLost.
class ChipCopy final : private Tracker::Driver {
 public:
  // Copies the chip, from within a call to the tracker's driver. The copy serves the original, and
  // returns from here once it is to run. Its caller must then return to the tracker at once.
  ChipCopy(Tracker& tracker, const CopyClient& client);
  ChipCopy(const ChipCopy&) = delete;
  ChipCopy& operator=(const ChipCopy&) = delete;
  ~ChipCopy() override;

  [[nodiscard]] bool is_copy() const { return process_.is_copy(); }

  void push();
  void pop();
  Stop run(const Course& course);
  Hit run_alone(NodeId node, const Course& course);
  std::string inspect(NodeId node, const std::string& request);

 private:
  bool await_stop();
  nlohmann::json take_reply();

  // These three run in the copy.
  void serve();
  void on_stop(const Stop& stop) override;
  void on_look() override;

  Tracker& tracker_;
  const CopyClient& client_;
  ProcessCopy process_;
  unsigned pushed_ = 0;
};

}  // namespace nocvp
