#include "platform/tools/cosim/cosimulation.h"

#include <chrono>
#include <set>

#include "platform/io/output_folder.h"
#include "platform/io/text.h"
#include "platform/plan/keys/keys.h"
#include "platform/tools/cosim/network_process.h"
#include "platform/tools/parts/optional_parts.h"

namespace nocvp {
namespace {

constexpr std::array kNodeColumns{"id",
                                  "kind",
                                  "x",
                                  "y",
                                  "sent",
                                  "refused_by_vni",
                                  "refused_by_mac",
                                  "unsent",
                                  "received",
                                  "lost_on_channel",
                                  "lost_in_vni",
                                  "too_long_for_vni",
                                  "latency_mean_ns",
                                  "latency_max_ns",
                                  "status"};

class Synchroniser {
 public:
  Synchroniser(const Scenario& scenario, ChipProcesses& chips, const RunOptions& options)
      : scenario_(scenario),
        config_(scenario.config.cosim),
        chips_(chips),
        options_(options),
        network_(network_program(scenario)) {}

  // Returns the network's figures for each node.
  Json run(const Json& description) {
    progress_ = network_.start(description);
    while (progress_.now < scenario_.duration_ns && !*options_.interrupt &&
           chips_.silent().empty()) {
      config_.sync == Synchronisation::kSymmetric ? step_together() : grant();
      ++steps;
      if (options_.progress) {
        options_.progress(Cycle{progress_.now});
      }
    }
    return network_.finish();
  }

  [[nodiscard]] std::uint64_t now() const { return progress_.now; }
  [[nodiscard]] std::uint64_t network_messages() const { return network_.messages(); }

  std::uint64_t steps = 0;
  std::uint64_t delayed_frames = 0;
  std::uint64_t longest_delay_ns = 0;
  std::uint64_t shared_starts = 0;  // grants at whose end the frames of several chips entered
  double network_seconds = 0;

 private:
  // No frame can reach a chip before the end of the step, so the chips go first.
  void step_together() {
    std::uint64_t end = std::min(progress_.next_frame, scenario_.duration_ns);
    end = config_.lookahead_ns == 0 ? end : std::min(end, progress_.now + config_.lookahead_ns);
    for (const AirFrame& frame : chips_.advance(progress_.frames, end)) {
      network_.send(frame);
    }
    run_network(end);
    if (progress_.now != end) {
      throw HostError(
          fmt::format("the network simulator promised no frame before {} ns, and has one at {}",
                      end, progress_.now));
    }
  }

  // The network goes first, so a frame that a chip has sent meanwhile enters it late.
  void grant() {
    const std::vector<AirFrame> frames = std::move(progress_.frames);
    run_network(std::min(progress_.now + config_.grant_ns, scenario_.duration_ns));
    std::set<unsigned> late_senders;
    for (AirFrame& frame : chips_.advance(frames, progress_.now)) {
      if (frame.nanoseconds < progress_.now) {
        ++delayed_frames;
        late_senders.insert(frame.node);
        longest_delay_ns = std::max(
            longest_delay_ns, progress_.now - std::exchange(frame.nanoseconds, progress_.now));
      }
      network_.send(frame);
    }
    shared_starts += late_senders.size() > 1 ? 1 : 0;
  }

  void run_network(std::uint64_t end) {
    const auto start = std::chrono::steady_clock::now();
    progress_ = network_.run(end);
    network_seconds +=
        std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  }

  const Scenario& scenario_;
  const CosimConfig& config_;
  ChipProcesses& chips_;
  const RunOptions& options_;
  NetworkProcess network_;
  NetworkProcess::Progress progress_;
};

// Returns the status of the first chip that failed, or "ok".
std::string add_nodes(const Scenario& scenario, const Json& radios, const Json& chips,
                      Json& result) {
  std::string status = "ok";
  for (unsigned id = 0; id < scenario.config.cosim.nodes; ++id) {
    Json known{{"id", id},
               {"kind", scenario.chips.count(id) != 0 ? "chip" : "local"},
               {"x", scenario.network["positions"][id][0]},
               {"y", scenario.network["positions"][id][1]}};
    known.update(id < radios.size() ? radios[id] : Json::object());
    const auto chip = std::find_if(chips.begin(), chips.end(),
                                   [&](const Json& each) { return each["node"] == id; });
    if (chip != chips.end()) {
      known.update(*chip);
      status = status == "ok" ? known["status"].get<std::string>() : status;
      for (const std::string reason :
           known["status"] == "interrupted" ? Json() : known["reasons"]) {
        result["reasons"].push_back(fmt::format("node {}: {}", id, reason));
      }
    }
    Json& node = result["nodes"].emplace_back();
    for (const char* const column : kNodeColumns) {
      node[column] = known[column];
    }
  }
  return status;
}

void write_results(const OutputFolder& folder, const Json& result) {
  OutputFile table = folder.create("nodes.csv");
  table << fmt::format("{}\n", fmt::join(kNodeColumns, ","));
  for (const Json& node : result["nodes"]) {
    for (const auto& [column, value] : node.items()) {
      table << (value.is_string() ? csv_cell(value.get<std::string>()) : "")
            << (value.is_number() ? value.dump() : "")
            << (column == kNodeColumns.back() ? '\n' : ',');
    }
  }
  table.close();
  OutputFile summary = folder.create("cosim.json");
  summary << result.dump(2, ' ', false, Json::error_handler_t::replace) << '\n';
  summary.close();
}

}  // namespace

std::filesystem::path network_program(const Scenario& scenario) {
  const std::filesystem::path& own = scenario.config.cosim.network_program;
  return own.empty() ? optional_part("nocvp-ns3", "libns3-dev") : own;
}

void clear_cosim_folder(const Scenario& scenario, const std::filesystem::path& folder) {
  // Refuse if another command is writing into a chip's folder.
  for (const auto& entry : scenario.chips) {
    static_cast<void>(FolderLock(folder / fmt::format("node-{}", entry.first)));
  }
  const OutputFolder cleared(folder, scenario.input_files);
  for (const auto& entry : scenario.chips) {
    cleared.note(fmt::format("node-{}", entry.first));
  }
}

Json lead_cosimulation(const Scenario& scenario, ChipProcesses& chips, const RunOptions& options) {
  const auto start = std::chrono::steady_clock::now();
  const OutputFolder folder = options.writes_files
                                  ? OutputFolder(options.out, {}, OutputFolder::Job::kAddition)
                                  : OutputFolder();
  Json description = scenario.network;
  description["folder"] = std::filesystem::absolute(options.out).string();
  description["pcap_nodes"] = options.writes_files ? description["pcap_nodes"] : Json::array();
  for (const unsigned node : description["pcap_nodes"]) {
    folder.reserve(fmt::format("air-{}.pcap", node));
  }
  Json result{{"format", kCosimFormat}, {"status", ""}, {"reasons", Json::array()}};
  Synchroniser synchroniser(scenario, chips, options);
  Json radios;
  try {
    radios = synchroniser.run(description);
  } catch (const HostError& error) {
    result["reasons"].push_back(error.what());
  }
  const bool is_early = synchroniser.now() < scenario.duration_ns || radios.is_null();
  const Json chip_results = chips.finish(is_early);
  for (const unsigned process : chips.silent()) {
    result["reasons"].push_back(
        fmt::format("process {}, with the nodes {}, died or does not answer", process,
                    fmt::join(scenario.chips_of(process), ", ")));
  }
  const bool has_crashed = !result["reasons"].empty();
  result["nanoseconds"] = synchroniser.now();
  const std::string status = add_nodes(scenario, radios, chip_results, result);
  const std::string status_without_crash = is_early ? "interrupted" : status;
  result["status"] = has_crashed ? "crashed" : status_without_crash;
  result["sync"] = {{"steps", synchroniser.steps},
                    {"delayed_frames", synchroniser.delayed_frames},
                    {"longest_delay_ns", synchroniser.longest_delay_ns},
                    {"shared_starts", synchroniser.shared_starts}};
  result["config"] = config_as_json(scenario.config);
  result["host"] = {
      {"processes", scenario.processes},
      {"seconds", std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count()},
      {"messages", chips.messages() + synchroniser.network_messages()},
      {"seconds_waiting_for_network", synchroniser.network_seconds},
      {"seconds_waiting_for_chips", chips.waiting_seconds()}};
  write_results(folder, result);
  return result;
}

RunResult cosimulate_quietly(const Config& config) { return cosimulate_quietly(config, {}); }

RunResult cosimulate_quietly(const Config& config, const ChipGroup::Attach& attach) {
  Scenario scenario = plan_scenario(config);
  scenario.processes = 1;
  const std::atomic<bool> never{false};
  RunOptions options;
  options.writes_files = false;
  options.interrupt = &never;
  ChipGroup group(scenario, scenario.chips_of(0), attach);
  group.open(options);
  ChipProcesses chips(group, nullptr, never);
  const Json figures = lead_cosimulation(scenario, chips, options);
  if (figures["status"] == "crashed") {
    throw HostError(figures["reasons"][0].get<std::string>());
  }
  RunResult result = group.first_result();
  result.outcome.reasons = figures["reasons"].get<std::vector<std::string>>();
  for (RunStatus status :
       {RunStatus::kSaturated, RunStatus::kDeadlock, RunStatus::kFirmwareFailed}) {
    result.outcome.status =
        figures["status"] == status_name(status) ? status : result.outcome.status;
  }
  VniCounts& all = (result.vnis = {{}}).front();
  for (const Json& node : figures["nodes"]) {
    const auto figure = [&](const char* name) {
      return node[name].is_number() ? node[name].get<double>() : 0;
    };
    result.air.received += figure("received");
    result.air.lost += figure("lost_on_channel");
    result.air.latency_ns += figure("received") * figure("latency_mean_ns");
    all.offered += node["kind"] == "chip" ? whole_part(figure("received")) : 0;
    all.dropped += whole_part(figure("lost_in_vni"));
  }
  return result;
}

}  // namespace nocvp
