#include "platform/plan/pe_plan.h"

#include <algorithm>
#include <map>

#include "hw/pe/bus_device.h"
#include "hw/pe/core.h"
#include "hw/tasks/task_registers.h"
#include "platform/io/errors.h"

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

Programs users_programs(const RunPlan& plan) {
  Programs programs;
  for (const auto* entry : spread_over(plan.config.firmware, plan.nodes(), "node", "firmware")) {
    const auto node = static_cast<NodeId>(programs.size());
    if (entry != nullptr && plan.is_own(node) && !entry->nodes.is_all()) {
      throw InputError(entry->where, "node {} holds a module of this program; give it no firmware",
                       raw(node));
    }
    programs.push_back(entry == nullptr || plan.is_own(node)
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

// Gives the master and the slaves their kernel programs, and returns the slaves.
std::vector<NodeId> add_kernel_programs(const RunPlan& plan, Programs& programs) {
  const Config& config = plan.config;
  const unsigned master = config.kernel.master;
  if (master >= plan.nodes() || !programs[master].empty() || plan.is_own(NodeId{master})) {
    throw InputError(
        config.where("kernel.master"), "node {} {}; choose another for the master", master,
        master >= plan.nodes() ? "is not in the network" : "has firmware or a module of its own");
  }
  const std::filesystem::path folder =
      own_firmware_folder() / "kernel" / plan.isas[master]->subfolder;
  programs[master] = folder / "master.elf";
  std::vector<NodeId> slaves;
  for (const NodeId node :
       config.kernel.slaves.resolve(plan.nodes(), config.where("kernel.slaves"))) {
    const bool is_free = programs[raw(node)].empty() && !plan.is_own(node);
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
          raw(node) == master ? "is the master" : "has firmware or a module of its own");
    }
  }
  if (slaves.empty()) {
    throw InputError(config.where("applications"),
                     "the master runs no tasks, and no node is left for a slave; "
                     "raise network.size");
  }
  check_kernel_memory(config);
  return slaves;
}

void load_programs(const Programs& programs, RunPlan& plan) {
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
  std::map<std::pair<std::filesystem::path, const InstructionSet*>, std::shared_ptr<const Firmware>>
      loaded;
  plan.firmware.resize(plan.nodes());
  for (const NodeId node : plan.pe_nodes) {
    const std::filesystem::path& path = programs[raw(node)];
    std::shared_ptr<const Firmware>& firmware = loaded[{path, plan.isas[raw(node)]}];
    if (!firmware) {
      firmware = std::make_shared<const Firmware>(
          read_firmware(path, config.pe.ram(), *plan.isas[raw(node)]));
      plan.input_files.push_back(path);
    }
    plan.firmware[raw(node)] = firmware;
    CoreRegistry::choose(std::string(plan.isas[raw(node)]->name));
  }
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
void plan_devices(RunPlan& plan) {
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

}  // namespace

void plan_pes(RunPlan& plan) {
  const Config& config = plan.config;
  for (const auto* entry :
       spread_over(config.node_isas, plan.nodes(), "node", "an instruction set")) {
    plan.isas.push_back(&instruction_set(entry == nullptr ? config.pe.isa : entry->value));
  }
  for (const NodeId node : config.own_nodes) {
    if (raw(node) >= plan.nodes()) {
      throw InputError(config.where("network.size"),
                       "this program has a module on node {}; give a size with that node",
                       raw(node));
    }
  }
  Programs programs = users_programs(plan);
  const std::vector<NodeId> slave_nodes =
      config.applications.empty() ? std::vector<NodeId>{} : add_kernel_programs(plan, programs);
  load_programs(programs, plan);
  plan_vnis(plan);
  plan_devices(plan);
  if (!slave_nodes.empty()) {
    std::vector<PlannedSlave> slaves;
    slaves.reserve(slave_nodes.size());
    for (const NodeId node : slave_nodes) {
      slaves.push_back({node, plan.vni_kinds[raw(node)]});
    }
    plan.kernel = std::make_unique<const KernelPlan>(plan_kernel(
        config, *plan.isas[config.kernel.master], NodeId{config.kernel.master}, std::move(slaves)));
    for (const PlannedApplication& application : plan.kernel->applications) {
      plan.input_files.push_back(application.graph->file);
      for (const GraphTask& task : application.graph->tasks) {
        plan.input_files.push_back(task.file);
      }
    }
  }
}

}  // namespace nocvp
