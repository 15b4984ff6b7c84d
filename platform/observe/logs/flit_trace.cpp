#include "platform/observe/logs/flit_trace.h"

#include <algorithm>
#include <array>
#include <boost/sort/pdqsort/pdqsort.hpp>
#include <tuple>

#include "platform/io/text.h"

namespace nocvp {
namespace {

constexpr unsigned kPortShift = 4;
constexpr unsigned kNodeShift = 20;
constexpr unsigned kPlaneShift = 40;
constexpr unsigned kKindShift = 43;
constexpr unsigned kAcknowledgementShift = 47;
constexpr unsigned kFlitShift = 48;

}  // namespace

FlitTrace::FlitTrace(Fabric& fabric, const Topology& topology, const OutputFolder& folder)
    : Clocked(fabric.clock, Phase::kObserver),
      packets_(fabric.packets),
      has_planes_(fabric.planes > 1),
      file_(folder.create("flits.csv")) {
  for (const std::string& name : topology.port_names) {
    port_cells_.push_back(csv_cell(name));
  }
  fabric.probes.flit.subscribe(*this);
  fabric.probes.link.subscribe(*this);
  file_ << "cycle,event,packet,flit,node,port,vc" << (has_planes_ ? ",plane\n" : "\n");
}

void FlitTrace::on(const FlitEvent& event) {
  // A filler flit is no part of its packet, so only its link errors and retransmissions are traced.
  const bool is_link_error =
      event.kind == FlitEvent::Kind::kRetransmit || event.kind == FlitEvent::Kind::kError;
  if (event.flit.is_filler() && !is_link_error) {
    return;
  }
  const Packet& packet = packets_[event.flit.packet()];
  const std::uint64_t is_acknowledgement =
      one_if(packet.role == PacketRole::kAcknowledgement, !is_link_error);
  rows_.push_back({packet.id, std::uint64_t{event.flit.index()} << kFlitShift |
                                  is_acknowledgement << kAcknowledgementShift |
                                  std::uint64_t{raw(event.kind)} << kKindShift |
                                  std::uint64_t{packet.plane} << kPlaneShift |
                                  std::uint64_t{raw(event.node)} << kNodeShift |
                                  std::uint64_t{raw(event.port)} << kPortShift |
                                  raw(event.flit.vc())});
}

bool FlitTrace::step(Cycle now) {
  const fmt::format_int cycle(raw(now));
  write_flit_rows({cycle.data(), cycle.size()});
  write_link_rows({cycle.data(), cycle.size()});
  return false;
}

[[gnu::flatten]] void FlitTrace::write_flit_rows(std::string_view cycle) {
  constexpr std::array<std::string_view, 9> kEvents{"resend,",     "inject,",    "hop,",
                                                    "retransmit,", "error,",     "corrupt,",
                                                    "eject,",      "duplicate,", "drop,"};
  boost::sort::pdqsort_branchless(rows_.begin(), rows_.end(), [](Row left, Row right) {
    return (one_if(left.packet < right.packet) |
            one_if(left.packet == right.packet, left.rest < right.rest)) != 0;
  });
  for (const Row& row : rows_) {
    const auto field = [&](unsigned from, unsigned to) {
      return row.rest >> from & low_bits(to - from);
    };
    const auto port = static_cast<PortId>(field(kPortShift, kNodeShift));
    file_ << cycle << (field(kAcknowledgementShift, kFlitShift) != 0 ? ",ack_" : ",")
          << kEvents[field(kKindShift, kAcknowledgementShift)] << raw(row.packet) << ','
          << field(kFlitShift, 64) << ',' << field(kNodeShift, kPlaneShift) << ','
          << (port == kInterfacePort ? std::string_view("local") : port_cells_[raw(port)]) << ','
          << field(0, kPortShift);
    if (has_planes_) {
      file_ << ',' << field(kPlaneShift, kKindShift);
    }
    file_ << '\n';
  }
  rows_.clear();
}

void FlitTrace::write_link_rows(std::string_view cycle) {
  constexpr std::array kEvents{"feedback_error", "wire_test", "spare_wire", "half_width",
                               "link_stop",      "hold",      "reroute"};
  std::sort(link_events_.begin(), link_events_.end(),
            [](const LinkEvent& left, const LinkEvent& right) {
              return std::tie(left.kind, left.node, left.port) <
                     std::tie(right.kind, right.node, right.port);
            });
  for (const LinkEvent& event : link_events_) {
    const bool of_a_link = event.kind < LinkEvent::Kind::kHold;
    file_ << fmt::format(
        "{},{},-1,-1,{},-1{}\n", cycle, kEvents[raw(event.kind)],
        of_a_link ? fmt::format("{},{}", raw(event.node), port_cells_[raw(event.port)]) : "-1,",
        has_planes_ ? ",-1" : "");
  }
  link_events_.clear();
}

}  // namespace nocvp
