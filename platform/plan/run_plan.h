#pragma once

#include <algorithm>
#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "hw/memory/memory_plan.h"
#include "platform/config/config.h"
#include "platform/input/elf/firmware.h"
#include "platform/input/frames/frame_supply.h"
#include "platform/model/tasks/kernel_plan.h"
#include "platform/model/traffic/trace_file.h"
#include "platform/model/traffic/traffic_plan.h"
#include "platform/model/workload/workload_plan.h"
#include "platform/plan/fault_plan.h"
#include "platform/plan/network_plan.h"

namespace nocvp {

struct HostPlan;

inline constexpr unsigned kMaxPes = 4096;

// A configuration with all its files read and all its keys checked against each other.
struct RunPlan : NetworkPlan {
  Config config;
  FaultPlan faults;
  bool can_deadlock = false;  // as far as the check of the routing knows
  std::vector<bool> is_rtl;   // for each router; empty below the hardware level
  NiParameters ni;            // the interfaces' parameters, with the timeout worked out

  std::vector<std::shared_ptr<const Firmware>> firmware;  // for each node; null without a PE
  std::vector<NodeId> pe_nodes;
  std::vector<const InstructionSet*> isas;   // for each node
  std::unique_ptr<const KernelPlan> kernel;  // null without applications

  std::vector<std::uint8_t> vni_kinds;  // for each node: VNI_NONE, VNI_SENDS or VNI_RECEIVES
  std::vector<NodeId> vni_nodes;
  std::unique_ptr<const FrameSupply> frames;  // null without a VNI, and in a co-simulation

  // `pattern` is that of the synthetic traffic of a chip without classes.
  std::unique_ptr<const TrafficPattern> pattern;
  std::optional<TraceSurvey> trace;
  std::vector<double> rates;  // each node's flits per cycle in all classes, with synthetic traffic

  // These members describe a reactive workload: one whose packets depend on those that arrive.
  std::vector<double> speeds;  // each node's speed; empty without such a workload
  WorkGraph work_graph;
  Recording recording;
  // makes the workload that workload.kind names
  std::function<std::unique_ptr<Workload>(const WorkloadSetup&)> make_workload;

  std::multimap<NodeId, std::string> devices;  // the names in DeviceRegistry that each PE has

  std::vector<NodeId> wave_nodes;
  CycleRange wave_window;
  TrafficPlan traffic;

  std::vector<PeParameters> cores;  // for each node; empty on a chip without PEs
  MemoryPlan memory;
  std::shared_ptr<const HostPlan> host;

  // A memory tile has a memory and no PE.
  [[nodiscard]] bool is_memory_tile(NodeId node) const {
    return !memory.nodes.empty() && memory.nodes[raw(node)].timing && !firmware[raw(node)];
  }
  [[nodiscard]] bool is_own(NodeId node) const {
    return std::count(config.own_nodes.begin(), config.own_nodes.end(), node) != 0;
  }
  // Firmware, traces, workloads and batches run to their end; other synthetic traffic alone runs
  // for a set time.
  [[nodiscard]] bool runs_to_an_end() const {
    return !pe_nodes.empty() || trace.has_value() || !config.own_nodes.empty() || !speeds.empty() ||
           traffic.has_batches();
  }
  // The packets created in these cycles are measured.
  [[nodiscard]] CycleRange window() const;
};

enum class RoutingCheck : std::uint8_t { kForRun, kLeftToCaller };

// Reads all files and checks all keys of a run, and writes nothing. Throws an InputError for
// anything that would keep the run from starting.
RunPlan plan_run(Config config, RoutingCheck routing_check = RoutingCheck::kForRun);

}  // namespace nocvp
