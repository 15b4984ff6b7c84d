#pragma once

#include <vector>

#include "hw/kernel/fabric.h"
#include "hw/noc/topology.h"
#include "platform/io/output_folder.h"
#include "platform/observe/logs/recorder.h"

namespace nocvp {

// Writes flits.csv. The events of a cycle are ordered by packet and flit, and those of links
// follow.
class FlitTrace final : public Recorder, public Clocked, Listener<FlitEvent>, Listener<LinkEvent> {
 public:
  FlitTrace(Fabric& fabric, const Topology& topology, const OutputFolder& folder);

  bool step(Cycle now) override;
  void finish(Cycle /*end*/) override { file_.close(); }

 private:
  // An event packed into two words, which sort in the order of the file's rows.
  struct Row {
    PacketId packet;
    // from the high bits down: flit, acknowledgement flag, kind, node, port, VC
    std::uint64_t rest;
  };

  void on(const FlitEvent& event) override;
  void on(const LinkEvent& event) override { link_events_.push_back(event); }
  void write_flit_rows(std::string_view cycle);
  void write_link_rows(std::string_view cycle);

  const PacketTable& packets_;
  // port names as CSV cells, since a user's can hold any text
  std::vector<std::string> port_cells_;
  bool has_planes_;
  OutputFile file_;
  std::vector<Row> rows_;
  std::vector<LinkEvent> link_events_;
};

}  // namespace nocvp
