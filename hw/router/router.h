#pragma once

#include <cstdint>
#include <string>
#include <systemc>
#include <vector>

#include "hw/base/channel.h"
#include "hw/base/fabric.h"
#include "hw/base/registry.h"
#include "hw/base/signals.h"
#include "hw/router/blocked_vc.h"
#include "hw/router/router_parameters.h"
#include "hw/routing/routing.h"

namespace nocvp {

// The references must outlive the router.
struct RouterSetup {
  NodeId node;
  const std::vector<std::string>& port_names;
  const Routing& routing;
  StageDelays delays;
};

// The ports and counters that every kind of router has.
class Router : public sc_core::sc_module, public SignalSource {
 public:
  sc_core::sc_vector<FlitInput> inputs;
  sc_core::sc_vector<FlitOutput> outputs;

  // The flits in an input's buffers at the end of each cycle before `end`, summed. `end` is at
  // least the cycle after the last one stepped.
  [[nodiscard]] virtual std::uint64_t buffered_flit_cycles(PortId input, Cycle end) const = 0;

  [[nodiscard]] virtual unsigned buffered_flits(PortId input, VcId vc) const = 0;
  [[nodiscard]] virtual std::vector<BlockedVc> blocked_vcs() const = 0;
  // Whether it holds no flit and no VC, and has all its credits.
  [[nodiscard]] virtual bool is_at_rest() const = 0;

  [[nodiscard]] std::uint16_t port_count() const { return inputs.size(); }

 protected:
  Router(const sc_core::sc_module_name& name, const RouterSetup& setup)
      : sc_module(name),
        inputs("in", setup.port_names.size()),
        outputs("out", setup.port_names.size()) {}
};

using RouterRegistry = Registry<Router, const char*, Fabric&, const RouterSetup&>;

}  // namespace nocvp
