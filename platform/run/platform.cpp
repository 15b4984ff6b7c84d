#include "platform/run/platform.h"

#include <chrono>

#include "hw/bridge/device_adapter.h"
#include "hw/bridge/memory_adapter.h"
#include "hw/memory/memory_system.h"
#include "platform/chip/scripted_choices.h"
#include "platform/run/chip_run.h"
#include "platform/run/plain_reports.h"

namespace nocvp {
namespace {

// The process's plan and chip. They are never destroyed, since SystemC takes quadratic time to
// forget its modules and ports.
struct Elaborated {
  explicit Elaborated(RunPlan given) : plan(std::move(given)), chip("chip", plan) {}

  RunPlan plan;
  Chip chip;
  bool has_run = false;
};

Elaborated* elaborated = nullptr;

// The adapters that join users' devices to all chips of the process. They are never destroyed
// either.
struct Adapters {
  std::deque<DeviceAdapter> devices;
  std::deque<InterruptAdapter> interrupts;
  std::vector<std::unique_ptr<sc_core::sc_module>> sockets;
};

Adapters& adapters() {
  static auto* const all = new Adapters;
  return *all;
}

Chip& build_chip(Config config) {
  if (elaborated != nullptr) {
    throw std::logic_error("SystemC can simulate only once in a process");
  }
  elaborated = new Elaborated(plan_run(std::move(config)));
  return elaborated->chip;
}

}  // namespace

Platform::Platform(Config config) : chip_(build_chip(std::move(config))) {}

const RunPlan& Platform::plan() const { return chip_.plan(); }
const sc_core::sc_time& Platform::period() const { return chip_.clock().period(); }
Fabric& Platform::fabric() { return chip_.fabric(); }
Probes& Platform::probes() { return chip_.fabric().probes; }

void Platform::require_pe(NodeId node) const {
  if (raw(node) >= plan().nodes() || chip_.tile(node).pe() == nullptr) {
    throw InputError(fmt::format("node {}", raw(node)),
                     "this program puts a device there, and it has no PE; give it firmware");
  }
}

// A refusal comes before any adapter is made, since one with unbound sockets would stop the run.
void Platform::require_room(NodeId pe, AddressRange range) const {
  require_pe(pe);
  try {
    chip_.tile(pe).pe()->bus.require_free(range);
  } catch (const std::invalid_argument& overlap) {
    throw InputError(overlap.what(), "choose a free one from {:#x} on", kUserDeviceRange.base);
  }
}

void Platform::keep(std::unique_ptr<sc_core::sc_module> adapter) {
  adapters().sockets.push_back(std::move(adapter));
}

void Platform::map_target(NodeId pe, AddressRange range, tlm::tlm_target_socket<>& target) {
  require_room(pe, range);
  DeviceAdapter& adapter =
      adapters().devices.emplace_back(sc_core::sc_gen_unique_name("device_adapter"));
  chip_.tile(pe).pe()->bus.map(range, adapter.from_bus);
  adapter.to_target.bind(target);
  chip_.clock().heed_outside(true);
}

void Platform::map_initiator(NodeId pe, tlm::tlm_base_initiator_socket_b<>& initiator) {
  require_pe(pe);
  keep(chip_.tile(pe).join_master(chip_.fabric(), initiator));
}

void Platform::map_memory(NodeId node, tlm::tlm_base_target_socket_b<>& target) {
  const std::vector<NodeMemory>& nodes = plan().memory.nodes;
  if (raw(node) >= nodes.size() || !nodes[raw(node)].timing ||
      fabric().memory->node(node).has_foreign_memory()) {
    throw InputError(fmt::format("node {}", raw(node)),
                     "this program puts a memory there, and it has none to replace; give it one "
                     "under `tiles`, on a chip with firmware");
  }
  auto adapter = std::make_unique<MemoryAdapter>(sc_core::sc_gen_unique_name("memory_adapter"),
                                                 fabric().memory->node(node));
  adapter->socket.bind(target);
  keep(std::move(adapter));
  chip_.clock().heed_outside(true);
}

void Platform::add_interrupt(NodeId pe, sc_core::sc_signal_in_if<bool>& level) {
  require_pe(pe);
  adapters()
      .interrupts
      .emplace_back(sc_core::sc_gen_unique_name("interrupt_adapter"), chip_.clock(),
                    chip_.tile(pe).pe()->add_device_interrupt())
      .level.bind(level);
  chip_.clock().heed_outside(true);
}

MessagePort& Platform::port(NodeId node) {
  if (!plan().is_own(node)) {
    throw InputError(fmt::format("node {}", raw(node)),
                     "this program asks for its port; list it in own_nodes");
  }
  return *chip_.tile(node).message_port();
}

RunResult Platform::run(const RunOptions& options) {
  if (elaborated == nullptr || &elaborated->chip != &chip_) {
    throw InputError("Platform::run", "the command runs this chip; leave the call out of attach");
  }
  if (elaborated->has_run) {
    throw std::logic_error(
        "this Platform has already run, and SystemC can simulate only once in a process; start a "
        "process for each run, as `nocvp sweep` does");
  }
  ChipRun run(chip_, options);
  elaborated->has_run = true;
  const auto start = std::chrono::steady_clock::now();
  const Config& config = plan().config;
  std::optional<ScriptedChoices> script;
  if (!config.run.choices.empty()) {
    script.emplace(config.run.choices);
  }
  try {
    chip_.clock().run();
  } catch (const ModelError& error) {
    // In the replay of a counterexample, the result files must still be written, to show how the
    // error came about.
    if (config.verify.subject == VerifySubject::kNone) {
      throw;
    }
    run.control().violate(error.what());
  } catch (const sc_core::sc_report& report) {
    throw PlainReport(report);
  }
  return run.finish(
      std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
}

}  // namespace nocvp
