#include "hw/memory/memory_system.h"

#include <cstring>

namespace nocvp {

MemorySystem::MemorySystem(Fabric& fabric, const MemoryPlan& plan)
    : fabric_(fabric), plan_(plan), nodes_(plan.nodes.size()), packets_sent_(plan.nodes.size()) {
  for (const SharedRange& range : plan.ranges) {
    stores_.push_back(range.ram_address ? nullptr
                                        : std::make_unique<SharedStore>(range, stale_reads_));
  }
  for (const MemoryPlan::Contents& contents : plan.contents) {
    const SharedRange& range = *plan.range_at(contents.address);
    std::copy(contents.bytes.begin(), contents.bytes.end(), store(range).at(contents.address));
    store(range).note_write(range.nodes.front(), contents.address, contents.bytes.data(),
                            contents.bytes.size());
  }
  fabric.probes.packet_ended.subscribe(*this);
}

MemoryNode& MemorySystem::add_node(NodeId node) {
  return *(nodes_[raw(node)] = std::make_unique<MemoryNode>(*this, node));
}

void MemorySystem::send(MemoryAccess access, NodeId from, NodeId to, Cycle created) {
  const PacketId id{kFirstPacketId + packets_sent_[raw(from)]++ * nodes_.size() + raw(from)};
  if (from == to) {
    node(to).receive(std::move(access), std::max(created, fabric_.clock.now() + 1), id);
    return;
  }
  const std::array<std::uint32_t, 2> header{
      access.address, static_cast<std::uint32_t>(access.data.size() << 8 |
                                                 raw(access.operation) << 4 | raw(access.kind))};
  std::vector<unsigned char> payload(kHeaderBytes);
  std::memcpy(payload.data(), header.data(), kHeaderBytes);
  if (access.kind !=
      (access.is_answered ? MemoryAccess::Kind::kWrite : MemoryAccess::Kind::kRead)) {
    payload.insert(payload.end(), access.data.begin(), access.data.end());
  }
  const FlitFormat& format = fabric_.format;
  const auto flits = static_cast<unsigned>(
      format.envelope_flits() + (payload.size() + format.flit_bytes() - 1) / format.flit_bytes());
  const PacketRequest packet{id,
                             from,
                             to,
                             flits,
                             created,
                             access.is_answered ? access.issued : kNever,
                             plan_.request_class,
                             access.is_answered ? plan_.reply_class : plan_.request_class,
                             true};
  travelling_.emplace(id, std::move(access));
  node(from).queue().push(packet, std::move(payload));
}

void MemorySystem::on(const Packet& packet) {
  if (!packet.is_access || packet.status == PacketStatus::kInFlight) {
    return;
  }
  MemoryAccess access = std::move(travelling_.extract(packet.id).mapped());
  const Cycle next = fabric_.clock.now() + 1;
  if (packet.status == PacketStatus::kDelivered) {
    node(packet.destination).receive(std::move(access), next, packet.id);
    return;
  }
  ++lost_accesses_;
  access.ok = false;
  access.is_answered = true;
  const Cycle due = std::max(next, after(access.issued, plan_.timeout_cycles));
  MemoryNode& source = node(access.source);
  source.receive(std::move(access), due, packet.id);
}

}  // namespace nocvp
