#include "platform/plan/clock_plan.h"

#include <cmath>

#include "hw/kernel/picoseconds.h"
#include "hw/rtl/router_pins.h"
#include "platform/io/errors.h"

namespace nocvp {
namespace {

constexpr const char* kFinerTime = "give sc_set_time_resolution a finer one";

std::string resolution_text() {
  return "SystemC's time resolution of " + sc_core::sc_get_time_resolution().to_string();
}

}  // namespace

sc_core::sc_time clock_period(const Config& config) {
  return {1 / config.clock_mhz, sc_core::SC_US};
}

void plan_clock(RunPlan& plan) {
  Config& config = plan.config;
  const sc_core::sc_time period = clock_period(config);
  const double wanted_ps = 1e6 / config.clock_mhz;
  if (period == sc_core::SC_ZERO_TIME) {
    throw InputError(config.where("clock_mhz"),
                     "a period of {:.6g} ns is below {}; {}, or lower clock_mhz", wanted_ps / 1000,
                     resolution_text(), kFinerTime);
  }
  if (std::abs(in_picoseconds(period) - wanted_ps) >= 1) {
    config.clock_mhz = 1e6 / in_picoseconds(period);
    plan.warnings.push_back(fmt::format(
        "{}: {} cannot express a period of {:.6g} ns, so the chip runs at {:.6g} MHz; {}",
        config.where("clock_mhz"), resolution_text(), wanted_ps / 1000, config.clock_mhz,
        kFinerTime));
  }
}

void check_time_of_pins(const RunPlan& plan) {
  const Config& config = plan.config;
  if (config.network.level != "hardware") {
    return;
  }
  // Verilator's runtime aborts at any resolution but that for which it has compiled a model.
  if ((RtlRegistry::is_built_in(config.network.rtl) || plan.faults.links_can_fail()) &&
      in_picoseconds(sc_core::sc_get_time_resolution()) != 1) {
    throw InputError(config.where("network.level"),
                     "nocvp's RTL is compiled for 1 ps, and cannot run with {}; leave "
                     "sc_set_time_resolution out, or use the flit level",
                     resolution_text());
  }
  // PinClock lets the signals settle at eighths of a cycle.
  if (const sc_core::sc_time period = clock_period(config); period.value() < 8) {
    throw InputError(config.where("clock_mhz"),
                     "the hardware level needs 8 steps of time in a cycle, and {} gives {}; {}, or "
                     "lower clock_mhz",
                     resolution_text(), period.value(), kFinerTime);
  }
}

void check_cosim_time(const Config& config) {
  if (in_picoseconds(sc_core::sc_get_time_resolution()) > 1000) {
    throw InputError(config.where("cosim.nodes"),
                     "frames come at whole nanoseconds, which {} cannot express; {}",
                     resolution_text(), kFinerTime);
  }
  if (config.cosim.duration_ms * 1e9 >= in_picoseconds(sc_core::sc_max_time())) {
    throw InputError(config.where("cosim.duration_ms"),
                     "with {}, time ends after {:.0f} ms; give less, or set a coarser resolution",
                     resolution_text(), in_picoseconds(sc_core::sc_max_time()) / 1e9);
  }
}

}  // namespace nocvp
