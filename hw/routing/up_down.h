#pragma once

#include <cstdint>
#include <vector>

#include "hw/base/connection.h"
#include "hw/routing/routing.h"

namespace nocvp {

// Up*/down* routing, on any graph whose links go both ways. In each connected part, the routers are
// ranked by their distance from its lowest id, and then by id. A packet takes a shortest path that
// never goes up in rank after it has gone down, so no channels can wait in a cycle.
class UpDownRouting final : public Routing {
 public:
  UpDownRouting(unsigned nodes, const std::vector<Connection>& connections, PortId local_port);

  // The destination must be in the router's part.
  [[nodiscard]] Route route(const RouteQuery& query) const override;

  // For each node, the lowest id in its connected part.
  [[nodiscard]] const std::vector<NodeId>& parts() const { return parts_; }

 private:
  // For each router, the output of a packet that may still go up, and of one that may not.
  using Table = std::vector<std::uint8_t>;

  void rank_routers();
  [[nodiscard]] bool goes_up(NodeId from, NodeId to) const;
  [[nodiscard]] std::vector<std::uint32_t> distances_to(NodeId destination) const;
  [[nodiscard]] Table table_for(NodeId destination) const;

  PortId local_port_;
  std::vector<std::vector<Connection>> outputs_;  // of each router, by rising port
  std::vector<NodeId> parts_;
  std::vector<std::uint32_t> depths_;
  // Made when first needed, and forgotten when they grow too large.
  mutable std::vector<Table> tables_;
  mutable std::size_t table_bytes_ = 0;
};

}  // namespace nocvp
