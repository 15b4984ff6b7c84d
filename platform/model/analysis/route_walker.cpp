#include "platform/model/analysis/route_walker.h"

#include <algorithm>

namespace nocvp {

RouteFault::Kind fault_of(const RoutedNetwork& network, NodeId router, NodeId destination,
                          const Route& route) {
  const Topology& topology = network.topology;
  const Attachment& target = topology.attachments[raw(destination)];
  const PortMask outputs = route.outputs | (route.has_escape() ? mask_of(route.escape_output) : 0);
  const PortMask arrival = target.router == router ? mask_of(target.port) : 0;
  const std::uint64_t all_vcs = low_bits(network.vcs);
  if (route.outputs == 0) {
    return RouteFault::Kind::kNoRoute;
  }
  if ((outputs & topology.node_ports(router) & ~arrival) != 0) {
    return RouteFault::Kind::kWrongNode;
  }
  if ((outputs & ~(topology.link_outputs(router) | arrival)) != 0) {
    return RouteFault::Kind::kNoSuchOutput;
  }
  const bool has_vcs =
      (route.vcs & all_vcs) != 0 && (!route.has_escape() || (route.escape_vcs & all_vcs) != 0);
  return has_vcs ? RouteFault::Kind::kNone : RouteFault::Kind::kNoVc;
}

RouteFault RouteWalker::walk(Visitor& visitor) {
  for (std::uint32_t node = 0; node < network_.topology.nodes() && !fault_.ends_walk(); ++node) {
    walk_to(NodeId{node}, visitor);
  }
  return fault_;
}

void RouteWalker::walk_to(NodeId destination, Visitor& visitor) {
  const RoutingTraits& traits = network_.routing.traits();
  destination_ = destination;
  for (std::uint32_t node = 0; node < network_.topology.nodes(); ++node) {
    round_ += node == 0 || traits.reads_source ? 2 : 0;
    source_ = NodeId{node};
    const Attachment& start = network_.topology.attachments[node];
    for (const VcId vc : members<VcId>(low_bits(traits.reads_input ? network_.vcs : 1))) {
      open(stack_.emplace_back(Frame{{kNoChannel, start.router, {}}}), start.port, vc);
      follow(visitor);
    }
  }
  source_.reset();
  for (Channel channel = 0; network_.deflects && channel < marks_.size(); ++channel) {
    stack_.push_back({{channel, network_.connection_of(channel).to, {}}});
    follow(visitor);
  }
}

// A depth-first search. A loop is a way into a channel that is still open.
void RouteWalker::follow(Visitor& visitor) {
  while (!stack_.empty() && !fault_.ends_walk()) {
    Frame& frame = stack_.back();
    const Channel channel = frame.step.channel;
    if (frame.is_open) {
      visitor.visit(frame.step);
      if (channel != kNoChannel) {
        marks_[channel] = round_ + 1;
      }
      stack_.pop_back();
    } else if (marks_[channel] >= round_) {
      stack_.pop_back();
    } else {
      marks_[channel] = round_;
      open(frame, network_.connection_of(channel).input, static_cast<VcId>(channel % network_.vcs));
    }
  }
  stack_.clear();
}

void RouteWalker::open(Frame& frame, PortId input, VcId vc) {
  const RoutingTraits& traits = network_.routing.traits();
  const NodeId router = frame.step.router;
  const Route route =
      network_.routing.route({router, destination_, traits.reads_input ? input : PortId{0},
                              traits.reads_input ? vc : VcId{0},
                              traits.reads_source ? source_.value_or(NodeId{0}) : NodeId{0}});
  frame.step.route = route;
  frame.is_open = true;
  if (const auto kind = fault_of(network_, router, destination_, route);
      kind != RouteFault::Kind::kNone) {
    report(kind, {router});
  }
  network_.visit_channels(router, route, [&](Channel next) {
    if (marks_[next] == round_) {
      report(RouteFault::Kind::kLoop, loop_back_to(next));
    } else if (marks_[next] < round_) {
      stack_.push_back({{next, network_.connection_of(next).to, {}}});
    }
  });
}

void RouteWalker::report(RouteFault::Kind kind, std::vector<NodeId> routers) {
  if (!fault_ || (!fault_.ends_walk() && kind != RouteFault::Kind::kNoRoute)) {
    fault_ = {kind, source_, destination_, std::move(routers)};
  }
}

// Returns the routers of the loop that leads back to `channel`. It stops at any VC of that link,
// since with several VCs the search may have gone round more than once.
std::vector<NodeId> RouteWalker::loop_back_to(Channel channel) const {
  std::vector<NodeId> routers;
  for (auto frame = stack_.rbegin(); frame != stack_.rend(); ++frame) {
    if (frame->is_open) {
      routers.push_back(frame->step.router);
      if (frame->step.channel / network_.vcs == channel / network_.vcs) {
        break;
      }
    }
  }
  std::reverse(routers.begin(), routers.end());
  return routers;
}

}  // namespace nocvp
