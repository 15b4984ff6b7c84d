#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "hw/base/packet.h"

namespace nocvp {

template <class Event>
class Listener {
 public:
  virtual ~Listener() = default;
  virtual void on(const Event& event) = 0;
};

// A point that can be watched. The events of one cycle come in no set order.
template <class Event>
class Probe {
 public:
  void subscribe(Listener<Event>& listener) { listeners_.push_back(&listener); }
  [[nodiscard]] bool watched() const { return !listeners_.empty(); }

  void emit(const Event& event) const {
    for (Listener<Event>* listener : listeners_) {
      listener->on(event);
    }
  }

 private:
  std::vector<Listener<Event>*> listeners_;
};

struct FlitEvent {
  enum class Kind : std::uint8_t {
    kInject,  // it leaves the source's network interface
    kHop,     // it wins a router's switch; port and VC are those of the output
    kEject,   // it is at the destination's network interface
  };

  Kind kind;
  NodeId node;
  PortId port;
  Flit flit;
};

struct ConsoleEvent {
  NodeId node;
  char character;
};

struct UnhandledTrap {
  std::string cause;
  std::uint32_t pc = 0;
  std::optional<std::uint32_t> address;  // of a failed access
  std::uint32_t return_address = 0;
};

// A PE has exited, or met a trap with no handler.
struct HaltEvent {
  NodeId node{};
  std::optional<std::int32_t> exit_code;
  std::optional<UnhandledTrap> trap;

  [[nodiscard]] bool failed() const { return exit_code != 0; }
};

struct Probes {
  Probe<FlitEvent> flit;
  Probe<Packet> packet_ended;  // it has arrived, or the run is over
  Probe<ConsoleEvent> console;
  Probe<HaltEvent> halt;
};

}  // namespace nocvp
