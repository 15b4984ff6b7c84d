#include "platform/trace/flit_trace.h"

#include <algorithm>
#include <array>
#include <tuple>

namespace nocvp {

FlitTrace::FlitTrace(Fabric& fabric, const Topology& topology, const OutputFolder& folder)
    : Clocked(fabric.clock, Phase::kObserver),
      packets_(fabric.packets),
      topology_(topology),
      file_(folder.create("flits.csv")) {
  fabric.probes.flit.subscribe(*this);
  file_ << "cycle,event,packet,flit,node,port,vc\n";
}

void FlitTrace::on(const FlitEvent& event) {
  const bool at_interface =
      event.kind == FlitEvent::Kind::kInject || event.kind == FlitEvent::Kind::kEject;
  rows_.push_back({packets_[event.flit.packet()].id, static_cast<std::uint16_t>(event.flit.index()),
                   event.kind, event.node, at_interface ? topology_.local_port : event.port,
                   event.flit.vc()});
}

bool FlitTrace::step(Cycle now) {
  constexpr std::array<std::string_view, 3> kEvents{",inject,", ",hop,", ",eject,"};
  std::sort(rows_.begin(), rows_.end(), [](const Row& left, const Row& right) {
    return std::tie(left.packet, left.flit, left.kind) <
           std::tie(right.packet, right.flit, right.kind);
  });
  const fmt::format_int cycle(raw(now));
  for (const Row& row : rows_) {
    file_ << std::string_view(cycle.data(), cycle.size()) << kEvents[raw(row.kind)]
          << raw(row.packet) << ',' << unsigned{row.flit} << ',' << raw(row.node) << ','
          << topology_.port_names[raw(row.port)] << ',' << unsigned{raw(row.vc)} << '\n';
  }
  rows_.clear();
  return false;
}

}  // namespace nocvp
