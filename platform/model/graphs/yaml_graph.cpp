#include "platform/config/field_reader.h"
#include "platform/model/graphs/work_graph.h"

namespace nocvp {
namespace {

class YamlGraphReader {
 public:
  WorkGraph read(const std::filesystem::path& file) {
    const Setting::Pointer root = read_yaml_file(file);
    FieldReader fields(*root, "task graph", {"tasks"}, "tasks: {a: {node: 0, cycles: 100}}");
    fields.read([&] { read_tasks(fields.require("tasks")); });
    return std::move(graph_);
  }

 private:
  static constexpr std::uint64_t kMostBytes = std::uint64_t{1} << 32;
  static constexpr std::uint64_t kMostCycles = std::uint64_t{1} << 48;

  static std::uint64_t whole_field(FieldReader& fields, const char* name, std::uint64_t least,
                                   std::uint64_t most) {
    const Setting* const given = fields.take(name);
    return given == nullptr ? least : values::read_whole(*given, least, most);
  }

  void read_tasks(const Setting& tasks) {
    if (tasks.entries.empty()) {
      throw BadValue(tasks, "give a map of tasks, such as {a: {node: 0, cycles: 100}}");
    }
    for (const Setting::Entry& entry : tasks.entries) {
      graph_.tasks.push_back({values::read_name(*entry.key), entry.key->where()});
      if (!indices_.emplace(graph_.tasks.back().name, indices_.size()).second) {
        throw InputError(entry.key->where(), "the task {} is given twice; keep one",
                         graph_.tasks.back().name);
      }
    }
    for (std::size_t index = 0; index < tasks.entries.size(); ++index) {
      FieldReader fields(*tasks.entries[index].value, "task",
                         {"node", "cycles", "threads", "period_cycles", "sends", "calls"},
                         "{node: 0, cycles: 100, sends: {b: 64}}");
      fields.read([&] { read_task(graph_.tasks[index], fields); });
    }
  }

  void read_task(WorkGraph::Task& task, FieldReader& fields) {
    if (fields.has("node")) {
      task.node = static_cast<NodeId>(whole_field(fields, "node", 0, kMaxNodes - 1));
    }
    if (const Setting* const cycles = fields.take("cycles")) {
      const bool is_range = cycles->items.size() == 2;
      task.cycles = values::read_whole(is_range ? *cycles->items[0] : *cycles, 0, kMostCycles);
      task.most_cycles =
          is_range ? values::read_whole(*cycles->items[1], task.cycles, kMostCycles) : 0;
    }
    task.threads = whole_field(fields, "threads", 1, 1024);
    task.period_cycles = whole_field(fields, "period_cycles", 0, kMostCycles);
    task.sends = read_edges(fields.take("sends"), "send", {"bytes", "initial"});
    task.calls = read_edges(fields.take("calls"), "call", {"bytes", "chance", "reply_bytes"});
  }

  std::vector<WorkGraph::Edge> read_edges(const Setting* map, const char* noun,
                                          const std::vector<std::string>& known) const {
    std::vector<WorkGraph::Edge> edges;
    if (map == nullptr) {
      return edges;
    }
    if (map->kind != Setting::Kind::kMap) {
      throw BadValue(*map, "give a map from tasks to bytes, such as {b: 64}");
    }
    for (const Setting::Entry& entry : map->entries) {
      const auto target = indices_.find(values::read_name(*entry.key));
      if (target == indices_.end() ||
          std::any_of(edges.begin(), edges.end(),
                      [&](const WorkGraph::Edge& edge) { return edge.to == target->second; })) {
        throw BadValue(*entry.key, "name tasks of this graph, each once");
      }
      WorkGraph::Edge& edge = edges.emplace_back(WorkGraph::Edge{target->second});
      if (entry.value->kind != Setting::Kind::kMap) {
        edge.bytes = values::read_whole(*entry.value, 0, kMostBytes);
        continue;
      }
      FieldReader fields(*entry.value, noun, known, "{bytes: 64}");
      fields.read([&] {
        edge.bytes = whole_field(fields, "bytes", 0, kMostBytes);
        edge.initial = whole_field(fields, "initial", 0, kMostBytes);
        edge.reply_bytes = whole_field(fields, "reply_bytes", 0, kMostBytes);
        edge.chance = fields.has("chance") ? values::read_real(*fields.take("chance"), 0, 1) : 1;
      });
    }
    return edges;
  }

  WorkGraph graph_;
  std::map<std::string, unsigned> indices_;
};

}  // namespace

WorkGraph read_yaml_graph(const std::filesystem::path& file) {
  return YamlGraphReader().read(file);
}

}  // namespace nocvp
