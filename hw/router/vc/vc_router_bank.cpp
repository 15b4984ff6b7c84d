#include "hw/router/vc/vc_router_bank.h"

#include "hw/link/link.h"

namespace nocvp {
namespace {

// The state of more routers would not stay in the host's cache from one stage to the next.
constexpr std::size_t kMostRegionRouters = 1024;

// With fewer hops in a region's cycle, passing the work to a thread costs more than it saves.
constexpr std::size_t kLeastHopsForAThread = 40;

}  // namespace

BankedVcRouter::BankedVcRouter(const sc_core::sc_module_name& name, Fabric& fabric,
                               const RouterSetup& setup)
    : VcRouterBase(name, fabric, setup, &setup.bank->part_of(setup.id).region.logic()),
      bank_(*setup.bank),
      region_(bank_.part_of(setup.id).region) {
  bank_.part_of(setup.id).routers.push_back(this);
}

[[gnu::flatten]] void BankedVcRouter::receive_flit(PortId port, Flit flit) {
  region_.enter(channel(port, flit.vc()), flit);
  last_arrival_ = clock().now();
  record_arrival(port, flit, last_arrival_);
  bank_.wake();
}

[[gnu::flatten]] void BankedVcRouter::receive_credit(PortId port, VcId vc) {
  region_.enter_credit(channel(port, vc));
  note_credit(port, vc);
  bank_.wake();
}

void BankedVcRouter::show_step(Cycle now) {
  bool has_flits = last_arrival_ == now;
  for (Channel input = channel({}, {}); input < channel(PortId{port_count()}, {}); ++input) {
    has_flits |= logic().buffered_flits(input) != 0;
  }
  if (has_flits) {
    note_step(now);
  }
}

VcRouterBank::VcRouterBank(Fabric& fabric, const Topology& topology,
                           const RouterParameters& parameters, unsigned threads)
    : Clocked(fabric.clock, Phase::kNetwork), fabric_(fabric), router_count_(topology.routers) {
  threads_ = std::min<std::size_t>(threads, router_count_);
  const std::size_t parts = threads_ * ((router_count_ - 1) / (threads_ * kMostRegionRouters) + 1);
  while (parts_.size() < parts) {
    parts_.push_back(
        std::make_unique<Part>(topology.ports(), parameters, router_count_ / parts + 1));
  }
}

// This runs in the first step, when all ports are bound and the waveform has chosen its routers.
void VcRouterBank::join_routers() {
  is_joined_ = true;
  for (const std::unique_ptr<Part>& part : parts_) {
    part->region.lay_border();
    for (BankedVcRouter* const router : part->routers) {
      if (router->is_shown()) {
        shown_.push_back(router);
        continue;
      }
      for (std::uint16_t port = 0; port < router->port_count(); ++port) {
        join_link(*router, PortId{port});
      }
    }
  }
}

void VcRouterBank::join_link(BankedVcRouter& sender, PortId port) {
  auto* const link = dynamic_cast<Link*>(sender.outputs[raw(port)].get_interface());
  const auto* const receiver =
      link != nullptr ? dynamic_cast<BankedVcRouter*>(link->receiver()) : nullptr;
  if (receiver != nullptr && &receiver->region_ == &sender.region_ && !receiver->is_shown()) {
    link->count_elsewhere(sender.region_.join(sender.channel(port, {}),
                                              receiver->channel(link->receiver_port(), {}),
                                              link->flit_cycles(), link->credit_cycles()));
  }
}

bool VcRouterBank::step(Cycle now) {
  if (!is_joined_) {
    join_routers();
  }
  for (BankedVcRouter* const router : shown_) {
    router->show_step(now);
  }
  const bool has_threads =
      threads_ > 1 && parts_[0]->region.inner_hop_count() >= kLeastHopsForAThread;
  if (has_threads) {
    step_side_by_side();
  }
  bool has_work = false;
  for (const std::unique_ptr<Part>& part : parts_) {
    if (!has_threads) {
      step_part(*part, now);
    }
    pass_on(*part, now);
    has_work |= part->outcome.has_work;
  }
  return has_work;
}

// An exception must not leave a worker thread, so it is kept for pass_on() to throw.
void VcRouterBank::step_part(Part& part, Cycle now) {
  try {
    part.outcome.has_work = part.region.step(now);
  } catch (...) {
    part.outcome.failure = std::current_exception();
  }
}

void VcRouterBank::step_share(unsigned thread) {
  const std::size_t share = parts_.size() / threads_;
  for (std::size_t part = thread * share; part < (thread + 1) * share; ++part) {
    step_part(*parts_[part], clock().now());
  }
}

void VcRouterBank::step_side_by_side() {
  if (!pool_) {
    pool_ = std::make_unique<ThreadPool>(threads_ - 1,
                                         [this](unsigned other) { step_share(other + 1); });
  }
  pool_->begin_round();
  step_share(0);
  pool_->await_round();
}

// Sends the flits and credits that left a region on their links. It runs on SystemC's thread.
[[gnu::flatten]] void VcRouterBank::pass_on(const Part& part, Cycle now) {
  if (part.outcome.failure) {
    rethrow(part);
  }
  for (const VcRegion::LeavingFlit& leaving : part.region.leaving_flits()) {
    // Only a head adds its hops within the region to its packet's count of routers.
    fabric_.packets[leaving.flit.packet()].routers += leaving.hops * one_if(leaving.flit.is_head());
    part.routers[leaving.output.router]->send(leaving.output.port, leaving.flit);
  }
  for (const VcRegion::Gate input : part.region.leaving_credits()) {
    BankedVcRouter& router = *part.routers[input.router];
    router.send_credit(input.port, input.vc);
    router.note_switch(input.port, input.vc, now);
  }
  if (fabric_.probes.flit.watched()) {
    report_inner_hops(part);
  }
}

void VcRouterBank::report_inner_hops(const Part& part) const {
  const unsigned first_router = part.routers.empty() ? 0 : raw(part.routers[0]->id());
  part.region.visit_inner_hops([&](VcRegion::Gate output, Flit flit) {
    fabric_.probes.flit.emit(
        {FlitEvent::Kind::kHop, NodeId{first_router + output.router}, output.port, flit});
  });
}

void VcRouterBank::rethrow(const Part& part) {
  try {
    std::rethrow_exception(part.outcome.failure);
  } catch (const VcRegion::Overflow& overflow) {
    part.routers[overflow.input.router]->overflow(overflow.input.port);
  }
}

void VcRouterBank::update_packet_records() {
  for (const std::unique_ptr<Part>& part : parts_) {
    part->region.report_hops(fabric_.packets);
  }
}

}  // namespace nocvp
