#include "hw/router/vc/vc_region.h"

#include <utility>

namespace nocvp {
namespace {

// A slower link would keep the region stepping with nothing to do.
constexpr unsigned kLongestInnerLinkCycles = 16;

template <class Item>
void lay_wires(std::vector<WorkList<Item>>& wires, unsigned cycles, std::size_t ports) {
  wires.resize(cycles);
  for (WorkList<Item>& list : wires) {
    list.make_room(ports);
  }
}

// Returns (turn + 1) % turns, with no division and no branch.
std::size_t next_turn(std::size_t turn, std::size_t turns) {
  return (turn + 1) * one_if(turn + 1 != turns);
}

}  // namespace

void VcRegion::lay_border() {
  const std::size_t ports = logic_.port_count();
  wires_.resize(ports);
  border_flits_.make_room(ports);
  border_credits_.make_room(ports);
  crossings_.leaving_flits.make_room(ports);
  crossings_.leaving_credits.make_room(ports);
}

const std::uint64_t* VcRegion::join(Channel output, Channel input, unsigned flit_cycles,
                                    unsigned credit_cycles) {
  if (!has_links_ && std::max(flit_cycles, credit_cycles) <= kLongestInnerLinkCycles) {
    has_links_ = true;
    lay_wires(flit_wires_, flit_cycles, wires_.size());
    lay_wires(credit_wires_, credit_cycles, wires_.size());
  }
  if (!has_links_ || flit_cycles != flit_wires_.size() || credit_cycles != credit_wires_.size()) {
    return nullptr;
  }
  wires_[logic_.port_index(input)].upstream = output;
  Wires& sender = wires_[logic_.port_index(output)];
  sender.downstream = input;
  return &sender.flits_sent;
}

[[gnu::flatten]] bool VcRegion::step(Cycle now) {
  flit_turn_ = next_turn(flit_turn_, flit_wires_.size());
  credit_turn_ = next_turn(credit_turn_, credit_wires_.size());
  take_arrivals(now);
  WorkList<Transfer>& flits = flit_wires_[flit_turn_];
  WorkList<Channel>& credits = credit_wires_[credit_turn_];
  // Each departure sends a flit downstream and a credit upstream. Each goes on an inner link if its
  // `stays` is 1, and to the border if it is 0; add_times() makes that choice without a branch.
  const bool has_work = logic_.step([&](const VcRouterLogic::Departure& departure) {
    Wires& output = wires_[logic_.port_index(departure.output)];
    const unsigned flit_stays = one_if(output.downstream != kBorder);
    flits.add_times(flit_stays,
                    {output.downstream + raw(logic_.vc_of(departure.output)), departure.flit});
    border_flits_.add_times(1 - flit_stays, {departure.output, departure.flit});
    ++output.flits_sent;

    Wires& input = wires_[logic_.port_index(departure.input)];
    const unsigned credit_stays = one_if(input.upstream != kBorder);
    credits.add_times(credit_stays, input.upstream + raw(logic_.vc_of(departure.input)));
    border_credits_.add_times(1 - credit_stays, departure.input);
    input.residence_balance += raw(now);
  });
  on_wires_ += flits.size() + credits.size();
  hand_out();
  return has_work || on_wires_ != 0;
}

// Delivers this cycle's credits and flits, from the inner links and from over the border.
void VcRegion::take_arrivals(Cycle now) {
  WorkList<Transfer>& flits = flit_wires_[flit_turn_];
  WorkList<Channel>& credits = credit_wires_[credit_turn_];
  on_wires_ -= flits.size() + credits.size();
  for (const Channel output : credits) {
    logic_.receive_credit(output);
  }
  for (const Transfer transfer : flits) {
    take_flit(transfer.channel, transfer.flit, now);
    ++hops_[FlitPool::place_of(transfer.flit)];
  }
  crossings_.entering_credits.drain([&](Channel output) { logic_.receive_credit(output); });
  crossings_.entering_flits.drain([&](const EnteringFlit& entering) {
    take_flit(entering.input, logic_.flits().add(entering.flit), now);
  });
  if (hops_.size() < logic_.flits().places().size()) {
    hops_.resize(logic_.flits().places().capacity());
  }
  credits.clear();
  flits.clear();
}

void VcRegion::take_flit(Channel input, FlitHandle flit, Cycle now) {
  if (!logic_.receive_flit(input, flit)) {
    throw Overflow{gate(input)};
  }
  wires_[logic_.port_index(input)].residence_balance -= raw(now);
}

// Moves what leaves the region in this step out of the pool, into the lists that the bank reads.
void VcRegion::hand_out() {
  crossings_.leaving_flits.clear();
  crossings_.leaving_credits.clear();
  for (const Transfer transfer : border_flits_) {
    crossings_.leaving_flits.add({logic_.take_flit(transfer.channel, transfer.flit),
                                  gate(transfer.channel),
                                  std::exchange(hops_[FlitPool::place_of(transfer.flit)], 0)});
  }
  for (const Channel input : border_credits_) {
    crossings_.leaving_credits.add(gate(input));
  }
  border_flits_.clear();
  border_credits_.clear();
}

void VcRegion::report_hops(PacketTable& packets) {
  const std::vector<Flit>& flits = logic_.flits().places();
  for (std::size_t place = 0; place < flits.size(); ++place) {
    if (hops_[place] != 0 && flits[place].is_head()) {
      packets[flits[place].packet()].routers += std::exchange(hops_[place], 0);
    }
  }
}

}  // namespace nocvp
