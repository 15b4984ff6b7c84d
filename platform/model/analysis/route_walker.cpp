#include "platform/model/analysis/route_walker.h"

#include <algorithm>

namespace nocvp {

RouteFault::Kind fault_of(const RoutedNetwork& network, NodeId router, NodeId destination,
                          const Route& route) {
  const Topology& topology = network.topology;
  const Attachment& target = topology.exit_of(destination);
  const std::uint64_t all_vcs = low_bits(network.vcs);
  if (route.outputs == 0) {
    return RouteFault::Kind::kNoRoute;
  }
  bool leads_to_wrong_node = false;
  bool leads_nowhere = false;
  const auto judge = [&](PortId output) {
    if (!topology.outputs_to_routers(router).has(output) &&
        (router != target.router || output != target.port)) {
      (topology.outputs_to_nodes(router).has(output) ? leads_to_wrong_node : leads_nowhere) = true;
    }
  };
  route.visit_outputs(judge);
  if (route.has_escape()) {
    judge(route.escape_output);
  }
  if (leads_to_wrong_node || leads_nowhere) {
    return leads_to_wrong_node ? RouteFault::Kind::kWrongNode : RouteFault::Kind::kNoSuchOutput;
  }
  const bool has_vcs =
      (route.vcs & all_vcs) != 0 && (!route.has_escape() || (route.escape_vcs & all_vcs) != 0);
  return has_vcs ? RouteFault::Kind::kNone : RouteFault::Kind::kNoVc;
}

RouteFault RouteWalker::walk(Visitor& visitor) {
  std::vector<std::pair<ClassId, VcMask>> classes = network_.classes;
  if (classes.empty()) {
    classes.emplace_back(ClassId{0}, low_bits(network_.vcs));
  }
  for (const auto& [message_class, vcs] : classes) {
    class_ = message_class;
    for (std::uint32_t node = 0; node < network_.topology.nodes() && !fault_.ends_walk(); ++node) {
      walk_to(NodeId{node}, vcs, visitor);
    }
  }
  return fault_;
}

void RouteWalker::walk_to(NodeId destination, VcMask first_vcs, Visitor& visitor) {
  const RoutingTraits& traits = network_.routing.traits();
  destination_ = destination;
  for (std::uint32_t node = 0; node < network_.topology.nodes(); ++node) {
    round_ += node == 0 || traits.reads_source ? 2 : 0;
    source_ = NodeId{node};
    const Attachment& start = network_.topology.attachments[node];
    for (const VcId vc : members<VcId>(traits.reads_input ? first_vcs : 1)) {
      stack_.push_back({{kNoChannel, start.router, {}}});
      open(start.port, vc, visitor);
      follow(visitor);
    }
  }
  source_.reset();
  for (Channel channel = 0; network_.deflects && channel < marks_.size(); ++channel) {
    stack_.push_back({{channel, network_.connection_of(channel).to, {}}});
    follow(visitor);
  }
}

// A depth-first search. A loop is a way into a channel that is still open with the same state.
void RouteWalker::follow(Visitor& visitor) {
  while (!stack_.empty() && !fault_.ends_walk()) {
    const Frame& frame = stack_.back();
    const Channel channel = frame.step.channel;
    if (frame.is_open) {
      visitor.visit(frame.step);
      if (channel != kNoChannel) {
        mark_of(channel, frame.state) = round_ + 1;
      }
      stack_.pop_back();
    } else if (std::uint64_t& mark = mark_of(channel, frame.state); mark >= round_) {
      stack_.pop_back();
    } else {
      mark = round_;
      open(network_.connection_of(channel).input, static_cast<VcId>(channel % network_.vcs),
           visitor);
    }
  }
  stack_.clear();
}

// The frame keeps the first route. Any further ones are visited at once.
void RouteWalker::open(PortId input, VcId vc, Visitor& visitor) {
  const RoutingTraits& traits = network_.routing.traits();
  const std::size_t depth = stack_.size() - 1;
  const Step step = stack_[depth].step;
  const RouteQuery query{step.router,
                         destination_,
                         traits.reads_input ? input : PortId{0},
                         traits.reads_input ? vc : VcId{0},
                         traits.reads_source ? source_.value_or(NodeId{0}) : NodeId{0},
                         traits.reads_class ? class_ : ClassId{0},
                         stack_[depth].state};
  every_route_.visit(network_.routing, query, [&](const Route& route, double /*chance*/) {
    if (std::exchange(stack_[depth].is_open, true)) {
      visitor.visit({step.channel, step.router, route});
    } else {
      stack_[depth].step.route = route;
    }
    stack_next_steps(step.router, route);
  });
}

void RouteWalker::stack_next_steps(NodeId router, const Route& route) {
  if (const auto kind = fault_of(network_, router, destination_, route);
      kind != RouteFault::Kind::kNone) {
    report(kind, {router});
  }
  network_.visit_channels(router, route, [&](Channel next) {
    const std::uint64_t mark = mark_of(next, route.state);
    if (mark == round_) {
      report(RouteFault::Kind::kLoop, loop_back_to(next));
    } else if (mark < round_) {
      stack_.push_back({{next, network_.connection_of(next).to, {}}, route.state});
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
