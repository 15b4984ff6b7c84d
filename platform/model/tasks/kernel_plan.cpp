#include "platform/model/tasks/kernel_plan.h"

#include <algorithm>
#include <array>
#include <map>

#include "hw/tasks/task_registers.h"
#include "platform/model/tasks/repository_image.h"

namespace nocvp {
namespace {

constexpr std::size_t kMaxTasks = 65535;
constexpr std::uint32_t kLeastStackBytes = 1024;
constexpr std::array kVniOffers{"", " with a VNI (vni.nodes)",
                                " with a VNI that gets frames (vni.nodes, vni.input_nodes)"};

NamedNumber* find_parameter(std::vector<NamedNumber>& parameters, const std::string& name) {
  const auto found = std::find_if(parameters.begin(), parameters.end(),
                                  [&](const NamedNumber& each) { return each.name == name; });
  return found == parameters.end() ? nullptr : &*found;
}

void set_parameters(const Config& config, KernelPlan& plan) {
  for (std::size_t index = 0; index < plan.applications.size(); ++index) {
    PlannedApplication& application = plan.applications[index];
    for (const NamedNumber& given : config.applications[index].parameters) {
      NamedNumber* const parameter = find_parameter(application.parameters, given.name);
      if (parameter == nullptr) {
        throw InputError(given.where, "{} has no parameter {}; its graph, {}, lists them",
                         application.name, given.name, application.graph->file.string());
      }
      parameter->value = given.value;
    }
  }
  for (const NamedNumber& given : config.kernel.parameters) {
    bool is_used = false;
    for (PlannedApplication& application : plan.applications) {
      if (NamedNumber* const parameter = find_parameter(application.parameters, given.name)) {
        parameter->value = given.value;
        is_used = true;
      }
    }
    if (!is_used) {
      throw InputError(given.where, "no application has a parameter {}; their graphs list them",
                       given.name);
    }
  }
}

void map_statically(const Config& config, const ApplicationEntry& entry, KernelPlan& plan) {
  const PlannedApplication& application = plan.applications.back();
  std::map<std::int64_t, unsigned> tasks_on_node;
  for (const NamedNumber& place : entry.mapping) {
    const unsigned id =
        application.first_task + find_task(*application.graph, place.name, place.where);
    const std::optional<unsigned> slave = plan.slave_index(static_cast<NodeId>(place.value));
    if (!slave) {
      throw InputError(
          place.where, "{} is mapped to node {}, which is {}; choose a slave, such as {}",
          place.name, place.value, raw(plan.master) == place.value ? "the master" : "no slave",
          raw(plan.slaves.front().node));
    }
    if (plan.slaves[*slave].vni < plan.graph_task(id).vni) {
      throw InputError(place.where, "{} is mapped to node {}; it needs a PE{}", place.name,
                       place.value, kVniOffers[plan.graph_task(id).vni]);
    }
    if (++tasks_on_node[place.value] > config.kernel.pages) {
      throw InputError(
          place.where,
          "node {} gets more tasks than its {} pages; map {} elsewhere, or raise kernel.pages",
          place.value, config.kernel.pages, place.name);
    }
    plan.tasks[id].slave = slave;
  }
}

// Checks that the slaves have enough pages for an application. Each kind of VNI also serves all
// lesser needs, so it is enough to count the pages for each need.
void check_pages(const Config& config, const KernelPlan& plan,
                 const PlannedApplication& application) {
  for (unsigned need = VNI_NONE; need <= VNI_RECEIVES; ++need) {
    const std::size_t pages =
        config.kernel.pages *
        std::count_if(plan.slaves.begin(), plan.slaves.end(),
                      [&](const PlannedSlave& slave) { return slave.vni >= need; });
    std::size_t tasks = 0;
    for (unsigned index = 0; index < application.graph->tasks.size(); ++index) {
      const std::optional<unsigned> slave = plan.tasks[application.first_task + index].slave;
      tasks +=
          (slave ? plan.slaves[*slave].vni : application.graph->tasks[index].vni) >= need ? 1 : 0;
    }
    if (tasks != 0 && pages == 0 && need != VNI_NONE) {
      throw InputError(application.where,
                       "{} needs slaves{}, and there is none; name a slave there, which the "
                       "master, node {}, is not",
                       application.name, kVniOffers[need], config.kernel.master);
    }
    if (tasks > pages) {
      throw InputError(application.where,
                       "{} has more tasks than there are pages: {} for {} on slaves{}; raise "
                       "kernel.pages, or add such slaves",
                       application.name, tasks, pages, kVniOffers[need]);
    }
  }
}

void check_task_size(const Config& config, const KernelPlan& plan, unsigned id) {
  const GraphTask& task = plan.graph_task(id);
  const std::uint64_t bytes =
      task.program->memory_end - kRamBase + 4 * describe_task(plan, id).size() + kLeastStackBytes;
  if (bytes > config.kernel.page_kib * 1024ULL) {
    throw InputError(
        task.where,
        "the task {} is too large for its page: it takes {} bytes with the least stack, and "
        "kernel.page_kib is {}; raise that to {} or more",
        task.name, bytes, config.kernel.page_kib, (bytes + 4095) / 4096 * 4);
  }
}

}  // namespace

std::optional<unsigned> KernelPlan::slave_index(NodeId node) const {
  const auto slave = std::partition_point(
      slaves.begin(), slaves.end(), [&](const PlannedSlave& each) { return each.node < node; });
  return slave != slaves.end() && slave->node == node
             ? std::optional<unsigned>(slave - slaves.begin())
             : std::nullopt;
}

std::vector<NodeId> KernelPlan::pes() const {
  std::vector<NodeId> nodes(slaves.size() + 1, master);
  std::transform(slaves.begin(), slaves.end(), nodes.begin(),
                 [](const PlannedSlave& slave) { return slave.node; });
  return nodes;
}

KernelPlan plan_kernel(const Config& config, const InstructionSet& isa, NodeId master,
                       std::vector<PlannedSlave> slaves) {
  KernelPlan plan;
  plan.is_big_endian = isa.is_big_endian;
  plan.riscv_isa = isa.elf_machine == EM_RISCV ? isa.riscv_isa : "";
  plan.master = master;
  plan.slaves = std::move(slaves);
  std::map<std::filesystem::path, std::shared_ptr<const TaskGraph>> graphs;
  std::map<std::string, unsigned> entries_by_name;
  for (const ApplicationEntry& entry : config.applications) {
    std::shared_ptr<const TaskGraph>& graph = graphs[entry.graph];
    graph = graph ? graph : std::make_shared<const TaskGraph>(read_task_graph(entry, isa));
    if (plan.tasks.size() + graph->tasks.size() > kMaxTasks) {
      throw InputError(entry.where,
                       "this is over the limit of {} tasks in a run; list fewer applications",
                       kMaxTasks);
    }
    const unsigned count = ++entries_by_name[graph->name];
    const std::string name = count == 1 ? graph->name : fmt::format("{}#{}", graph->name, count);
    const auto first_task = static_cast<unsigned>(plan.tasks.size());
    for (unsigned index = 0; index < graph->tasks.size(); ++index) {
      plan.tasks.push_back({static_cast<unsigned>(plan.applications.size()), index, std::nullopt});
      plan.labels.words.push_back(name + "/" + graph->tasks[index].name);
    }
    plan.applications.push_back(
        {graph, name, Cycle{entry.cycle}, first_task, graph->parameters, entry.where});
    map_statically(config, entry, plan);
    check_pages(config, plan, plan.applications.back());
  }
  set_parameters(config, plan);
  for (unsigned id = 0; id < plan.tasks.size(); ++id) {
    check_task_size(config, plan, id);
  }
  plan.repository = lay_out_repository(config, plan);
  return plan;
}

}  // namespace nocvp
