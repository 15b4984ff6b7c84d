#pragma once

#include <functional>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "hw/kernel/fabric.h"
#include "platform/io/output_folder.h"
#include "platform/observe/logs/recorder.h"

namespace nocvp {

// Writes what each PE prints to its pe-N.log as it is, and to a terminal line by line behind
// "[pe N]". Lines that end in one cycle come in the order of their nodes.
class ConsoleLog final : public Recorder, public Clocked, Listener<ConsoleEvent> {
 public:
  // A function that shows whole lines to the user. It may be empty.
  using Terminal = std::function<void(const std::string&)>;

  ConsoleLog(Fabric& fabric, const OutputFolder& folder, Terminal terminal);

  bool step(Cycle now) override;
  void finish(Cycle end) override;
  // Shows the lines that have not ended too, since a prompt has no line end.
  void show_open_lines();

 private:
  // One PE's output. Its file is open only while it is written, since there can be more PEs than
  // file descriptors.
  struct Console {
    std::string line;
    std::string unwritten;
    bool has_file = false;
  };

  void on(const ConsoleEvent& event) override;
  void write_file(NodeId node, Console& console) const;
  void print_lines();

  const OutputFolder& folder_;
  Terminal terminal_;
  std::map<NodeId, Console> consoles_;
  std::vector<std::pair<NodeId, std::string>> ended_lines_;
};

}  // namespace nocvp
