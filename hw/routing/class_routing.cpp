#include "hw/routing/class_routing.h"

#include <algorithm>

namespace nocvp {
namespace {

// An algorithm's proof covers classes that have the same VCs or none in common. Where they share
// only some, a VC has one role for the one class and another for the other.
bool ranges_cross(const std::vector<MessageClass>& classes) {
  return std::any_of(classes.begin(), classes.end(), [&](const MessageClass& one) {
    return std::any_of(classes.begin(), classes.end(), [&](const MessageClass& other) {
      return one.vc_mask() != other.vc_mask() && one.shares_vcs_with(other);
    });
  });
}

RoutingTraits traits_for(const std::vector<MessageClass>& classes,
                         const std::vector<std::shared_ptr<const Routing>>& algorithms) {
  RoutingTraits all = by_destination(!ranges_cross(classes));
  all.reads_class = true;
  for (const auto& algorithm : algorithms) {
    all.include(algorithm->traits());
    all.is_proven &= algorithm->traits().is_proven;
  }
  return all;
}

}  // namespace

ClassRouting::ClassRouting(const std::vector<MessageClass>& classes, Algorithms algorithms)
    : Routing(traits_for(classes, algorithms)),
      classes_(classes),
      algorithms_(std::move(algorithms)) {}

ClassRouting::Algorithms ClassRouting::algorithms_for(const std::vector<MessageClass>& classes,
                                                      const Factory& make) {
  std::map<unsigned, std::shared_ptr<const Routing>> by_vcs;
  Algorithms algorithms;
  for (const MessageClass& each : classes) {
    std::shared_ptr<const Routing>& algorithm = by_vcs[each.vcs];
    algorithm = algorithm ? algorithm : make(each.vcs);
    algorithms.push_back(algorithm);
  }
  return algorithms;
}

Route ClassRouting::route(const RouteQuery& query) const {
  const MessageClass& own = classes_[raw(query.message_class)];
  const Routing& algorithm = *algorithms_[raw(query.message_class)];
  RouteQuery within = query;
  within.input_vc =
      static_cast<VcId>(algorithm.traits().reads_input ? raw(query.input_vc) - own.first_vc : 0);
  Route route = algorithm.route(within);
  route.vcs = route.vcs << own.first_vc & own.vc_mask();
  route.escape_vcs = route.escape_vcs << own.first_vc & own.vc_mask();
  return route;
}

bool ClassRouting::is_thread_safe() const {
  return std::all_of(algorithms_.begin(), algorithms_.end(),
                     [](const auto& algorithm) { return algorithm->is_thread_safe(); });
}

std::unique_ptr<Routing> ClassRouting::avoiding(const std::vector<Connection>& stopped) const {
  Algorithms detours;
  for (const auto& algorithm : algorithms_) {
    if (!detours.emplace_back(algorithm->avoiding(stopped))) {
      return nullptr;
    }
  }
  return std::unique_ptr<Routing>(new ClassRouting(classes_, std::move(detours)));
}

}  // namespace nocvp
