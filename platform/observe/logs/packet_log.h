#pragma once

#include <array>
#include <map>
#include <vector>

#include "hw/kernel/fabric.h"
#include "platform/io/output_folder.h"
#include "platform/observe/logs/recorder.h"

namespace nocvp {

// Writes packets.csv. The packets of a trace come in the order of its rows, and others as they end.
class PacketLog final : public Recorder, public Clocked, Listener<Packet> {
 public:
  PacketLog(Fabric& fabric, const OutputFolder& folder, std::uint64_t trace_rows);

  bool step(Cycle now) override;
  void finish(Cycle end) override;

 private:
  // What the file shows of a packet. Millions of a trace's rows may wait for their turn.
  struct Row {
    explicit Row(const Packet& packet);

    PacketId id;
    NodeId source;
    NodeId destination;
    unsigned flits;
    unsigned routers;
    std::array<Cycle, 4> times;
    PacketStatus status;
    DropReason drop_reason;
    ClassId message_class;
  };

  void on(const Packet& packet) override;
  void write(const Row& packet);
  void write_ended();

  OutputFile file_;
  const std::vector<MessageClass>& classes_;
  std::uint64_t trace_rows_;
  std::uint64_t next_trace_row_ = 0;
  std::vector<Row> ended_;
  std::map<PacketId, Row> early_trace_rows_;
};

}  // namespace nocvp
