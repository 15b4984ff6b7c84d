#include "platform/model/tasks/task_graph.h"

#include <algorithm>
#include <map>

#include "hw/tasks/task_registers.h"
#include "platform/config/field_reader.h"
#include "platform/io/text.h"
#include "platform/model/tasks/task_programs.h"

namespace nocvp {
namespace {

namespace fs = std::filesystem;

fs::path graph_file(const ApplicationEntry& entry) {
  if (entry.graph.is_absolute()) {
    return entry.graph;
  }
  const fs::path folder = own_firmware_folder() / "tasks";
  const auto file_of = [&](const fs::path& name) {
    return folder / name / (name.string() + ".yaml");
  };
  std::error_code error;
  if (!fs::exists(file_of(entry.graph), error)) {
    std::vector<std::string> known;
    for (const fs::directory_entry& each : fs::directory_iterator(folder, error)) {
      if (fs::exists(file_of(each.path().filename()), error)) {
        known.push_back(each.path().filename());
      }
    }
    std::sort(known.begin(), known.end());
    throw InputError(entry.where,
                     "no application is named {}; give the path of its graph, or one of [{}]",
                     in_quotes(entry.graph.string()), fmt::join(known, ", "));
  }
  return file_of(entry.graph);
}

// Makes a graph's name from its file's name, without the characters that would break a word in logs
// and waveforms.
std::string name_of(const fs::path& file) {
  std::string name = file.stem().string().substr(0, values::kMaxNameLength);
  std::replace_if(
      name.begin(), name.end(),
      [](unsigned char letter) { return std::isalnum(letter) == 0 && letter != '-'; }, '_');
  return name;
}

class TaskGraphReader {
 public:
  // With no instruction set it reads no programs, and leaves each task the usual path of its own.
  TaskGraphReader(const fs::path& file, const InstructionSet* isa)
      : isa_(isa), graph_{name_of(file), file, {}, {}} {}

  TaskGraph read() {
    const Setting::Pointer root = read_yaml_file(graph_.file);
    FieldReader fields(*root, "task graph", {"tasks", "parameters"}, "tasks: {a: {source: a.c}}");
    fields.read([&] {
      if (const Setting* const parameters = fields.take("parameters")) {
        values::parameters(graph_.parameters).read(*parameters);
      }
      read_tasks(fields.require("tasks"));
    });
    return std::move(graph_);
  }

 private:
  void read_tasks(const Setting& tasks) {
    if (tasks.entries.empty() || tasks.entries.size() > APPLICATION_MAX_TASKS) {
      throw BadValue(tasks,
                     fmt::format("give a map of 1 to {} tasks, such as {{a: {{source: a.c}}}}",
                                 unsigned{APPLICATION_MAX_TASKS}));
    }
    for (const Setting::Entry& entry : tasks.entries) {
      const std::string name = values::read_name(*entry.key);
      if (std::any_of(graph_.tasks.begin(), graph_.tasks.end(),
                      [&](const GraphTask& task) { return task.name == name; })) {
        throw InputError(entry.key->where(), "the task {} is given twice; keep one", name);
      }
      graph_.tasks.push_back({name, entry.key->where(), {}, {}, {}, {}, VNI_NONE, false});
    }
    for (unsigned index = 0; index < tasks.entries.size(); ++index) {
      FieldReader fields(*tasks.entries[index].value, "task",
                         {"source", "sends_to", "vni", "devices"}, "{source: a.c, sends_to: [b]}");
      fields.read([&] { read_task(index, fields); });
    }
  }

  void read_task(unsigned index, FieldReader& fields) {
    if (const Setting* const consumers = fields.take("sends_to")) {
      if (consumers->kind == Setting::Kind::kScalar || consumers->kind == Setting::Kind::kMap) {
        add_edge(index, *consumers);
      }
      for (const Setting::Pointer& consumer : consumers->items) {
        add_edge(index, *consumer);
      }
    }
    if (const Setting* const vni = fields.take("vni")) {
      graph_.tasks[index].vni = values::read_choice(*vni, {"none", "sends", "receives"});
    }
    if (const Setting* const devices = fields.take("devices")) {
      values::flag(graph_.tasks[index].uses_devices).read(*devices);
    }
    read_program(graph_.tasks[index], fields.require("source"));
  }

  void add_edge(unsigned producer, const Setting& name) {
    const unsigned consumer = find_task(graph_, values::read_name(name), name.where());
    std::vector<unsigned>& outputs = graph_.tasks[producer].outputs;
    if (consumer == producer || std::count(outputs.begin(), outputs.end(), consumer) != 0) {
      throw BadValue(name, "name each other task at most once");
    }
    outputs.push_back(consumer);
    graph_.tasks[consumer].inputs.push_back(producer);
  }

  void read_program(GraphTask& task, const Setting& source) {
    if (source.text.empty()) {
      throw BadValue(source, "give the task's C file");
    }
    task.file = graph_.file.parent_path() /
                fs::path(split_at(trimmed(source.text), "/\\").back()).replace_extension("elf");
    const fs::path written =
        fs::path(fmt::format("{}", fmt::join(split_at(trimmed(source.text), "\\"), "/")))
            .lexically_normal();
    if (const fs::path& first = sources_.emplace(task.file, written).first->second;
        first != written) {
      throw InputError(source.where(), "{} and {} would be built into the same ELF; rename one",
                       first.string(), written.string());
    }
    if (isa_ != nullptr) {
      load_program(task, source, *isa_);
    }
  }

  void load_program(GraphTask& task, const Setting& source, const InstructionSet& isa) {
    const fs::path found = find_task_program(task.file, isa);
    if (found.empty()) {
      throw InputError(source.where(),
                       "there is no {} beside this graph; list {} in the TASKS of "
                       "nocvp_add_application and {} in its ISAS, and "
                       "run the copy of the graph in the build folder; for an application of HeMPS "
                       "or Memphis, run nocvp-hemps --isa {}",
                       (isa.subfolder / task.file.filename()).string(), in_quotes(source.text),
                       isa.name, isa.name);
    }
    task.file = found;
    std::shared_ptr<const Firmware>& program = programs_[task.file];
    if (!program) {
      program =
          std::make_shared<const Firmware>(read_firmware(task.file, {kRamBase, kMaxRamBytes}, isa));
    }
    if (!program->is_relocatable) {
      throw InputError(task.file.string(),
                       "this program cannot move to a page; build it with nocvp_add_application");
    }
    task.program = program;
  }

  const InstructionSet* isa_;
  TaskGraph graph_;
  std::map<fs::path, fs::path> sources_;  // the source file of each ELF
  std::map<fs::path, std::shared_ptr<const Firmware>> programs_;
};

}  // namespace

TaskGraph read_task_graph(const ApplicationEntry& entry, const InstructionSet& isa) {
  return TaskGraphReader(graph_file(entry), &isa).read();
}

std::set<fs::path> usual_task_programs(const ApplicationEntry& entry) {
  const TaskGraph graph = TaskGraphReader(graph_file(entry), nullptr).read();
  std::set<fs::path> programs;
  for (const GraphTask& task : graph.tasks) {
    programs.insert(task.file);
  }
  return programs;
}

unsigned find_task(const TaskGraph& graph, const std::string& name, const std::string& where) {
  std::vector<std::string> names;
  for (const GraphTask& task : graph.tasks) {
    if (task.name == name) {
      return names.size();
    }
    names.push_back(task.name);
  }
  throw InputError(where, "{} has no task {}; use one of {}", graph.name, in_quotes(name),
                   fmt::join(names, ", "));
}

}  // namespace nocvp
