#pragma once

#include <array>
#include <bitset>
#include <cstdint>
#include <list>
#include <memory>
#include <string>

#include "hw/kernel/channel.h"
#include "hw/pe/bus.h"
#include "hw/pe/processor.h"

namespace nocvp {

// The platform-level interrupt controller of one hart, with the registers of QEMU's `virt` board.
//
// A source is pending while its wire is high and it is not claimed. Each wire tells from which
// cycle it is high, so the controller works out the same for its output, and never needs a step.
// It is in the tile's clock domain.
class Plic final : public SpareTarget {
 public:
  explicit Plic(Processor& processor) : processor_(processor) {}

  // Makes the wire of a source that signals in the cycles of the network. Until firmware first
  // enables the source, it drives the external interrupt directly. So does source 0, for good.
  LevelWire& add_direct_source(unsigned number);
  // Does the same with the next free number from kFirstDeviceSource on, or with 0 after the last.
  LevelWire& add_device_source();
  // Makes the wire of a source that signals in the cycles of the tile, and only through the
  // controller.
  LevelWire& add_tile_source(unsigned number);

  // Says why a source whose wire is high, or will be, cannot interrupt. It is empty if there is
  // none.
  [[nodiscard]] std::string masked_source() const;

  void transport(tlm::tlm_generic_payload& transaction) override;
  unsigned debug_transport(tlm::tlm_generic_payload& transaction) const override;

 private:
  struct Source final : LevelWire {
    Source(Plic& plic, unsigned given_number, bool is_of_tile)
        : owner(plic),
          number(given_number),
          counts_tile_cycles(is_of_tile),
          is_direct(!is_of_tile),
          heard_from(is_of_tile ? kNever : Cycle{0}) {}

    void set_high_from(Cycle cycle) override;

    Plic& owner;
    unsigned number;
    bool counts_tile_cycles;
    bool is_direct;
    // Both are cycles of the tile. The second tells since when the source can reach the hart.
    Cycle high_from = kNever;
    Cycle heard_from;
  };

  struct Context {
    std::array<std::uint32_t, kPlicSources / 32> enables{};
    std::uint32_t threshold = 0;

    [[nodiscard]] bool has_enabled(unsigned number) const {
      return ((enables[number / 32] >> (number % 32)) & 1) != 0;
    }
  };

  struct Registers {
    std::array<std::uint8_t, kPlicSources> priorities{};
    std::bitset<kPlicSources> claimed;
    // Context 0, and the machine mode's context of the hart, if its id is not 0.
    std::array<Context, 2> contexts{};
  };

  // The place of an offset among the registers.
  struct Place {
    enum class Kind : std::uint8_t { kNone, kPriority, kPending, kEnable, kThreshold, kClaim };

    Kind kind = Kind::kNone;
    unsigned index = 0;  // a source, or a word of 32 sources
    unsigned context = 0;
  };

  [[nodiscard]] Place place_of(std::uint32_t offset) const;
  [[nodiscard]] std::uint32_t value_at(const Place& place) const;
  void store_at(const Place& place, std::uint32_t value);
  [[nodiscard]] const Registers& registers() const;
  [[nodiscard]] bool is_pending(const Source& source) const;
  [[nodiscard]] bool passes(const Source& source, const Context& context) const;
  // Returns the source that a claim would get, or 0.
  [[nodiscard]] unsigned most_urgent(const Context& context) const;
  void registers_changed();
  void drive_output();

  Processor& processor_;
  std::list<Source> sources_;
  unsigned next_device_ = kFirstDeviceSource;
  std::unique_ptr<Registers> registers_;  // null until the first access
};

}  // namespace nocvp
