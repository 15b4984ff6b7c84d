#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "hw/noc/packet.h"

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

// The port of a network interface, in events and towards its links.
inline constexpr PortId kInterfacePort{0xffff};

// A link's events bear the node and the output of its sender.
struct FlitEvent {
  enum class Kind : std::uint8_t {
    kResend,      // a reliable interface begins a further copy of the packet
    kInject,      // the flit leaves the source's network interface
    kHop,         // the flit wins a router's switch; port and VC are those of the output
    kRetransmit,  // the flit goes on a link's wires once more
    kError,       // the flit fails a link's CRC
    kCorrupt,     // the flit is hit on a link, and goes on
    kEject,       // the flit is at the destination's network interface
    kDuplicate,   // the flit ends a copy that a reliable interface already has
    kDrop,
  };

  Kind kind;
  NodeId node;
  PortId port;
  Flit flit;
};

struct LinkEvent {
  enum class Kind : std::uint8_t {
    kFeedbackError,
    kWireTest,
    kSpareWire,
    kHalfWidth,
    kStop,
    kHold,     // the whole network begins to drain
    kReroute,  // the whole network takes up its new routing
  };

  Kind kind;
  NodeId node;
  PortId port;
};

struct ConsoleEvent {
  NodeId node;
  char character;
};

struct UnhandledTrap {
  std::string cause;
  std::uint32_t pc = 0;
  std::optional<std::uint32_t> address;  // the address of a failed access
  std::uint32_t return_address = 0;
  std::string detail{};  // what else the core can say, such as which instruction is illegal
};

// A PE has exited, or met a trap with no handler.
struct HaltEvent {
  NodeId node{};
  std::optional<std::int32_t> exit_code;
  std::optional<UnhandledTrap> trap;

  [[nodiscard]] bool failed() const { return exit_code != 0; }
};

// What a kernel has told its task monitor; hw/tasks/task_registers.h explains the fields.
struct TaskEvent {
  NodeId node{};
  std::uint16_t task = 0;
  std::uint8_t kind = 0;
  std::uint8_t detail = 0;
  std::uint32_t value = 0;
  std::uint32_t address = 0;
};

struct Probes {
  Probe<FlitEvent> flit;
  Probe<LinkEvent> link;
  Probe<Packet> packet_ended;  // a packet has arrived or been dropped, or the run is over
  Probe<ConsoleEvent> console;
  Probe<HaltEvent> halt;
  Probe<TaskEvent> task;
};

}  // namespace nocvp
