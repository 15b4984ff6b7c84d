#pragma once

#include <fmt/format.h>

#include <map>
#include <set>
#include <stdexcept>
#include <vector>

#include "hw/component/component_parameters.h"
#include "hw/component/declared_statistics.h"
#include "hw/kernel/clock_domain.h"
#include "hw/kernel/probes.h"
#include "hw/kernel/traced_signals.h"
#include "hw/noc/message_class.h"
#include "hw/noc/packet.h"
#include "hw/noc/reassembly.h"

namespace nocvp {

class MemorySystem;

// What the network lets in. It changes only in Phase::kStimulus.
struct Admission {
  bool held = false;           // whether new packets are held, while interfaces take all that comes
  std::vector<NodeId> parts;   // a name for each node's connected part; empty while all links work
  std::vector<bool> stranded;  // whether each node's router is cut off alone; empty like `parts`

  [[nodiscard]] bool connected(NodeId from, NodeId to) const {
    return parts.empty() || parts[raw(from)] == parts[raw(to)];
  }
  [[nodiscard]] bool is_stranded(NodeId node) const {
    return !parts.empty() && stranded[raw(node)];
  }
};

// What all modules of one chip share.
struct Fabric {
  Fabric(ClockDomain& domain, const FlitFormat& flit_format)
      : clock(domain), format(flit_format), packets(flit_format.flit_bits) {}

  // Notes that a tail has arrived or has been dropped. The last of a packet's tails ends it.
  void end_worm(PacketSlot slot) {
    if (packets.end_worm(slot) && packets[slot].role == PacketRole::kPlain) {
      probes.packet_ended.emit(packets[slot]);
    }
  }

  void drop_at_source(const PacketRequest& request, DropReason reason) {
    const PacketSlot slot = packets.add(request);
    packets[slot].doom(reason);
    for (unsigned index = 0; index < request.flits && probes.flit.watched(); ++index) {
      probes.flit.emit({FlitEvent::Kind::kDrop,
                        request.source,
                        kInterfacePort,
                        {slot, index, index + 1 == request.flits, request.destination, VcId{0}}});
    }
    end_worm(slot);
    packets.release(slot);
  }

  // Returns whether both nodes are at one router that has died for good. No link lies between them,
  // so none will stop and tell them.
  [[nodiscard]] bool share_a_dead_router(NodeId one, NodeId other) const {
    const auto first = lasting_deaths.find(one);
    const auto second = lasting_deaths.find(other);
    return first != lasting_deaths.end() && second != lasting_deaths.end() &&
           first->second.router == second->second.router && first->second.cycle <= clock.now();
  }

  struct Death {
    NodeId router{};
    Cycle cycle = kNever;
  };

  // Numbers the VCs of all planes in a row, and returns the number of the one on which a flit came.
  [[nodiscard]] VcId plane_vc_of(Flit flit) const {
    return static_cast<VcId>(raw(flit.vc()) +
                             (planes == 1 ? 0 : packets[flit.packet()].plane * format.vcs));
  }
  // A chip whose configuration names no class has one.
  [[nodiscard]] unsigned class_count() const { return classes.empty() ? 1 : classes.size(); }
  [[nodiscard]] unsigned plane_vcs() const { return planes * format.vcs; }

  // Gives the values of the keys that a component has declared in a struct of its own.
  template <class Parameters>
  [[nodiscard]] const Parameters& own() const {
    return components->get<Parameters>();
  }

  ClockDomain& clock;
  const FlitFormat format;
  PacketTable packets;
  Probes probes;
  Admission admission;
  // The records of packets that are sent reliably, until one of their copies has been delivered or
  // their source has given up.
  std::map<PacketId, Packet> reliable_packets;
  // The reliable interfaces whose last packet came out of a dead router.
  std::set<NodeId> behind_dead_routers;
  Reassembly reassembly;
  ChipStatistics statistics;
  TracedSignals signals;
  const ComponentParameters* components = &kDefaultParameters;
  std::map<NodeId, Death> lasting_deaths;  // the death of each node's router, if it dies for good
  std::vector<MessageClass> classes;       // empty if the configuration names none
  unsigned planes = 1;
  MemorySystem* memory = nullptr;  // null on a chip without PEs
};

// The rule that a ModelError finds broken. `nocvp verify` names its property by it.
enum class Breach : std::uint8_t {
  kOrder,     // a flit was lost, doubled, reordered or misdelivered, or no other rule applies
  kOverflow,  // a flit came where there was no room
  kCredits,   // flits, VCs or credits are missing in an idle network
  kWakeUp,    // a module had work in a cycle in which it was not due
};

// A module was wired wrongly, or a neighbour broke the protocol.
class ModelError : public std::logic_error {
 public:
  ModelError(const sc_core::sc_object& source, Cycle cycle, const std::string& what,
             Breach broken = Breach::kOrder)
      : std::logic_error(fmt::format("{}, cycle {}: {}", source.name(), raw(cycle), what)),
        module(source.name()),
        cause(what),
        breach(broken) {}

  std::string module;
  std::string cause;
  Breach breach;
};

}  // namespace nocvp
