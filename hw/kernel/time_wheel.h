#pragma once

#include <cstddef>
#include <tuple>
#include <vector>

#include "hw/kernel/channel.h"
#include "hw/state/batch.h"
#include "hw/state/state_codec.h"

namespace nocvp {

// The flits and credits that are on the wires, filed under the cycle in which they arrive.
class TimeWheel {
 public:
  // Makes room for a delay this long. Call it only during elaboration.
  void allow_delay(unsigned cycles) {
    while (cycles > slot_mask_) {
      slot_mask_ = 2 * slot_mask_ + 1;
    }
    slots_.resize(slot_mask_ + 1);
  }

  void post(Cycle arrival, FlitSink* sink, PortId port, Flit flit) {
    FlitArrival& entry = slot(arrival).flits.append();
    entry.flit = flit;
    entry.sink = sink;
    entry.port = port;
  }

  void post(Cycle arrival, CreditSink* sink, PortId port, VcId vc) {
    CreditArrival& entry = slot(arrival).credits.append();
    entry.sink = sink;
    entry.port = port;
    entry.vc = vc;
  }

  void deliver(Cycle now) {
    Slot& due = slot(now);
    due.credits.drain(
        [](const CreditArrival& entry) { entry.sink->receive_credit(entry.port, entry.vc); });
    due.flits.drain(
        [](const FlitArrival& entry) { entry.sink->receive_flit(entry.port, entry.flit); });
  }

  // Visits the flits that will arrive in the next cycle.
  template <class Visitor>
  void peek(Cycle next, Visitor visit) {
    for (const FlitArrival& entry : slot(next).flits) {
      visit(*entry.sink, entry.port, entry.flit);
    }
  }

  // Returns the number of flits and credits that are under way.
  [[nodiscard]] std::size_t load() const {
    std::size_t entries = 0;
    for (const Slot& each : slots_) {
      entries +=
          (each.flits.end() - each.flits.begin()) + (each.credits.end() - each.credits.begin());
    }
    return entries;
  }

  void visit_state(StateCodec& state) {
    const auto flit_wire = [&](const FlitArrival& entry) {
      return std::pair(StateCodec::place_in(state.flit_sinks, entry.sink), entry.port);
    };
    const auto credit_wire = [&](const CreditArrival& entry) {
      return std::tuple(StateCodec::place_in(state.credit_sinks, entry.sink), entry.port, entry.vc);
    };

    for (std::size_t ahead = 1; ahead <= slot_mask_ + 1; ++ahead) {
      Slot& later = slot(state.now + ahead);
      later.flits.visit_state(state, flit_wire, [&](FlitArrival& entry) {
        state.one_of(state.flit_sinks, entry.sink);
        entry.port = wrapped_port(entry.port, state);
        state.flit(entry.flit);
      });
      later.credits.visit_state(state, credit_wire, [&](CreditArrival& entry) {
        state.one_of(state.credit_sinks, entry.sink);
        entry.port = wrapped_port(entry.port, state);
        state(entry.vc);
      });
    }
  }

  // Returns the cycle of the first arrival after `now`, or `limit` if that comes sooner.
  [[nodiscard]] Cycle next_arrival(Cycle now, Cycle limit) const {
    for (std::size_t ahead = 1; ahead <= slot_mask_ && now + ahead < limit; ++ahead) {
      const Slot& later = slots_[raw(now + ahead) & slot_mask_];
      if (!later.flits.empty() || !later.credits.empty()) {
        return now + ahead;
      }
    }
    return limit;
  }

 private:
  // An interface's port is 0xffff. Adding one wraps it to 0, which keeps the saved number small.
  static PortId wrapped_port(PortId port, StateCodec& state) {
    return static_cast<PortId>(state.number(static_cast<std::uint16_t>(raw(port) + 1)) - 1);
  }

  struct FlitArrival {
    Flit flit;
    FlitSink* sink = nullptr;
    PortId port{};
  };
  struct CreditArrival {
    CreditSink* sink = nullptr;
    PortId port{};
    VcId vc{};
  };
  struct Slot {
    Batch<FlitArrival> flits;
    Batch<CreditArrival> credits;
  };

  Slot& slot(Cycle cycle) { return slots_[raw(cycle) & slot_mask_]; }

  std::size_t slot_mask_ = 0;
  std::vector<Slot> slots_ = std::vector<Slot>(1);
};

}  // namespace nocvp
