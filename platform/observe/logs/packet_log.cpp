#include "platform/observe/logs/packet_log.h"

#include <algorithm>
#include <array>

#include "platform/io/text.h"

namespace nocvp {

PacketLog::PacketLog(Fabric& fabric, const OutputFolder& folder, std::uint64_t trace_rows)
    : Clocked(fabric.clock, Phase::kObserver),
      file_(folder.create("packets.csv")),
      classes_(fabric.classes),
      trace_rows_(trace_rows) {
  fabric.probes.packet_ended.subscribe(*this);
  file_ << "id,src,dst,flits,created,head_in,head_out,tail_out,routers,status,reason"
        << (classes_.empty() ? "\n" : ",class\n");
}

PacketLog::Row::Row(const Packet& packet)
    : id(packet.id),
      source(packet.source),
      destination(packet.destination),
      flits(packet.flits),
      routers(packet.routers),
      times{packet.created, packet.head_in, packet.head_out, packet.tail_out},
      status(packet.status),
      drop_reason(packet.drop_reason),
      message_class(packet.message_class) {}

void PacketLog::on(const Packet& packet) {
  if (raw(packet.id) < trace_rows_) {
    early_trace_rows_.emplace(packet.id, packet);
  } else if (packet.status == PacketStatus::kInFlight) {
    write(Row(packet));  // unfinished packets come in a fixed order, after the last cycle
  } else {
    ended_.emplace_back(packet);
  }
}

bool PacketLog::step(Cycle /*now*/) {
  write_ended();
  return false;
}

void PacketLog::write_ended() {
  std::sort(ended_.begin(), ended_.end(),
            [](const Row& left, const Row& right) { return left.id < right.id; });
  for (const Row& packet : ended_) {
    write(packet);
  }
  ended_.clear();
  while (!early_trace_rows_.empty() && raw(early_trace_rows_.begin()->first) == next_trace_row_) {
    write(early_trace_rows_.begin()->second);
    early_trace_rows_.erase(early_trace_rows_.begin());
    ++next_trace_row_;
  }
}

void PacketLog::finish(Cycle /*end*/) {
  for (const auto& entry : early_trace_rows_) {
    write(entry.second);
  }
  file_.close();
}

void PacketLog::write(const Row& packet) {
  constexpr std::array kStatuses{"in_flight", "delivered", "corrupted", "dropped"};
  file_ << raw(packet.id) << ',' << raw(packet.source) << ',' << raw(packet.destination) << ','
        << packet.flits << ',';
  for (const Cycle cycle : packet.times) {
    if (cycle != kNever) {
      file_ << raw(cycle);
    }
    file_ << ',';
  }
  file_ << packet.routers << ',' << kStatuses[raw(packet.status)] << ','
        << (packet.status == PacketStatus::kDropped ? kDropReasonNames[raw(packet.drop_reason)]
                                                    : "");
  if (!classes_.empty()) {
    file_ << ',' << csv_cell(classes_[raw(packet.message_class)].name);
  }
  file_ << '\n';
}

}  // namespace nocvp
