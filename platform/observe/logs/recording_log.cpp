#include "platform/observe/logs/recording_log.h"

#include <algorithm>
#include <map>

namespace nocvp {

RecordingLog::RecordingLog(Fabric& fabric, const OutputFolder& folder, bool has_reactive_workload)
    : clock_(fabric.clock),
      has_reactive_workload_(has_reactive_workload),
      file_(folder.create("recording.csv")) {
  fabric.probes.packet_ended.subscribe(*this);
  fabric.probes.halt.subscribe(*this);
}

void RecordingLog::on(const Packet& packet) {
  rows_.push_back({packet, packet.tail_sent, packet.tail_out, {}});
}

void RecordingLog::on(const HaltEvent& halt) {
  rows_.push_back({{PacketId{0}, halt.node, halt.node, 0, clock_.now()}, kNever, kNever, {}});
}

void RecordingLog::finish(Cycle end) {
  // A reactive workload has no PEs that halt. Its last work is taken to follow the last arrival.
  if (has_reactive_workload_ && !rows_.empty()) {
    const NodeId node = rows_.back().destination;
    rows_.push_back({{PacketId{0}, node, node, 0, end - 1}, kNever, kNever, {}});
  }
  const auto rank = [](const RecordedPacket& row) {
    return std::tuple(row.flits == 0, row.created, row.source, row.id);
  };
  std::sort(rows_.begin(), rows_.end(),
            [&](const RecordedPacket& left, const RecordedPacket& right) {
              return rank(left) < rank(right);
            });
  std::vector<std::tuple<NodeId, Cycle, std::uint64_t>> arrivals;
  for (std::uint64_t row = 0; row < rows_.size(); ++row) {
    arrivals.emplace_back(rows_[row].destination, rows_[row].arrived, row);
  }
  std::sort(arrivals.begin(), arrivals.end());
  file_ << "cycle,src,dst,flits,sent,arrived,after\n";
  for (const RecordedPacket& row : rows_) {
    file_ << raw(row.created) << ',' << raw(row.source) << ',' << raw(row.destination) << ','
          << row.flits << ',';
    for (const Cycle cycle : {row.sent, row.arrived}) {
      file_ << (cycle == kNever ? "" : std::to_string(raw(cycle))) << ',';
    }
    const auto later = std::lower_bound(arrivals.begin(), arrivals.end(),
                                        std::tuple(row.source, row.created, std::uint64_t{0}));
    if (later != arrivals.begin() && std::get<NodeId>(*std::prev(later)) == row.source) {
      file_ << std::get<std::uint64_t>(*std::prev(later));
    }
    file_ << '\n';
  }
  file_.close();
}

}  // namespace nocvp
