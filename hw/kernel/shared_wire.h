#pragma once

#include <algorithm>
#include <list>

#include "hw/kernel/channel.h"

namespace nocvp {

// A wire that is high while any of its drivers holds it high.
class SharedWire {
 public:
  explicit SharedWire(LevelWire& wire) : wire_(wire) {}
  SharedWire(const SharedWire&) = delete;
  SharedWire& operator=(const SharedWire&) = delete;

  LevelWire& add_driver() { return drivers_.emplace_back(*this); }

 private:
  struct Driver final : LevelWire {
    explicit Driver(SharedWire& shared) : owner(shared) {}

    void set_high_from(Cycle cycle) override {
      high_from = cycle;
      for (const Driver& other : owner.drivers_) {
        cycle = std::min(cycle, other.high_from);
      }
      owner.wire_.set_high_from(cycle);
    }

    SharedWire& owner;
    Cycle high_from = kNever;
  };

  LevelWire& wire_;
  std::list<Driver> drivers_;
};

}  // namespace nocvp
