#include <map>
#include <tuple>

#include "platform/io/errors.h"
#include "platform/model/routes/route_file.h"

namespace nocvp {
namespace {

// The next hops that a routing table gives. Rows with the same router, destination and input are
// alternatives.
class RouteTable {
 public:
  explicit RouteTable(const RoutingSetup& setup)
      : topology_(setup.topology), row_entries_(topology_.nodes() + 1) {
    constexpr std::uint64_t kMostEntries = std::uint64_t{1} << 25;
    if (std::uint64_t{topology_.routers} * topology_.nodes() > kMostEntries) {
      throw Misfit(
          "has a limit of 2^25 routers times nodes; use an algorithm, or a smaller network");
    }
    RouteFile file(setup, {"router", "dst", "next"}, {"from", "vcs"});
    for_any_input_.resize(topology_.routers * row_entries_);
    while (file.next_row()) {
      read_row(file, setup.vcs);
    }
  }

  [[nodiscard]] bool reads_input() const { return !for_one_input_.empty(); }

  // A row that names the destination beats one for all; then one that names the input wins.
  [[nodiscard]] Route find(const RouteQuery& query) const {
    const Attachment& target = topology_.attachments[raw(query.destination)];
    if (query.router == target.router) {
      return {target.port};
    }
    for (const std::size_t destination : {std::size_t{raw(query.destination)}, row_entries_ - 1}) {
      const std::size_t index = raw(query.router) * row_entries_ + destination;
      if (const auto entry = for_one_input_.find({index, query.input});
          entry != for_one_input_.end()) {
        return entry->second;
      }
      if (for_any_input_[index].outputs != 0) {
        return for_any_input_[index];
      }
    }
    return {};
  }

 private:
  enum Column : std::uint8_t { kRouter, kDestination, kNext, kFrom, kVcs };

  void read_row(const RouteFile& file, unsigned vc_count) {
    const NodeId router = file.router(kRouter);
    std::vector<NodeId> destinations = file.range(kDestination, topology_.nodes());
    if (destinations.empty()) {
      destinations.push_back(NodeId{topology_.nodes()});
    }
    // A router delivers to its own nodes, whatever the table says.
    const auto is_own = [&](NodeId node) {
      return raw(node) < topology_.nodes() && topology_.attachments[raw(node)].router == router;
    };
    if (std::all_of(destinations.begin(), destinations.end(), is_own)) {
      return;
    }
    const PortId output = file.output(router, file.text(kNext));
    VcMask vcs = 0;
    for (const NodeId vc :
         file.text(kVcs).empty() ? std::vector<NodeId>{} : file.range(kVcs, vc_count)) {
      vcs |= bit(raw(vc));
    }
    vcs = vcs == 0 ? low_bits(vc_count) : vcs;
    for (const NodeId destination : destinations) {
      const std::size_t index = raw(router) * row_entries_ + raw(destination);
      if (file.text(kFrom).empty()) {
        add_choice(file, {output, vcs}, for_any_input_[index]);
        continue;
      }
      for (const PortId input : members<PortId>(file.inputs(router, file.text(kFrom)))) {
        add_choice(file, {output, vcs}, for_one_input_[{index, input}]);
      }
    }
  }

  static void add_choice(const RouteFile& file, const Route& choice, Route& route) {
    if (route.outputs != 0 && route.vcs != choice.vcs) {
      throw InputError(file.where(),
                       "an earlier row for this router and destination has other vcs; give all "
                       "choices the same");
    }
    route = Route::any_of(route.outputs | choice.outputs, choice.vcs);
  }

  const Topology& topology_;
  std::size_t row_entries_;  // one entry for each node, and a last one for "all"
  std::vector<Route> for_any_input_;
  std::map<std::pair<std::size_t, PortId>, Route> for_one_input_;
};

class TableRouting final : public Routing {
 public:
  explicit TableRouting(RouteTable table)
      : Routing({table.reads_input()}), table_(std::move(table)) {}

  [[nodiscard]] Route route(const RouteQuery& query) const override { return table_.find(query); }

 private:
  RouteTable table_;
};

const bool kTableRegistered = RoutingRegistry::add(
    "table",
    [](const RoutingSetup& setup) { return std::make_unique<TableRouting>(RouteTable(setup)); },
    declare_route_file_key);

}  // namespace
}  // namespace nocvp
