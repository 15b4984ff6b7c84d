#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "hw/routing/routing.h"
#include "platform/config/key_table.h"
#include "platform/io/csv_reader.h"

namespace nocvp {

// A table of routes, whose cells name nodes, routers and ports of a topology.
class RouteFile : public CsvReader {
 public:
  RouteFile(const RoutingSetup& setup, const std::vector<std::string>& columns,
            const std::vector<std::string>& optional_columns = {});

  [[nodiscard]] NodeId node(std::size_t column) const;
  [[nodiscard]] NodeId router(std::size_t column) const;
  // Reads a cell as one id below `count`, or as a range such as 0-7. Returns an empty list for
  // "all".
  [[nodiscard]] std::vector<NodeId> range(std::size_t column, unsigned count) const;

  // Returns an output port of the router. `name` is the port's name, or the id of the router at its
  // other end.
  [[nodiscard]] PortId output(NodeId router, std::string_view name) const;
  // Returns the input ports that `name` stands for. It is given as for output(), or is "local" for
  // the ports of all the router's nodes.
  [[nodiscard]] PortMask inputs(NodeId router, std::string_view name) const;

 private:
  [[nodiscard]] PortId port(NodeId router, std::string_view name, bool is_output) const;

  const Topology& topology_;
};

void declare_route_file_key(KeyTable& keys);

}  // namespace nocvp
