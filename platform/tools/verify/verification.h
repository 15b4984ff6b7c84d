#pragma once

#include "platform/io/output_folder.h"
#include "platform/tools/verify/explorer.h"

namespace nocvp {

inline constexpr unsigned kVerifyFormat = 1;

// One path through the graph.
struct Example {
  std::string name;  // "counterexample" or "worst"
  ExecutionTrace story;
  std::uint64_t cycles = 0;
};

// NOLINTNEXTLINE(bugprone-exception-escape): an empty Json allocates nothing
struct Verdict {
  Json summary;  // the content of verify.json
  std::optional<Example> example;
};

struct VerifyOptions {
  const std::atomic<bool>* interrupt = nullptr;
  std::function<void(const StateGraph&, double seconds)> progress;
};

// Explores the subject and judges its properties. The configuration must come from
// settled_for_verify(), and be that of the explorer's subjects.
Verdict verify(const Config& config, Explorer& explorer, const VerifyOptions& options = {});

// Writes verify.json, the example with the files that replay it, and a small graph as states.dot.
void write_verdict(const OutputFolder& folder, const Config& config, const StateGraph& graph,
                   const Verdict& verdict);

// Whether `run` has to replay this by replay_block(), since no chip holds just that block.
bool is_block_replay(const Config& config);
// Replays a block's counterexample into waves.vcd. Returns what happened, and what is wrong, if
// anything.
std::pair<ExecutionTrace, std::string> replay_block(const Config& config,
                                                    const OutputFolder& folder);

}  // namespace nocvp
