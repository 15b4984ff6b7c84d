#pragma once

#include <deque>
#include <systemc>

#include "hw/component/registry.h"
#include "hw/kernel/signals.h"

namespace nocvp {

// The pins of a router in RTL, as docs/levels.md describes them. Bit or word n is for east, west,
// north, south and local.
struct RouterPins {
  static constexpr unsigned kPorts = 5;
  using Number = sc_core::sc_signal<std::uint32_t>;
  using Words = sc_core::sc_signal<sc_dt::sc_bv<32 * kPorts>>;

  // A further output of the RTL, which the waveform shows. With `for_each_port` it has `bits` bits
  // for each port.
  struct Shown {
    Shown(const char* given_name, unsigned given_bits, bool each)
        : name(given_name), bits(given_bits), for_each_port(each), signal(given_name) {}

    std::string name;
    unsigned bits;
    bool for_each_port;
    Number signal;
  };

  RouterPins(sc_core::sc_signal<bool>& clock, sc_core::sc_signal<bool>& reset_line)
      : clk(clock), reset(reset_line) {}

  // Binds a Verilator model, or any module whose ports have these names. The caller binds `cut`.
  template <class Model>
  void bind(Model& model) {
    model.clk(clk);
    model.reset(reset);
    model.address(address);
    model.rx(rx);
    model.data_in(data_in);
    model.credit_out(credit_out);
    model.tx(tx);
    model.data_out(data_out);
    model.credit_in(credit_in);
  }

  Number& show(const char* name, unsigned bits, bool for_each_port = false) {
    return shown.emplace_back(name, bits, for_each_port).signal;
  }

  sc_core::sc_signal<bool>& clk;
  sc_core::sc_signal<bool>& reset;
  Number address{"address"};
  Number rx{"rx"};
  Number cut{"cut"};
  Words data_in{"data_in"};
  Number credit_out{"credit_out"};
  Number tx{"tx"};
  Words data_out{"data_out"};
  Number credit_in{"credit_in"};
  std::deque<Shown> shown;
  // Set this if nothing in the RTL changes once it has been empty for 8 cycles. Its clock then
  // rests.
  bool can_rest = false;
  const ComponentParameters* components = &kDefaultParameters;

  // Gives the values of the keys that a component has declared in a struct of its own.
  template <class Parameters>
  [[nodiscard]] const Parameters& own() const {
    return components->get<Parameters>();
  }
};

// The name of the RTL in hw/rtl, which a build without Verilator lacks.
inline constexpr const char* kBuiltInRtl = "hermes";

// A registered function makes the RTL of one router for network.buffer_flits, and binds it to the
// pins.
using RtlRegistry = Registry<sc_core::sc_module, RouterPins&, unsigned>;

}  // namespace nocvp
