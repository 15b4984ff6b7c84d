#pragma once

#include <map>
#include <vector>

#include "hw/router/router_kind.h"
#include "hw/routing/routing.h"

namespace nocvp {

// The links of a network by their numbers in Topology::all_links(), and the way from one to the
// next.
class PacketRoutes {
 public:
  static constexpr std::uint32_t kNoLink = 0xffff'ffff;

  struct Link {
    NodeId from{};  // a router, or the node of an injection link
    NodeId to{};    // a router, or the node of an ejection link
    PortId output{};
    PortId input{};
    std::uint16_t cycles = 0;  // the time from a head's leaving until it is at the other end
    bool ejects = false;
  };

  struct Step {
    std::uint32_t link = kNoLink;  // the link of the first output
    VcMask vcs = 0;
    PortMask outputs = 0;  // as in Route
  };

  // The topology and the routing must outlive this object.
  PacketRoutes(const Topology& topology, const Routing& routing, const HeadTiming& timing);

  [[nodiscard]] const Topology& topology() const { return topology_; }
  [[nodiscard]] bool reads_source() const { return routing_.traits().reads_source; }
  [[nodiscard]] const Link& link(std::uint32_t index) const { return links_[index]; }
  [[nodiscard]] std::uint32_t link_at(NodeId router, PortId output) const {
    return leaving_[raw(router) * topology_.ports() + raw(output)];
  }

  // Returns the next step of a packet that has come over `link`. The step has no link if the
  // destination is cut off.
  Step next(std::uint32_t link, VcId vc, NodeId source, NodeId destination) {
    if (known_.empty()) {
      return find(link, vc, source, destination);
    }
    Step& step = known_[raw(destination) * routers_ + raw(links_[link].to)];
    return step.outputs != 0 ? step : step = find(link, vc, source, destination);
  }

  // Returns the routing algorithm's whole answer, which may have an escape channel.
  [[nodiscard]] Route route(std::uint32_t link, VcId vc, NodeId source, NodeId destination) const;
  [[nodiscard]] bool has_escapes() const { return routing_.traits().has_escape && !has_detours(); }
  [[nodiscard]] bool has_detours() const { return !avoided_.empty(); }

  // From now on all packets take the shortest ways over the other links. As at flit level, a
  // destination is cut off unless there is a way there and a way back.
  void avoid(std::uint32_t link);
  // Returns each router's strongly connected component, named by its lowest router.
  const std::vector<std::uint32_t>& parts();

 private:
  [[gnu::noinline]] Step find(std::uint32_t link, VcId vc, NodeId source, NodeId destination);
  const std::vector<std::uint32_t>& detours_to(NodeId destination);

  const Topology& topology_;
  const Routing& routing_;
  unsigned routers_;
  std::vector<Link> links_;
  std::vector<std::uint32_t> leaving_;
  std::vector<Step> known_;  // a cache; empty if too large, or if routes depend on input or source
  std::vector<bool> avoided_;
  std::vector<std::uint32_t> parts_;                      // the result of parts(), once asked for
  std::map<NodeId, std::vector<std::uint32_t>> detours_;  // each router's link towards a node
};

}  // namespace nocvp
