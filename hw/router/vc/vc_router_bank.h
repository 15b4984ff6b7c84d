#pragma once

#include <exception>
#include <memory>

#include "hw/router/vc/vc_region.h"
#include "hw/router/vc/vc_router_base.h"
#include "hw/util/thread_pool.h"

namespace nocvp {

class VcRouterBank;

// A vc router whose state lies in a bank, which also steps it.
class BankedVcRouter final : public VcRouterBase {
 public:
  BankedVcRouter(const sc_core::sc_module_name& name, Fabric& fabric, const RouterSetup& setup);

  void receive_flit(PortId port, Flit flit) override;
  void receive_credit(PortId port, VcId vc) override;
  bool step(Cycle /*now*/) override { return false; }

 private:
  friend class VcRouterBank;

  [[nodiscard]] std::uint64_t residence_balance(PortId input) const override {
    return region_.residence_balance(channel(input, VcId{0}));
  }
  void show_step(Cycle now);

  VcRouterBank& bank_;
  VcRegion& region_;
  Cycle last_arrival_ = kNever;
};

// Steps all vc routers of a chip together, which is several times as fast as one by one and gives
// the same results. It splits them into regions of consecutive ids, which can step on threads of
// their own. A region takes over each plain Link between two of its routers, unless a waveform
// shows one of the two. All other links are still reached through the routers' ports.
class VcRouterBank final : public Clocked, public RouterGroup {
 public:
  VcRouterBank(Fabric& fabric, const Topology& topology, const RouterParameters& parameters,
               unsigned threads);

  bool step(Cycle now) override;
  // A packet's count of routers lags while its head is within a region. This brings it up to date.
  void update_packet_records() override;

 private:
  friend class BankedVcRouter;

  // The result of a region's last step. Its thread writes it, so it has a cache line to itself.
  struct alignas(64) Outcome {
    bool has_work = false;
    std::exception_ptr failure;
  };
  struct Part {
    Part(unsigned ports, const RouterParameters& parameters, unsigned most_routers)
        : region(ports, parameters, most_routers) {}

    VcRegion region;
    Outcome outcome;
    std::vector<BankedVcRouter*> routers;
  };

  Part& part_of(NodeId router) { return *parts_[raw(router) * parts_.size() / router_count_]; }
  void join_routers();
  void join_link(BankedVcRouter& sender, PortId port);
  static void step_part(Part& part, Cycle now);
  void step_share(unsigned thread);
  void step_side_by_side();
  void pass_on(const Part& part, Cycle now);
  [[gnu::noinline]] void report_inner_hops(const Part& part) const;
  [[noreturn, gnu::noinline]] static void rethrow(const Part& part);

  Fabric& fabric_;
  std::size_t router_count_;
  unsigned threads_ = 1;
  std::vector<std::unique_ptr<Part>> parts_;
  std::vector<BankedVcRouter*> shown_;
  bool is_joined_ = false;
  std::unique_ptr<ThreadPool> pool_;
};

}  // namespace nocvp
