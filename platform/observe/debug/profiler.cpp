#include "platform/observe/debug/profiler.h"

#include <algorithm>

#include "platform/io/plain_text.h"
#include "platform/io/text.h"

namespace nocvp {
namespace {

// In the callgrind format, a name that begins with a number in brackets is read as an abbreviation.
// Such a name gets a number of its own in front.
std::string callgrind_name(const std::string& name, std::map<std::string, std::size_t>& numbers) {
  std::string line = on_one_line(name);
  if (line.size() < 2 || line[0] != '(' || line[1] < '0' || line[1] > '9') {
    return line;
  }
  return fmt::format("({}) {}", numbers.emplace(line, numbers.size() + 1).first->second, line);
}

}  // namespace

Profiler::Profiler(Chip& chip, const OutputFolder& folder)
    : chip_(chip), folder_(folder), names_(chip), pes_(chip.plan().nodes()) {
  for (const NodeId node : chip.plan().pe_nodes) {
    chip.processor(node).add_watcher(*this);
  }
}

void Profiler::Cost::add(const Cost& other) {
  computing += other.computing;
  stalled += other.stalled;
  asleep += other.asleep;
}

void Profiler::charge(Pe& pe, const Core& core, Cycle end) {
  if (pe.cost != nullptr) {
    const std::uint64_t computing = core.instructions() - pe.instructions_before;
    const std::uint64_t asleep = core.asleep() ? end - std::min(core.busy_until(), end) : 0;
    pe.cost->add({computing, end - pe.start - computing - asleep, asleep});
  }
}

void Profiler::before_action(const Processor& processor) {
  Pe& pe = pes_[raw(processor.node())];
  const Core& core = processor.core();
  const Cycle now = processor.action_cycle();
  charge(pe, core, now);
  // Waking up belongs to the instruction that slept.
  pe.cost = core.asleep() ? pe.cost : &pe.costs[names_.place_of(processor.node(), core.pc())];
  pe.start = now;
  pe.instructions_before = core.instructions();
}

void Profiler::finish(Cycle end) {
  OutputFile table = folder_.create("profile.csv");
  table << "pe,function,cycles,computing,stalled,asleep\n";
  for (const NodeId node : chip_.plan().pe_nodes) {
    const Processor& processor = chip_.processor(node);
    charge(pes_[raw(node)], processor.core(), processor.last_cycle_before(end));
    write_pe(node, table);
  }
  table.close();
}

void Profiler::write_pe(NodeId node, OutputFile& table) {
  const auto& costs = pes_[raw(node)].costs;
  OutputFile file = folder_.create(fmt::format("pe-{}.callgrind", raw(node)));
  file << fmt::format(
      "# callgrind format\nversion: 1\ncreator: nocvp\ncmd: PE {}\npositions: instr line\n"
      "events: Cycles Computing Stalled Asleep\n\n",
      raw(node));
  std::map<std::string, Cost> by_function;
  Cost all;
  std::string last_function;
  std::map<std::string, std::size_t> numbers;
  for (const auto& [place, cost] : std::map(costs.begin(), costs.end())) {
    const std::string& function = names_.function(node, place);
    if (std::exchange(last_function, function) != function) {
      file << fmt::format("ob={}\nfl=???\nfn={}\n",
                          callgrind_name(names_.program(node, place).file.string(), numbers),
                          callgrind_name(function, numbers));
    }
    file << fmt::format("{:#x} 0 {} {} {} {}\n", static_cast<std::uint32_t>(place), cost.cycles(),
                        cost.computing, cost.stalled, cost.asleep);
    by_function[function].add(cost);
    all.add(cost);
  }
  file << fmt::format("\ntotals: {} {} {} {}\n", all.cycles(), all.computing, all.stalled,
                      all.asleep);
  file.close();

  std::vector<std::pair<std::string, Cost>> rows(by_function.begin(), by_function.end());
  std::stable_sort(rows.begin(), rows.end(), [](const auto& left, const auto& right) {
    return left.second.cycles() > right.second.cycles();
  });
  for (const auto& [function, cost] : rows) {
    table << fmt::format("{},{},{},{},{},{}\n", raw(node), csv_cell(function), cost.cycles(),
                         cost.computing, cost.stalled, cost.asleep);
  }
}

}  // namespace nocvp
