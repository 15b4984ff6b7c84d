#include "hw/routing/routing.h"

namespace nocvp {
namespace {

// Routes along the only path through a butterfly or a crossbar. Each stage reads one digit of the
// destination, the highest first.
class DestinationTagRouting final : public Routing {
 public:
  explicit DestinationTagRouting(const RoutingSetup& setup)
      : Routing(by_destination(true)), radix_(setup.topology.radix) {
    if (setup.topology.shape != NetworkGraph::Shape::kButterfly) {
      throw Misfit("needs a butterfly or a crossbar; use auto, or change the topology");
    }
    const unsigned stage_routers = setup.topology.nodes() / radix_;
    for (unsigned digit = stage_routers; digit_values_.size() < setup.topology.routers;
         digit /= radix_) {
      digit_values_.insert(digit_values_.end(), stage_routers, digit);
    }
  }

  [[nodiscard]] bool is_thread_safe() const override { return true; }

  [[nodiscard]] Route route(const RouteQuery& query) const override {
    return {
        static_cast<PortId>(raw(query.destination) / digit_values_[raw(query.router)] % radix_)};
  }

 private:
  unsigned radix_;
  std::vector<unsigned> digit_values_;  // for each router, the value of the digit that it reads
};

const bool kDestinationTagRegistered =
    RoutingRegistry::add<DestinationTagRouting>("destination_tag");

}  // namespace
}  // namespace nocvp
