#include "platform/observe/logs/workload_log.h"

#include "platform/io/text.h"
#include "platform/observe/statistics/metrics.h"

namespace nocvp {

WorkloadLog::WorkloadLog(Chip& chip, const OutputFolder& folder)
    : Clocked(chip.clock(), Phase::kObserver), chip_(chip), file_(folder.create("workload.csv")) {
  chip.fabric().probes.packet_ended.subscribe(*this);
  file_ << "cycle,issued,completed,hit_ratio,dropped_packets,load,delay_cycles,switch_throughput,"
           "pe_utilisation\n";
}

void WorkloadLog::on(const Packet& packet) {
  switchings_ += packet.routers;
  if (packet.status == PacketStatus::kDropped) {
    ++dropped_;
  } else if (packet.status != PacketStatus::kInFlight) {
    ++delivered_;
    delay_cycles_ += packet.tail_out - packet.created;
  }
}

bool WorkloadLog::step(Cycle now) {
  const std::uint64_t interval = chip_.plan().config.workload.log_cycles;
  if (now + 1 - start_ == interval) {
    write_row(now + 1);
  }
  set_alarm(after(start_, interval - 1));
  return false;
}

void WorkloadLog::write_row(Cycle end) {
  const auto cell = [](const Figure& figure) { return figure ? number_text(*figure) : ""; };
  const Topology& topology = *chip_.plan().topology;
  const WorkloadFigures figures = chip_.workload()->figures(end);
  const EventCounts events = count_network_events(chip_);
  const std::uint64_t cycles = end - std::exchange(start_, end);
  file_ << raw(end) << ',' << figures.issued << ',' << figures.completed << ','
        << cell(ratio(figures.completed, figures.issued)) << ',' << dropped_ << ','
        << cell(
               ratio(events.crossed - events_before_.crossed, cycles * topology.connections.size()))
        << ',' << cell(ratio(delay_cycles_, delivered_)) << ','
        << cell(ratio(switchings_, cycles * topology.routers)) << ','
        << cell(figures.mean_utilisation(end)) << '\n';
  events_before_ = events;
  delivered_ = dropped_ = delay_cycles_ = switchings_ = 0;
}

void WorkloadLog::finish(Cycle end) {
  if (end != start_) {
    write_row(end);
  }
  file_.close();
}

}  // namespace nocvp
