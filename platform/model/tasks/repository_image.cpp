#include "platform/model/tasks/repository_image.h"

#include <algorithm>
#include <cstring>
#include <map>

#include "hw/tasks/task_registers.h"

namespace nocvp {
namespace {

using Words = std::vector<std::uint32_t>;

// Appends the items, padded with zeros to a whole word, and returns where they lie.
template <class Item>
RepositoryWords append(Words& words, const std::vector<Item>& items) {
  const std::size_t first = words.size();
  words.resize(first + (items.size() * sizeof(Item) + 3) / 4);
  if (!items.empty()) {
    std::memcpy(&words[first], items.data(), items.size() * sizeof(Item));
  }
  return {static_cast<std::uint32_t>(4 * first), static_cast<std::uint32_t>(words.size() - first)};
}

// Packs bytes into words that give the same bytes when the PE stores them, in either byte order.
template <class Bytes>
Words as_stored(const KernelPlan& plan, const Bytes& bytes) {
  Words words;
  append(words, std::vector<unsigned char>(bytes.begin(), bytes.end()));
  for (std::uint32_t& word : words) {
    word = plan.is_big_endian ? __builtin_bswap32(word) : word;
  }
  return words;
}

std::vector<unsigned char> flat_image(const Program& program) {
  std::vector<unsigned char> image;
  for (const Program::Segment& segment : program.segments) {
    const std::size_t offset = segment.address - kRamBase;
    image.resize(std::max(image.size(), offset + segment.bytes.size()));
    std::copy(segment.bytes.begin(), segment.bytes.end(), &image[offset]);
  }
  return image;
}

void set_members(const std::vector<unsigned>& tasks, std::uint32_t* halves) {
  for (const unsigned task : tasks) {
    halves[task / 32] |= 1U << task % 32;
  }
}

std::vector<RepositoryTask> lay_out_tasks(const KernelPlan& plan, Words& words) {
  // Tasks with the same program share its copy.
  std::map<const Firmware*, std::pair<RepositoryWords, RepositoryWords>> programs;
  std::vector<RepositoryTask> entries(plan.tasks.size());
  for (unsigned id = 0; id < entries.size() && 4 * words.size() < REPOSITORY_DISTANCES; ++id) {
    const GraphTask& task = plan.graph_task(id);
    const auto [program, is_new] = programs.try_emplace(task.program.get());
    if (is_new) {
      program->second.first = append(words, as_stored(plan, flat_image(task.program->program)));
      program->second.second = append(words, task.program->relocations);
    }
    RepositoryTask& entry = entries[id];
    entry.slave = plan.tasks[id].slave.value_or(REPOSITORY_ANY_SLAVE);
    entry.vni = task.vni;
    entry.uses_devices = task.uses_devices ? 1 : 0;
    set_members(task.inputs, entry.inputs);
    set_members(task.outputs, entry.outputs);
    entry.entry = task.program->program.entry - kRamBase;
    std::tie(entry.image, entry.relocations) = program->second;
    entry.description = append(words, describe_task(plan, id));
    const Words label = as_stored(plan, plan.label(id).substr(0, sizeof entry.label - 1));
    std::copy(label.begin(), label.end(), entry.label);
  }
  return entries;
}

std::vector<RepositoryApplication> by_arrival(std::vector<PlannedApplication> applications) {
  std::stable_sort(
      applications.begin(), applications.end(),
      [](const auto& left, const auto& right) { return left.arrival < right.arrival; });
  std::vector<RepositoryApplication> entries;
  entries.reserve(applications.size());
  for (const PlannedApplication& each : applications) {
    entries.push_back({half_of(raw(each.arrival), false), half_of(raw(each.arrival), true),
                       each.first_task, static_cast<std::uint32_t>(each.graph->tasks.size())});
  }
  return entries;
}

}  // namespace

Words describe_task(const KernelPlan& plan, unsigned id) {
  const PlannedApplication& application = plan.applications[plan.tasks[id].application];
  const GraphTask& task = plan.graph_task(id);
  const auto count = [](const auto& list) { return static_cast<std::uint32_t>(list.size()); };
  Words words;
  append(words, std::vector{TaskDescription{plan.tasks[id].index, count(application.graph->tasks),
                                            count(task.inputs), count(task.outputs),
                                            count(application.parameters)}});
  append(words, task.inputs);
  append(words, task.outputs);
  std::vector<char> names;
  const auto add_name = [&](const std::string& name) {
    names.insert(names.end(), name.c_str(), name.c_str() + name.size() + 1);
  };
  for (const GraphTask& each : application.graph->tasks) {
    add_name(each.name);
  }
  for (const NamedNumber& parameter : application.parameters) {
    words.push_back(static_cast<std::uint32_t>(parameter.value));
    add_name(parameter.name);
  }
  append(words, as_stored(plan, names));
  return words;
}

Words lay_out_repository(const Config& config, const KernelPlan& plan) {
  std::vector<RepositorySlave> slaves;
  slaves.reserve(plan.slaves.size());
  for (const PlannedSlave& slave : plan.slaves) {
    slaves.push_back({raw(slave.node), slave.vni});
  }
  Words words(sizeof(RepositoryHeader) / 4);
  RepositoryHeader header{};
  header.page_bytes = config.kernel.page_kib * 1024;
  header.pages = config.kernel.pages;
  header.slice_cycles = config.kernel.slice_cycles;
  header.slave_count = slaves.size();
  header.slaves_at = append(words, slaves).at;
  header.application_count = plan.applications.size();
  header.applications_at = append(words, by_arrival(plan.applications)).at;
  header.task_count = plan.tasks.size();
  header.tasks_at = append(words, lay_out_tasks(plan, words)).at;
  std::memcpy(words.data(), &header, sizeof header);
  if (4 * words.size() > REPOSITORY_DISTANCES) {
    throw InputError(config.where("applications"),
                     "these are over the task repository's limit of 128 MiB; list fewer");
  }
  return words;
}

}  // namespace nocvp
