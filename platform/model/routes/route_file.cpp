#include "platform/model/routes/route_file.h"

#include "platform/input/foreign/foreign_tables.h"
#include "platform/io/errors.h"
#include "platform/io/text.h"

namespace nocvp {
namespace {

TextSource file_of(const RoutingSetup& setup, const std::vector<std::string>& columns) {
  if (setup.topology.ports() > kMaxRouterPorts || !setup.topology.exits.empty()) {
    throw Misfit("takes routers of up to 16 ports, and no butterfly; use auto");
  }
  if (setup.file.empty()) {
    throw Misfit(
        fmt::format("needs its routes; set network.routes to a CSV file with the columns {}",
                    fmt::join(columns, ",")));
  }
  return setup.topology.is_flat_mesh() && columns[0] == "router"
             ? as_route_table(setup.file, setup.topology.grid)
             : setup.file;
}

}  // namespace

RouteFile::RouteFile(const RoutingSetup& setup, const std::vector<std::string>& columns,
                     const std::vector<std::string>& optional_columns)
    : CsvReader(file_of(setup, columns), columns, optional_columns), topology_(setup.topology) {}

NodeId RouteFile::node(std::size_t column) const {
  return static_cast<NodeId>(whole(column, 0, topology_.nodes() - 1));
}

NodeId RouteFile::router(std::size_t column) const {
  return static_cast<NodeId>(whole(column, 0, topology_.routers - 1));
}

std::vector<NodeId> RouteFile::range(std::size_t column, unsigned count) const {
  const std::string_view cell = text(column);
  if (lower_case(cell) == "all") {
    return {};
  }
  const std::size_t dash = cell.find('-');
  const std::optional<std::uint64_t> first = parse_whole(cell.substr(0, dash));
  const auto last = dash == std::string_view::npos ? first : parse_whole(cell.substr(dash + 1));
  if (!first || !last || *first > *last || *last >= count) {
    throw InputError(where(),
                     "{0} is {1}; give a number from 0 to {2}, a range such as 0-{2}, or all",
                     name(column), cell.empty() ? "missing" : in_quotes(cell), count - 1);
  }
  std::vector<NodeId> ids;
  for (std::uint64_t id = *first; id <= *last; ++id) {
    ids.push_back(static_cast<NodeId>(id));
  }
  return ids;
}

PortId RouteFile::output(NodeId router, std::string_view name) const {
  return port(router, name, true);
}

PortMask RouteFile::inputs(NodeId router, std::string_view name) const {
  const bool is_any_node = lower_case(name) == "local" && topology_.node_ports(router) != 0;
  return is_any_node ? topology_.node_ports(router) : mask_of(port(router, name, false));
}

PortId RouteFile::port(NodeId router, std::string_view name, bool is_output) const {
  const std::optional<std::uint64_t> id = parse_whole(name);
  const std::string word = lower_case(name);
  const PortMask links = is_output ? topology_.link_outputs(router) : topology_.link_inputs(router);
  const auto other_end = [&](PortId port) {
    return raw(is_output ? topology_.link_from(router, port).to
                         : topology_.link_into(router, port).from);
  };
  for (const PortId port : members<PortId>(links | topology_.node_ports(router))) {
    if (word == topology_.port_names[raw(port)] ||
        ((links & mask_of(port)) != 0 && id == other_end(port))) {
      return port;
    }
  }
  std::vector<std::string> known;
  for (const PortId port : members<PortId>(links)) {
    known.push_back(fmt::format("{} ({})", other_end(port), topology_.port_names[raw(port)]));
  }
  throw InputError(where(), "router {} has no link {} {}; give one of {}", raw(router),
                   is_output ? "to" : "from", in_quotes(name), fmt::join(known, ", "));
}

void declare_route_file_key(KeyTable& keys) {
  keys.add({"network.routes", "",
            "CSV file of routes, with the columns router,dst,next for table routing, or "
            "src,dst,route for source routing"},
           values::path_or_null(keys.config().network.routes));
}

}  // namespace nocvp
