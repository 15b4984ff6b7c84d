#include "hw/routing/up_down.h"

#include <algorithm>
#include <limits>

namespace nocvp {
namespace {

constexpr std::uint32_t kUnreached = std::numeric_limits<std::uint32_t>::max();
constexpr std::size_t kMostTableBytes = std::size_t{256} << 20;

// A packet's state: its router, and whether it has gone down.
std::size_t place_of(NodeId router, bool has_gone_down) {
  return 2 * std::size_t{raw(router)} + (has_gone_down ? 1 : 0);
}

}  // namespace

UpDownRouting::UpDownRouting(unsigned nodes, const std::vector<Connection>& connections,
                             PortId local_port)
    : local_port_(local_port),
      outputs_(nodes),
      parts_(nodes),
      depths_(nodes, kUnreached),
      tables_(nodes) {
  for (const Connection& connection : connections) {
    outputs_[raw(connection.from)].push_back(connection);
  }
  for (std::vector<Connection>& outputs : outputs_) {
    std::sort(outputs.begin(), outputs.end(), [](const Connection& left, const Connection& right) {
      return left.output < right.output;
    });
  }
  rank_routers();
}

void UpDownRouting::rank_routers() {
  for (std::uint32_t root = 0; root < outputs_.size(); ++root) {
    if (depths_[root] != kUnreached) {
      continue;
    }
    depths_[root] = 0;
    std::vector<std::uint32_t> reached{root};
    for (std::size_t next = 0; next < reached.size(); ++next) {
      const std::uint32_t router = reached[next];
      parts_[router] = NodeId{root};
      for (const Connection& link : outputs_[router]) {
        if (depths_[raw(link.to)] == kUnreached) {
          depths_[raw(link.to)] = depths_[router] + 1;
          reached.push_back(raw(link.to));
        }
      }
    }
  }
}

bool UpDownRouting::goes_up(NodeId from, NodeId to) const {
  return std::pair(depths_[raw(to)], to) < std::pair(depths_[raw(from)], from);
}

// A breadth-first search backwards over the states.
std::vector<std::uint32_t> UpDownRouting::distances_to(NodeId destination) const {
  std::vector<std::uint32_t> distances(2 * outputs_.size(), kUnreached);
  std::vector<std::size_t> reached;
  const auto reach = [&](std::size_t place, std::uint32_t distance) {
    if (distances[place] == kUnreached) {
      distances[place] = distance;
      reached.push_back(place);
    }
  };
  reach(place_of(destination, false), 0);
  reach(place_of(destination, true), 0);
  for (std::size_t next = 0; next < reached.size();) {
    const std::size_t place = reached[next++];
    const bool came_down = place % 2 == 1;
    for (const Connection& link : outputs_[place / 2]) {
      if (goes_up(link.to, link.from) != came_down) {
        reach(place_of(link.to, false), distances[place] + 1);
        reach(place_of(link.to, came_down), distances[place] + 1);
      }
    }
  }
  return distances;
}

// Of equally short ways the lowest port wins, which on a mesh is east or west, as with XY.
UpDownRouting::Table UpDownRouting::table_for(NodeId destination) const {
  const std::vector<std::uint32_t> distances = distances_to(destination);
  Table table(distances.size(), raw(local_port_));
  for (std::size_t place = 0; place < table.size(); ++place) {
    for (const Connection& link : outputs_[place / 2]) {
      const bool up = goes_up(link.from, link.to);
      const bool allowed = !up || place % 2 == 0;
      if (allowed && distances[place] != 0 &&
          distances[place_of(link.to, !up)] == distances[place] - 1) {
        table[place] = raw(link.output);
        break;
      }
    }
  }
  return table;
}

Route UpDownRouting::route(const RouteQuery& query) const {
  if (tables_[raw(query.destination)].empty()) {
    if ((table_bytes_ += 2 * outputs_.size()) > kMostTableBytes) {
      tables_ = std::vector<Table>(outputs_.size());
      table_bytes_ = 0;
    }
    tables_[raw(query.destination)] = table_for(query.destination);
  }
  const std::vector<Connection>& links = outputs_[raw(query.router)];
  const bool has_gone_down = std::any_of(links.begin(), links.end(), [&](const Connection& link) {
    return link.output == query.input && goes_up(link.from, link.to);
  });
  return {PortId{tables_[raw(query.destination)][place_of(query.router, has_gone_down)]}};
}

}  // namespace nocvp
