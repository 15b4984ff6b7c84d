#include "hw/routing/rerouter.h"

#include <algorithm>

#include "hw/routing/class_routing.h"

namespace nocvp {

namespace {

// Up*/down* reads a packet's input, so the routers must tell it from the start.
RoutingTraits traits_through_changes(const Routing& first) {
  RoutingTraits traits;
  traits.include(first.traits());
  return traits;
}

}  // namespace

Rerouter::Rerouter(const sc_core::sc_module_name& name, Fabric& fabric, const Setup& setup)
    : sc_module(name),
      Routing(traits_through_changes(setup.first_routing)),
      Clocked(fabric.clock, Phase::kStimulus),
      fabric_(fabric),
      setup_(setup),
      routing_(&setup.first_routing),
      links_in_use_(setup.topology.connections.size()) {}

void Rerouter::link_stopped(NodeId node, PortId output) {
  stopped_outputs_.emplace(node, output);
  has_news_ = true;
  wake();
}

// A link is out once either of its directions has stopped, on any plane.
std::vector<Connection> Rerouter::connections(bool working) const {
  std::vector<Connection> found;
  const Topology& topology = setup_.topology;
  std::copy_if(topology.connections.begin(), topology.connections.end(), std::back_inserter(found),
               [&](const Connection& link) {
                 return working == (stopped_outputs_.count({link.from, link.output}) == 0 &&
                                    (!topology.reverse_of(link) ||
                                     stopped_outputs_.count({link.to, link.input}) == 0));
               });
  return found;
}

bool Rerouter::step(Cycle now) {
  Admission& admission = fabric_.admission;
  if (std::exchange(has_news_, false) && !admission.held &&
      connections(true).size() < links_in_use_) {
    admission.held = true;
    earliest_change_ = now + setup_.least_cycles;
    announce(LinkEvent::Kind::kHold, now);
  }
  if (admission.held && now >= earliest_change_ && fabric_.packets.travelling() == 0) {
    change_routing();
    admission.held = false;
    announce(LinkEvent::Kind::kReroute, now);
  }
  held_cycles_ += admission.held ? 1 : 0;
  return admission.held;
}

void Rerouter::change_routing() {
  const std::vector<Connection> working = connections(true);
  links_in_use_ = working.size();
  const auto make_up_down = [&](unsigned vcs) {
    return std::make_shared<const UpDownRouting>(RoutingSetup{setup_.topology, vcs}, working);
  };
  const std::shared_ptr<const UpDownRouting> on_all_vcs = make_up_down(fabric_.format.vcs);
  const UpDownRouting& up_down = *on_all_vcs;
  detours_ = setup_.first_routing.avoiding(connections(false));
  is_up_down_ = !detours_;
  if (is_up_down_ && fabric_.classes.empty()) {
    detours_ = on_all_vcs;
  } else if (is_up_down_) {
    detours_ = std::make_shared<ClassRouting>(fabric_.classes, make_up_down);
  }
  routing_ = detours_.get();
  Admission& admission = fabric_.admission;
  admission.parts.clear();
  admission.stranded.clear();
  for (const Attachment& node : setup_.topology.attachments) {
    admission.parts.push_back(up_down.root_of(node.router));
    admission.stranded.push_back(up_down.is_alone(node.router));
  }
  ++changes_;
}

void Rerouter::announce(LinkEvent::Kind kind, Cycle now) {
  fabric_.probes.link.emit({kind, NodeId{0}, PortId{0}});
  signals_changed(now);
  for (Clocked* interface : interfaces_) {
    interface->wake();
  }
}

std::vector<Signal> Rerouter::signals() const {
  static const StateNames states{"routing", {"normal", "drain", "up_down", "own_detours"}};
  return {{"", "state", 2, false, &states}};
}

void Rerouter::sample(Cycle /*now*/, std::uint64_t* values) const {
  const unsigned changed = is_up_down_ ? 2 : 3;
  const unsigned routing = detours_ ? changed : 0;
  values[0] = fabric_.admission.held ? 1 : routing;
}

}  // namespace nocvp
