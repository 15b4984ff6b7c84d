#pragma once

#include "hw/noc/ids.h"

namespace nocvp {

// The numbering of a dragonfly. The routers of a group are all joined by local links, and any two
// groups by one global link. A router has its local ports first, then its global ones, and then
// those of its nodes.
struct Dragonfly {
  [[nodiscard]] unsigned groups() const { return group_routers * global_links + 1; }
  [[nodiscard]] unsigned group_of(NodeId router) const { return raw(router) / group_routers; }
  [[nodiscard]] unsigned link_ports() const { return group_routers - 1 + global_links; }
  [[nodiscard]] bool is_global(PortId port) const {
    return raw(port) + 1U >= group_routers && raw(port) < link_ports();
  }
  // Both routers must be in one group.
  [[nodiscard]] PortId local_port(NodeId from, NodeId to) const {
    return static_cast<PortId>(raw(to) % group_routers - (to > from ? 1 : 0));
  }
  // These return the router and the port by which a group reaches another.
  [[nodiscard]] NodeId gateway(unsigned from, unsigned to) const {
    return NodeId{from * group_routers + rank(from, to) / global_links};
  }
  [[nodiscard]] PortId global_port(unsigned from, unsigned to) const {
    return static_cast<PortId>(group_routers - 1 + rank(from, to) % global_links);
  }

  // These return the first output of the shortest way to another group, and to another router.
  [[nodiscard]] PortId towards_group(NodeId from, unsigned group) const {
    const NodeId exit = gateway(group_of(from), group);
    return exit == from ? global_port(group_of(from), group) : local_port(from, exit);
  }
  [[nodiscard]] PortId towards_router(NodeId from, NodeId to) const {
    return group_of(from) == group_of(to) ? local_port(from, to)
                                          : towards_group(from, group_of(to));
  }

  // Returns the place of `other` among the groups that are not `group`.
  static unsigned rank(unsigned group, unsigned other) { return other - (other > group ? 1 : 0); }

  unsigned group_routers = 1;
  unsigned global_links = 1;  // those of each router
};

}  // namespace nocvp
