#include <algorithm>

#include <unordered_map>

#include "platform/io/errors.h"
#include "platform/io/text.h"
#include "platform/model/routes/route_file.h"

namespace nocvp {
namespace {

// Source routing: a file gives a whole path for each source and destination. The path takes no room
// in the packet.
class SourceRouting final : public Routing {
 public:
  explicit SourceRouting(const RoutingSetup& setup)
      : Routing({false, true}), topology_(setup.topology) {
    RouteFile file(setup, {"src", "dst", "route"});
    while (file.next_row()) {
      const NodeId source = file.node(kSource);
      const NodeId destination = file.node(kDestination);
      if (!paths_.emplace(key(source, destination), read_path(file, source, destination)).second) {
        throw InputError(file.where(), "node {} already has a route to node {}; keep one",
                         raw(source), raw(destination));
      }
    }
  }

  [[nodiscard]] Route route(const RouteQuery& query) const override {
    const Attachment& target = topology_.attachments[raw(query.destination)];
    if (query.router == target.router) {
      return {target.port};
    }
    const auto path = paths_.find(key(query.source, query.destination));
    const Attachment* const exit =
        path == paths_.end() ? nullptr : exit_from(path->second, query.router);
    return exit == nullptr ? Route() : Route(exit->port);
  }

 private:
  enum Column : std::uint8_t { kSource, kDestination, kRoute };
  using Path = std::vector<Attachment>;  // each router but the last, with its output

  static std::uint32_t key(NodeId source, NodeId destination) {
    return raw(source) << 16 | raw(destination);
  }

  static const Attachment* exit_from(const Path& path, NodeId router) {
    const auto exit = std::find_if(path.begin(), path.end(), [&](const Attachment& passed) {
      return passed.router == router;
    });
    return exit == path.end() ? nullptr : &*exit;
  }

  [[nodiscard]] Path read_path(const RouteFile& file, NodeId source, NodeId destination) const {
    std::vector<std::string> steps = split_at(file.text(kRoute), " \t,;->");
    steps.erase(std::remove(steps.begin(), steps.end(), ""), steps.end());
    NodeId router = topology_.attachments[raw(source)].router;
    const Attachment& target = topology_.attachments[raw(destination)];
    const bool names_first_router = !steps.empty() && parse_whole(steps.front()) == raw(router);
    Path path;
    for (std::size_t step = names_first_router ? 1 : 0; step < steps.size(); ++step) {
      const PortId output = file.output(router, steps[step]);
      if (router == target.router && output == target.port && step + 1 == steps.size()) {
        break;
      }
      if ((topology_.link_outputs(router) & mask_of(output)) == 0) {
        throw InputError(file.where(),
                         "the route from node {} to node {} leaves the network at router {}; "
                         "lead it to router {}",
                         raw(source), raw(destination), raw(router), raw(target.router));
      }
      path.push_back({router, output});
      router = topology_.link_from(router, output).to;
      if (exit_from(path, router) != nullptr) {
        throw InputError(file.where(),
                         "the route from node {} to node {} is a loop through router {}; "
                         "pass each router once",
                         raw(source), raw(destination), raw(router));
      }
    }
    if (router != target.router) {
      throw InputError(file.where(),
                       "the route from node {} to node {} ends at router {}; lead it to router {}",
                       raw(source), raw(destination), raw(router), raw(target.router));
    }
    return path;
  }

  const Topology& topology_;
  std::unordered_map<std::uint32_t, Path> paths_;
};

const bool kSourceRegistered =
    RoutingRegistry::add<SourceRouting>("source", declare_route_file_key);

}  // namespace
}  // namespace nocvp
