#include "hw/routing/up_down.h"

#include <algorithm>
#include <limits>

#include "hw/util/digraph.h"

namespace nocvp {
namespace {

constexpr std::uint32_t kUnreached = std::numeric_limits<std::uint32_t>::max();

// An entry of a table is an output, with this bit if the packet goes down it.
constexpr std::uint16_t kGoesDown = kMaxPorts;
constexpr std::uint16_t kNoWay = 0xffff;

// Returns the index of a packet's state: its router, and whether it has gone down.
std::size_t place_of(NodeId router, bool has_gone_down) {
  return 2 * std::size_t{raw(router)} + (has_gone_down ? 1 : 0);
}

const bool kUpDownRegistered = RoutingRegistry::add("up_down", [](const RoutingSetup& setup) {
  return std::make_unique<UpDownRouting>(setup, setup.topology.connections);
});

}  // namespace

UpDownRouting::UpDownRouting(const RoutingSetup& setup, const std::vector<Connection>& connections)
    : Routing({true, false, false, true}),
      topology_(setup.topology),
      outputs_(topology_.routers),
      inputs_(topology_.routers),
      tables_(topology_.routers) {
  if (!topology_.exits.empty()) {
    throw Misfit("needs a way back to every router, which a butterfly lacks; use auto");
  }
  if (topology_.has_one_way_links()) {
    if (setup.vcs < 2) {
      throw Misfit(
          "needs 2 VCs where links go one way; use the vc router with network.vcs at 2 or more");
    }
    up_vcs_ = low_bits(setup.vcs / 2);
    down_vcs_ = ~up_vcs_;
  }
  Digraph graph{topology_.routers, {}};
  for (const Connection& link : connections) {
    graph.edges.emplace_back(raw(link.from), raw(link.to));
  }
  parts_ = strong_parts(graph);
  for (const Connection& link : connections) {
    if (parts_[raw(link.from)] == parts_[raw(link.to)]) {
      outputs_[raw(link.from)].push_back(link);
      inputs_[raw(link.to)].push_back(link);
    }
  }
  for (std::vector<Connection>& outputs : outputs_) {
    std::sort(outputs.begin(), outputs.end(), [](const Connection& left, const Connection& right) {
      return left.output < right.output;
    });
  }
  hops_from_root_ = depths(outputs_, &Connection::to);
  hops_to_root_ = depths(inputs_, &Connection::from);
}

// Returns each router's depth in a breadth-first search from all roots, which follows each link to
// its `end`.
std::vector<std::uint32_t> UpDownRouting::depths(const Links& links,
                                                 NodeId Connection::*end) const {
  std::vector<std::uint32_t> hops(links.size(), kUnreached);
  std::vector<std::uint32_t> reached;
  for (std::uint32_t router = 0; router < links.size(); ++router) {
    if (parts_[router] == router) {
      hops[router] = 0;
      reached.push_back(router);
    }
  }
  for (std::size_t next = 0; next < reached.size(); ++next) {
    for (const Connection& link : links[reached[next]]) {
      if (hops[raw(link.*end)] == kUnreached) {
        hops[raw(link.*end)] = hops[reached[next]] + 1;
        reached.push_back(raw(link.*end));
      }
    }
  }
  return hops;
}

bool UpDownRouting::can_go(const Connection& link, bool down) const {
  const std::vector<std::uint32_t>& hops = down ? hops_from_root_ : hops_to_root_;
  return (std::pair(hops[raw(link.from)], link.from) < std::pair(hops[raw(link.to)], link.to)) ==
         down;
}

// Returns the hops from each packet state to the target, by a breadth-first search backwards.
std::vector<std::uint32_t> UpDownRouting::distances_to(NodeId target) const {
  std::vector<std::uint32_t> distances(2 * outputs_.size(), kUnreached);
  std::vector<std::size_t> reached;
  const auto reach = [&](std::size_t place, std::uint32_t distance) {
    if (distances[place] == kUnreached) {
      distances[place] = distance;
      reached.push_back(place);
    }
  };
  reach(place_of(target, false), 0);
  reach(place_of(target, true), 0);
  for (std::size_t next = 0; next < reached.size();) {
    const std::size_t place = reached[next++];
    const bool came_down = place % 2 == 1;
    for (const Connection& link : inputs_[place / 2]) {
      if (can_go(link, came_down)) {
        reach(place_of(link.from, false), distances[place] + 1);
        reach(place_of(link.from, came_down), distances[place] + 1);
      }
    }
  }
  return distances;
}

// Among equally short paths the lowest port wins, which on a mesh is east or west, as with XY.
PortTableCache::Table UpDownRouting::table_for(NodeId target) const {
  const std::vector<std::uint32_t> distances = distances_to(target);
  PortTableCache::Table table(distances.size(), kNoWay);
  for (std::size_t place = 0; place < table.size(); ++place) {
    for (const Connection& link : outputs_[place / 2]) {
      for (const bool down : {true, false}) {
        if (table[place] == kNoWay && (down || place % 2 == 0) && can_go(link, down) &&
            distances[place_of(link.to, down)] == distances[place] - 1) {
          table[place] = raw(link.output) | (down ? kGoesDown : 0);
        }
      }
    }
  }
  return table;
}

bool UpDownRouting::has_gone_down(const RouteQuery& query) const {
  if (!topology_.inputs_from_routers(query.router).has(query.input)) {
    return false;
  }
  return up_vcs_ == down_vcs_ ? can_go(topology_.link_into(query.router, query.input), true)
                              : (down_vcs_ & bit(raw(query.input_vc))) != 0;
}

Route UpDownRouting::route(const RouteQuery& query) const {
  const Attachment& target = topology_.attachments[raw(query.destination)];
  if (query.router == target.router) {
    return {target.port};
  }
  const std::uint16_t entry = tables_.get(target.router, [&] {
    return table_for(target.router);
  })[place_of(query.router, has_gone_down(query))];
  return entry == kNoWay ? Route()
                         : Route(static_cast<PortId>(entry % kGoesDown),
                                 entry >= kGoesDown ? down_vcs_ : up_vcs_);
}

}  // namespace nocvp
