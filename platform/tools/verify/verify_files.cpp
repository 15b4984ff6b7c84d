#include "platform/plan/keys/keys.h"
#include "platform/tools/verify/verification.h"

namespace nocvp {
namespace {

// Writes the configuration that replays an example. It is written as JSON, which is valid YAML too.
void write_replay(const OutputFolder& folder, Config config, const Example& example) {
  config.run.choices = example.story.choices;
  config.run.cycles = example.cycles;
  config.workload.arrivals = example.story.arrivals;
  Json json = config_as_json(config);
  if (!example.story.packets.empty()) {
    OutputFile trace = folder.create(example.name + ".csv");
    trace << "cycle,src,dst,flits\n";
    for (const PacketRequest& packet : example.story.packets) {
      trace << fmt::format("{},{},{},{}\n", raw(packet.created), raw(packet.source),
                           raw(packet.destination), packet.flits);
    }
    trace.close();
    json["traffic"].update({{"enabled", true}, {"trace", example.name + ".csv"}});
  }
  OutputFile file = folder.create(example.name + ".yaml");
  for (const auto& [section, keys] : json.items()) {
    file << section << ": " << json_text(keys) << '\n';
  }
  file.close();
}

void write_graph(OutputFile file, const StateGraph& graph) {
  file << "digraph states {\n  node [shape=box, style=rounded];\n";
  for (StateId id = 0; id < graph.size(); ++id) {
    std::vector<unsigned> marks;
    for (const unsigned mark : members<unsigned>(graph.marks(id))) {
      marks.push_back(mark);
    }
    file << fmt::format("  {0} [label=\"{0}{1}{2}\"{3}];\n", id,
                        marks.empty() ? "" : "\\nunder way: ", fmt::join(marks, " "),
                        id == 0 ? ", peripheries=2" : "");
    for (const StateId next : graph.successors(id)) {
      file << fmt::format("  {} -> {};\n", id, next);
    }
  }
  file << "}\n";
  file.close();
}

}  // namespace

void write_verdict(const OutputFolder& folder, const Config& config, const StateGraph& graph,
                   const Verdict& verdict) {
  constexpr StateId kMostDrawnStates = 500;
  OutputFile summary = folder.create("verify.json");
  summary << verdict.summary.dump(2, ' ', false, Json::error_handler_t::replace) << '\n';
  summary.close();
  if (verdict.example) {
    OutputFile words = folder.create(verdict.example->name + ".txt");
    words << fmt::format("{}\n{}\n", fmt::join(verdict.example->story.lines, "\n"),
                         verdict.summary.value("reason", ""));
    words.close();
    write_replay(folder, config, *verdict.example);
  }
  if (graph.size() <= kMostDrawnStates) {
    write_graph(folder.create("states.dot"), graph);
  }
}

}  // namespace nocvp
