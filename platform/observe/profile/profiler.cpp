#include "platform/observe/profile/profiler.h"

#include <algorithm>

#include "platform/io/text.h"
#include "platform/observe/profile/callgrind_writer.h"

namespace nocvp {
namespace {

struct ProfiledFunction {
  CodeCosts::FunctionId id = 0;
  ProfileCost own;
  std::uint64_t calls = 0;
  std::uint64_t cycles_of_callees = 0;
};

// Returns the functions that have run, the costliest first.
std::vector<ProfiledFunction> profiled_functions(PeProfile& profile,
                                                 const std::vector<CodeCosts::Row>& rows) {
  const CodeCosts& costs = profile.costs();
  std::vector<ProfiledFunction> functions(costs.id_end());
  for (const CodeCosts::Row& row : rows) {
    functions[row.function].id = row.function;
    functions[row.function].own += row.cost;
  }
  for (const CallGraph::Call& call : profile.graph().calls()) {
    functions[call.callee].calls += call.count;
    functions[call.caller].cycles_of_callees += call.cost.cycles;
  }
  functions.erase(std::remove_if(functions.begin(), functions.end(),
                                 [](const ProfiledFunction& each) { return each.id == 0; }),
                  functions.end());
  std::sort(functions.begin(), functions.end(), [&](const auto& left, const auto& right) {
    return left.own.cycles != right.own.cycles ? left.own.cycles > right.own.cycles
                                               : costs.name_of(left.id) < costs.name_of(right.id);
  });
  return functions;
}

void write_profile_rows(PeProfile& profile, const std::vector<CodeCosts::Row>& rows,
                        OutputFile& table) {
  for (const ProfiledFunction& function : profiled_functions(profile, rows)) {
    const ProfileCost& own = function.own;
    // Assembly code can run into a label that nothing calls, and which is thus on no stack.
    const std::uint64_t within = profile.graph().cycles_within(function.id);
    const std::uint64_t inclusive =
        within == 0 ? own.cycles + function.cycles_of_callees : std::max(within, own.cycles);
    table << fmt::format("{},{},{},{},{},{},{},{},{}\n", raw(profile.node()),
                         csv_cell(profile.costs().name_of(function.id)), own.cycles, own.computing,
                         own.stalled(), own.asleep, own.waiting, function.calls, inclusive);
  }
}

}  // namespace

Profiler::Profiler(Chip& chip, const OutputFolder& folder) : folder_(folder), names_(chip) {
  for (const NodeId node : chip.plan().pe_nodes) {
    pes_.push_back(std::make_unique<PeProfile>(names_, chip.processor(node),
                                               chip.plan().config.kernel.page_kib * 1024));
  }
}

Profiler::~Profiler() = default;

void Profiler::finish(Cycle end) {
  OutputFile table = folder_.create("profile.csv");
  table << "pe,function,cycles,computing,stalled,asleep,waiting,calls,inclusive_cycles\n";
  CallgrindWriter callgrind(names_, folder_);
  for (const std::unique_ptr<PeProfile>& profile : pes_) {
    profile->finish(end);
    const std::vector<CodeCosts::Row> rows = profile->costs().rows();
    callgrind.write(*profile, rows);
    write_profile_rows(*profile, rows, table);
  }
  table.close();
}

}  // namespace nocvp
