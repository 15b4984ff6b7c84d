#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "hw/component/registry.h"
#include "hw/kernel/probes.h"
#include "hw/memory/access.h"
#include "hw/pe/core_memory.h"
#include "hw/pe/core_watch.h"
#include "hw/pe/pe_parameters.h"

namespace nocvp {

class AheadPort;

// The device number of the console, in the highest byte of `tohost`.
inline constexpr std::uint8_t kHtifConsole = 1;

enum class Interrupt : std::uint8_t { kSoftware, kTimer, kExternal };
inline constexpr unsigned kInterruptLines = 3;

// What a core needs from the world around it. A core calls it only from Core::step().
class CoreHost {
 public:
  struct DeviceReply {
    bool ok = false;
    std::uint32_t value = 0;
    std::uint64_t delay_cycles = 0;
    // If this is set, the core must ask again in the next cycle, and do nothing else.
    bool is_pending = false;
  };

  virtual ~CoreHost() = default;
  virtual DeviceReply load_device(std::uint32_t address, unsigned bytes) = 0;
  virtual DeviceReply store_device(std::uint32_t address, std::uint32_t value, unsigned bytes) = 0;
  virtual std::uint32_t semihost(std::uint32_t operation, std::uint32_t argument) = 0;
  virtual void tohost_written() = 0;
  virtual void stop_on(const UnhandledTrap& trap) = 0;
  // Reports what Core::watch_stack() has asked for.
  virtual void stack_passed(std::uint32_t /*stack_pointer*/) {}

  // These reach the memories beyond the RAM, as load_device() and store_device() also do. A fetch
  // gives an aligned word. peek_code() takes no time, and may be called at any time.
  virtual DeviceReply fetch_code(std::uint32_t /*address*/) { return {}; }
  virtual std::optional<std::uint16_t> peek_code(std::uint32_t /*address*/) { return std::nullopt; }
  virtual DeviceReply operate_on(std::uint32_t /*address*/, AtomicOperation /*operation*/,
                                 std::uint32_t /*operand*/) {
    return {};
  }

  // These two do the same with eight bytes. They take the operand in `value`, and leave the result
  // there.
  virtual DeviceReply access_doubleword(bool /*writes*/, std::uint32_t /*address*/,
                                        std::uint64_t& /*value*/) {
    return {};
  }
  virtual DeviceReply operate_on_doubleword(std::uint32_t /*address*/,
                                            AtomicOperation /*operation*/,
                                            std::uint64_t& /*value*/) {
    return {};
  }
};

struct CoreSetup {
  CoreHost& host;
  CoreMemory& memory;
  std::uint32_t entry = 0;
  std::optional<std::uint32_t> tohost;
  CoreTiming timing = CoreTiming::kPipeline;
  const ComponentParameters* components = &kDefaultParameters;
  unsigned wait_cycles = 0;       // the further time of each load and store in the RAM
  bool has_outer_memory = false;  // whether the tile has regions, or the chip has shared ranges
  std::uint32_t hart_id = 0;
  std::string isa{};  // the ISA string of our RISC-V core; empty for rv32imac and for other cores
  CoreLatencies latencies{};
  AheadPort* ahead_port = nullptr;  // null without outer memory

  // Gives the values of the keys that a component has declared in a struct of its own.
  template <class Parameters>
  [[nodiscard]] const Parameters& own() const {
    return components->get<Parameters>();
  }
};

// A core's registers, with the names and numbers that GDB expects.
struct RegisterMap {
  struct Register {
    std::string feature;
    std::string name;
    unsigned number = 0;
    bool is_general = false;  // general registers have the lowest numbers, with no gap
    unsigned bits = 32;
    bool is_float = false;
  };

  std::string architecture;
  bool is_big_endian = false;
  std::vector<Register> registers;
};

// An instruction set simulator with its own time. Its actions are instructions, the taking of an
// interrupt and waking up; each happens at once, in the cycle in which it starts.
class Core {
 public:
  virtual ~Core() = default;

  // Returns the cycle in which the next action starts, or kNever while the core sleeps with no
  // interrupt in sight.
  [[nodiscard]] virtual Cycle next_action() const = 0;
  // Returns the cycle in which the last action ends.
  [[nodiscard]] virtual Cycle busy_until() const = 0;

  // Does the next action, even one that touches a device.
  virtual void step() = 0;

  // Does actions that touch nothing but registers and RAM, and stops before any other. It does all
  // that start before both `goal` and `limit`, a few more at most, and none from `limit` on.
  virtual void run_ahead(Cycle goal, Cycle limit) = 0;

  // A checkpoint holds the registers and the time. CoreMemory does the same for the RAM.
  virtual void save_checkpoint() = 0;
  virtual void restore_checkpoint() = 0;

  virtual void set_interrupt(Interrupt line, Cycle pending_from) = 0;
  [[nodiscard]] virtual Cycle interrupt_pending_from(Interrupt line) const = 0;
  // Tells the core that another bus master has written to the RAM.
  virtual void snoop_write(AddressRange written) = 0;

  [[nodiscard]] virtual std::uint32_t pc() const = 0;
  [[nodiscard]] virtual bool asleep() const = 0;
  [[nodiscard]] virtual std::uint64_t instructions() const = 0;

  // Debuggers and profilers call this between two steps. It returns nothing if the next action
  // starts no instruction.
  [[nodiscard]] virtual std::optional<NextInstruction> next_instruction() const = 0;
  [[nodiscard]] virtual std::string disassemble(std::uint32_t bits,
                                                std::uint32_t address) const = 0;
  [[nodiscard]] virtual RegisterMap register_map() const = 0;
  // `number` must be in register_map().
  [[nodiscard]] virtual std::uint32_t read_register(unsigned number) const = 0;
  virtual void write_register(unsigned number, std::uint32_t value) = 0;
  // Delays the core, so that no action starts before this cycle.
  virtual void idle_until(Cycle cycle) = 0;

  // A core whose registers have more than 32 bits overrides these two.
  [[nodiscard]] virtual std::uint64_t read_wide_register(unsigned number) const {
    return read_register(number);
  }
  virtual void write_wide_register(unsigned number, std::uint64_t value) {
    write_register(number, static_cast<std::uint32_t>(value));
  }

  // These two let a debugger and a profiler leave the core running ahead. A core that returns false
  // is kept in lockstep for them.
  virtual bool stop_before(const DebugStops& /*stops*/) { return false; }
  virtual bool log_actions(ActionLog& /*log*/) { return false; }
  // Asks for CoreHost::stack_passed() when an addition or a subtraction takes the stack pointer
  // from `mark` or above to below it. A mark of 0 asks for nothing.
  virtual void watch_stack(std::uint32_t /*mark*/) {}
};

using CoreRegistry = Registry<Core, const CoreSetup&>;

}  // namespace nocvp
