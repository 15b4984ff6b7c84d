#include "platform/plan/pe_plan.h"

#include <algorithm>
#include <map>

#include "hw/pe/bus_device.h"
#include "hw/pe/core.h"
#include "hw/tasks/task_registers.h"
#include "platform/io/errors.h"
#include "platform/plan/tile_plan.h"
#include "platform/plan/tiles/isa_plan.h"

namespace nocvp {
namespace {

using Programs = std::vector<std::filesystem::path>;  // each node's program; empty without a PE

// A bare name that is no file is one of the programs that come with nocvp.
std::filesystem::path program_file(const std::filesystem::path& given, const InstructionSet& isa) {
  std::error_code error;
  const std::filesystem::path own =
      own_firmware_folder() / isa.subfolder / given.filename().replace_extension("elf");
  return !given.has_extension() && !std::filesystem::exists(given, error) &&
                 std::filesystem::exists(own, error)
             ? own
             : given;
}

// Returns what keeps a node from having a PE, or null.
const char* other_use_of(const RunPlan& plan, const TileTable& tiles, NodeId node) {
  if (tiles.is_memory(node)) {
    return "is a memory tile";
  }
  return plan.is_own(node) ? "holds a module of this program" : nullptr;
}

Programs users_programs(const RunPlan& plan, const TileTable& tiles) {
  Programs programs;
  for (const auto* entry : spread_over(plan.config.firmware, plan.nodes(), "node", "firmware")) {
    const auto node = static_cast<NodeId>(programs.size());
    const char* const other_use = other_use_of(plan, tiles, node);
    if (entry != nullptr && other_use != nullptr && !entry->nodes.is_all()) {
      throw InputError(entry->where, "node {} {}; give it no firmware", raw(node), other_use);
    }
    if (tiles.is_memory(node) && plan.is_own(node)) {
      throw InputError(tiles[node].where("kind"),
                       "node {} holds a module of this program; put the memory elsewhere",
                       raw(node));
    }
    programs.push_back(entry == nullptr || other_use != nullptr
                           ? ""
                           : program_file(entry->value, *plan.isas[raw(node)]));
  }
  return programs;
}

void check_kernel_memory(const Config& config) {
  const std::uint64_t needed_kib =
      KERNEL_PAGE_BYTES / 1024 + std::uint64_t{config.kernel.pages} * config.kernel.page_kib;
  if (needed_kib > config.pe.memory_kib) {
    throw InputError(
        config.where(config.origins.count("kernel.page_kib") != 0 ? "kernel.page_kib"
                                                                  : "pe.memory_kib"),
        "the kernel and {} pages take {} KiB, and a PE has {}; raise pe.memory_kib, or lower "
        "kernel.pages or kernel.page_kib",
        config.kernel.pages, needed_kib, config.pe.memory_kib);
  }
}

void check_kernel_tile(const TileTable& tiles, NodeId node) {
  for (const char* const field : {"clock_mhz", "ram_base", "memory_kib"}) {
    if (tiles[node].has(field)) {
      throw InputError(tiles[node].where(field),
                       "node {} runs the kernel, whose PEs have the chip's clock and the RAM of "
                       "pe.memory_kib; leave the field out, or the node out of kernel.slaves",
                       raw(node));
    }
  }
}

// Gives the master and the slaves their kernel programs, and returns the slaves.
std::vector<NodeId> add_kernel_programs(const RunPlan& plan, const TileTable& tiles,
                                        Programs& programs) {
  const Config& config = plan.config;
  const unsigned master = config.kernel.master;
  if (master >= plan.nodes() || !programs[master].empty() ||
      other_use_of(plan, tiles, NodeId{master}) != nullptr) {
    throw InputError(config.where("kernel.master"), "node {} {}; choose another for the master",
                     master,
                     master >= plan.nodes() ? "is not in the network"
                                            : "has firmware, a memory or a module of its own");
  }
  const std::filesystem::path folder =
      own_firmware_folder() / "kernel" / plan.isas[master]->subfolder;
  programs[master] = folder / "master.elf";
  std::vector<NodeId> slaves;
  for (const NodeId node :
       config.kernel.slaves.resolve(plan.nodes(), config.where("kernel.slaves"))) {
    const bool is_free = programs[raw(node)].empty() && other_use_of(plan, tiles, node) == nullptr;
    if (is_free && plan.isas[raw(node)] != plan.isas[master]) {
      throw InputError(config.where("pe.node_isa"),
                       "node {} is {} and the master {}; the kernel's PEs must be of one kind, so "
                       "leave it out of kernel.slaves",
                       raw(node), plan.isas[raw(node)]->name, plan.isas[master]->name);
    }
    if (is_free) {
      programs[raw(node)] = folder / "slave.elf";
      slaves.push_back(node);
    } else if (!config.kernel.slaves.is_all()) {
      throw InputError(
          config.where("kernel.slaves"), "node {} {}; leave it out", raw(node),
          raw(node) == master ? "is the master" : "has firmware, a memory or a module of its own");
    }
  }
  if (slaves.empty()) {
    throw InputError(config.where("applications"),
                     "the master runs no tasks, and no node is left for a slave; "
                     "raise network.size");
  }
  check_kernel_memory(config);
  check_kernel_tile(tiles, NodeId{master});
  for (const NodeId node : slaves) {
    check_kernel_tile(tiles, node);
  }
  return slaves;
}

void load_programs(const Programs& programs, const TileTable& tiles, RunPlan& plan) {
  for (std::uint32_t node = 0; node < plan.nodes(); ++node) {
    if (!programs[node].empty()) {
      plan.pe_nodes.push_back(NodeId{node});
    }
  }
  const Config& config = plan.config;
  if (plan.pe_nodes.size() > kMaxPes) {
    const bool has_kernel = !config.applications.empty();
    throw InputError(
        has_kernel ? config.where("kernel.slaves") : config.firmware.back().where,
        "{} PEs are over the limit of {}; name fewer nodes, as in {}", plan.pe_nodes.size(),
        kMaxPes, fmt::format("{}-{}{}", has_kernel ? 1 : 0, kMaxPes - 1, has_kernel ? "" : "=ELF"));
  }
  plan_tiles(plan, tiles);
  std::map<std::tuple<std::filesystem::path, const InstructionSet*, const TileSettings*>,
           std::shared_ptr<const Firmware>>
      loaded;
  plan.firmware.resize(plan.nodes());
  for (const NodeId node : plan.pe_nodes) {
    const std::filesystem::path& path = programs[raw(node)];
    std::shared_ptr<const Firmware>& firmware = loaded[{path, plan.isas[raw(node)], &tiles[node]}];
    if (!firmware) {
      firmware = std::make_shared<const Firmware>(read_firmware(
          path, plan.cores[raw(node)].ram(), *plan.isas[raw(node)], loadable_ranges(plan, node)));
      plan.input_files.push_back(path);
    }
    plan.firmware[raw(node)] = firmware;
    CoreRegistry::choose(std::string(plan.isas[raw(node)]->name));
  }
  plan_shared_segments(plan);
}

// Raises the nodes of a set from one kind of VNI to the next. "all" means those that can be raised.
void raise_vnis(const NodeSet& nodes, const char* key, unsigned to, RunPlan& plan) {
  for (const NodeId node : nodes.resolve(plan.nodes(), plan.config.where(key))) {
    if (plan.firmware[raw(node)] && plan.vni_kinds[raw(node)] + 1U == to) {
      plan.vni_kinds[raw(node)] = to;
    } else if (!nodes.is_all()) {
      throw InputError(plan.config.where(key), "node {} {}", raw(node),
                       to == VNI_SENDS ? "has no PE; give it firmware, or leave it out"
                                       : "has no VNI; add it to vni.nodes");
    }
  }
}

void plan_vnis(RunPlan& plan) {
  const Config& config = plan.config;
  plan.vni_kinds.resize(plan.nodes(), VNI_NONE);
  if (config.vni.nodes) {
    raise_vnis(*config.vni.nodes, "vni.nodes", VNI_SENDS, plan);
    raise_vnis(config.vni.input_nodes, "vni.input_nodes", VNI_RECEIVES, plan);
  }
  std::copy_if(plan.pe_nodes.begin(), plan.pe_nodes.end(), std::back_inserter(plan.vni_nodes),
               [&](NodeId node) { return plan.vni_kinds[raw(node)] != VNI_NONE; });
  if (!plan.vni_nodes.empty()) {
    plan.frames = std::make_unique<const FrameSupply>(config, plan.warnings);
    plan.input_files.insert(plan.input_files.end(), {config.vni.pcap, config.vni.mpeg});
  }
}

// Gives the PEs their devices. In the key `devices`, "all" means every node with a PE.
void plan_devices(RunPlan& plan, const TileTable& tiles) {
  for (const NodeId node : plan.pe_nodes) {
    for (const std::string& name : tiles[node].devices) {
      plan.devices.emplace(node, name);
      DeviceRegistry::choose(name);
    }
  }
  for (const ForNodes<std::string>& entry : plan.config.devices) {
    for (const NodeId node : entry.nodes.resolve(plan.nodes(), entry.where)) {
      if (plan.firmware[raw(node)]) {
        plan.devices.emplace(node, entry.value);
        DeviceRegistry::choose(entry.value);
      } else if (!entry.nodes.is_all()) {
        throw InputError(entry.where,
                         "node {} has no PE for the device {}; give it firmware, or leave it out",
                         raw(node), entry.value);
      }
    }
  }
}

void note_task_files(RunPlan& plan) {
  std::set<const TaskGraph*> seen;
  for (const PlannedApplication& application : plan.kernel->applications) {
    const TaskGraph& graph = *application.graph;
    if (seen.insert(&graph).second) {
      warn_of_task_programs(graph, *plan.isas[plan.config.kernel.master], plan.warnings);
      plan.input_files.push_back(graph.file);
      for (const GraphTask& task : graph.tasks) {
        plan.input_files.push_back(task.file);
      }
    }
  }
}

}  // namespace

void plan_pes(RunPlan& plan) {
  const Config& config = plan.config;
  const TileTable tiles(config.tiles, plan.nodes());
  IsaPlan isa_plan(config, tiles, plan.nodes());
  plan.isas = isa_plan.isas();
  for (const NodeId node : config.own_nodes) {
    if (raw(node) >= plan.nodes()) {
      throw InputError(config.where("network.size"),
                       "this program has a module on node {}; give a size with that node",
                       raw(node));
    }
  }
  Programs programs = users_programs(plan, tiles);
  isa_plan.fit_to(programs, plan.warnings);
  plan.isas = isa_plan.isas();
  // The results name the usual instruction set, if `auto` has chosen no other.
  if (config.pe.isa == kAutomaticIsa && !isa_plan.has_chosen_another()) {
    plan.config.pe.isa = PeParameters{}.isa;
  }
  const std::vector<NodeId> slave_nodes = config.applications.empty()
                                              ? std::vector<NodeId>{}
                                              : add_kernel_programs(plan, tiles, programs);
  load_programs(programs, tiles, plan);
  plan_vnis(plan);
  plan_devices(plan, tiles);
  if (!slave_nodes.empty()) {
    std::vector<PlannedSlave> slaves;
    slaves.reserve(slave_nodes.size());
    for (const NodeId node : slave_nodes) {
      slaves.push_back({node, plan.vni_kinds[raw(node)]});
    }
    plan.kernel = std::make_unique<const KernelPlan>(plan_kernel(
        config, *plan.isas[config.kernel.master], NodeId{config.kernel.master}, std::move(slaves)));
    note_task_files(plan);
  }
}

}  // namespace nocvp
