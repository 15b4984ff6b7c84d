#include "platform/run/chip_run.h"

#include <chrono>

#include "platform/chip/credit_audit.h"
#include "platform/host/input_watch.h"
#include "platform/io/standard_descriptors.h"
#include "platform/observe/debug/gdb_script.h"
#include "platform/observe/debug/instruction_trace.h"
#include "platform/observe/logs/console_log.h"
#include "platform/observe/logs/flit_trace.h"
#include "platform/observe/logs/packet_log.h"
#include "platform/observe/logs/pcap_log.h"
#include "platform/observe/logs/recording_log.h"
#include "platform/observe/logs/timeline.h"
#include "platform/observe/logs/workload_log.h"
#include "platform/observe/profile/profiler.h"
#include "platform/observe/statistics/fault_figures.h"
#include "platform/observe/waves/waveform.h"
#include "platform/plan/channel_bound.h"
#include "platform/run/diagnosis.h"
#include "platform/run/memory_results.h"
#include "platform/run/summary.h"

namespace nocvp {
namespace {

using HostClock = std::chrono::steady_clock;

class ProgressTicker final : public Clocked {
 public:
  ProgressTicker(ClockDomain& clock, std::function<void(Cycle)> report)
      : Clocked(clock, Phase::kObserver), report_(std::move(report)) {}

  bool step(Cycle now) override {
    constexpr unsigned kStepsPerLook = 32;
    if (++steps_ % kStepsPerLook == 0 && HostClock::now() >= next_report_) {
      next_report_ = HostClock::now() + std::chrono::milliseconds(250);
      report_(now);
    }
    return false;
  }

 private:
  std::function<void(Cycle)> report_;
  HostClock::time_point next_report_ = HostClock::now() + std::chrono::seconds(1);
  unsigned steps_ = 0;
};

std::vector<std::unique_ptr<Recorder>> make_recorders(Chip& chip, const OutputFolder& folder,
                                                      const RunOptions& options) {
  const RunPlan& plan = chip.plan();
  std::vector<std::unique_ptr<Recorder>> recorders;
  if (!options.writes_files) {
    return recorders;
  }
  recorders.push_back(std::make_unique<Timeline>(chip, folder));
  if (!plan.pe_nodes.empty()) {
    recorders.push_back(std::make_unique<ConsoleLog>(chip.fabric(), folder, options.console));
  }
  for (const NodeId node : plan.vni_nodes) {
    recorders.push_back(
        std::make_unique<PcapLog>(*chip.tile(node).vni(), node, folder, chip.clock().period(),
                                  plan.frames ? plan.frames->link_type() : kEthernetLinkType));
  }
  if (options.flits || plan.trace) {
    recorders.push_back(
        std::make_unique<PacketLog>(chip.fabric(), folder, plan.trace ? plan.trace->rows : 0));
  }
  if (options.flits) {
    recorders.push_back(std::make_unique<FlitTrace>(chip.fabric(), *plan.topology, folder));
  }
  if (options.record) {
    recorders.push_back(
        std::make_unique<RecordingLog>(chip.fabric(), folder, !chip.plan().speeds.empty()));
  }
  if (plan.config.workload.kind != WorkloadKind::kNone) {
    recorders.push_back(std::make_unique<WorkloadLog>(chip, folder));
  }
  if (options.waves) {
    recorders.push_back(std::make_unique<Waveform>(chip, folder));
  }
  if (options.profile) {
    recorders.push_back(std::make_unique<Profiler>(chip, folder));
  }
  if (options.instructions) {
    recorders.push_back(std::make_unique<InstructionTrace>(chip, folder));
  }
  return recorders;
}

std::vector<PeResult> pe_results(const Chip& chip, Cycle end) {
  std::vector<PeResult> results;
  for (const NodeId node : chip.plan().pe_nodes) {
    const Processor& processor = chip.processor(node);
    const Core& core = processor.core();
    const std::optional<HaltEvent>& halt = processor.halt();
    results.push_back({node, halt ? halt->exit_code : std::nullopt, core.instructions(),
                       raw(processor.last_cycle_before(end))});
  }
  return results;
}

// Checks the load against the busiest link, since a run can deliver all its measured packets under
// a load that the network cannot bear for long.
void judge_load(const RunPlan& plan, RunResult& result) {
  Metrics& metrics = result.metrics;
  if (metrics.faults.reroutes == 0) {
    metrics.channel_bound = find_channel_bound(plan);
  }
  if (result.outcome.status != RunStatus::kOk) {
    return;
  }
  if (metrics.channel_bound && metrics.channel_bound->is_exceeded()) {
    const std::string overload = overload_text(*metrics.channel_bound);
    // Queues grow without end only where packets contend, none is dropped and the load lasts.
    if (plan.config.network.level != "interface" && metrics.packets.dropped == 0 &&
        plan.ni.queue_packets == 0 && !plan.runs_to_an_end()) {
      result.outcome.status = RunStatus::kSaturated;
      result.outcome.reasons = {"the network is saturated, and its latency cannot settle: " +
                                overload};
    } else {
      result.warnings.push_back(overload);
    }
  }
  if (metrics.steady_state && !metrics.steady_state->has_settled) {
    const auto [first, second] = metrics.steady_state->latency_cycles;
    result.warnings.push_back(fmt::format(
        "latency has not settled: its mean is {:.1f} cycles in the first half of the window, and "
        "{:.1f} in the second; raise run.warmup_cycles and run.cycles, or lower traffic.rate",
        first, second));
  }
}

}  // namespace

ChipRun::ChipRun(Chip& chip, const RunOptions& options) : chip_(chip), options_(options) {
  reserve_standard_descriptors();
  const RunPlan& plan = chip.plan();
  if (plan.pe_nodes.empty() && (options.gdb_port || options.profile || options.instructions)) {
    throw InputError(options.gdb_port ? "--gdb" : "--profile, --instructions",
                     "no node has a PE; give --firmware, or applications");
  }
  if (options.record && !plan.classes.empty()) {
    throw InputError(
        "--record", "a recording has no classes; leave them out, or keep the packets with --flits");
  }
  if (options.gdb_port) {
    connection_.emplace(*options.gdb_port, options.interrupt);
  }
  if (options.writes_files) {
    ChipHost::check_results_folder(plan.config, options.out);
    folder_ = OutputFolder(options.out, plan.input_files);
  }
  // The debugger is the first watcher, so that the others see what it has changed.
  if (connection_) {
    debugger_.emplace(chip, *connection_);
    write_gdb_script(folder_, connection_->port());
  }
  if (!plan.pe_nodes.empty()) {
    last_words_.emplace(chip);
  }
  statistics_.emplace(chip);
  recorders_ = make_recorders(chip, folder_, options);
  for (const NodeId node : plan.vni_nodes) {
    chip.tile(node).vni()->frames_out.bind(picture_);
  }
  if (!plan.pe_nodes.empty()) {
    connect_host();
  }
  // A progress line would overwrite what the user types.
  if (options.progress && !input_watch_) {
    ticker_ = std::make_unique<ProgressTicker>(chip.clock(), options.progress);
  }
  // The run control is the last observer, since it takes back what PEs did beyond the run's end.
  control_.emplace(chip, options.interrupt);
  control_->bear_with_sleep_while(awaits_user_);
  if (debugger_ && connection_) {
    control_->heed(debugger_->was_killed());
    if (options.awaits_gdb) {
      options.awaits_gdb(connection_->port());
    }
  }
}

void ChipRun::connect_host() {
  const auto show_prompts = [this] {
    for (const std::unique_ptr<Recorder>& recorder : recorders_) {
      if (auto* const console = dynamic_cast<ConsoleLog*>(recorder.get())) {
        console->show_open_lines();
      }
    }
  };
  host_ = std::make_shared<ChipHost>(
      chip_, ChipHost::Setup{folder_.path(), options_.interrupt, show_prompts,
                             debugger_ ? &debugger_->journal() : nullptr});
  if (host_->takes_standard_input()) {
    auto watch = std::make_unique<InputWatch>(
        chip_, *host_, [this](std::uint64_t cycles) { control().extend_limit(cycles); });
    awaits_user_ = [input = watch.get()] { return input->is_awaited(); };
    input_watch_ = std::move(watch);
  }
}

RunResult ChipRun::finish(double host_seconds) {
  Chip& chip = chip_;
  const RunPlan& plan = chip.plan();
  RunResult result;
  result.host_seconds = host_seconds;
  result.module_steps = chip.clock().module_steps();
  result.outcome = control_->outcome();
  const Cycle end = result.outcome.end;
  if (last_words_) {
    last_words_->add_to(result.outcome, result.warnings);
  }
  if (debugger_) {
    debugger_->finish(result.outcome);
  }
  chip.update_packet_records();
  chip.visit_unfinished(
      end, [&](const Packet& packet) { chip.fabric().probes.packet_ended.emit(packet); });
  for (const std::unique_ptr<Recorder>& recorder : recorders_) {
    recorder->finish(end);
  }
  result.metrics = statistics_->finish(end);
  add_fault_figures(chip, result.metrics);
  result.pes = pe_results(chip, end);
  picture_.finish(end);
  result.has_picture = picture_.has_picture();
  if (chip.tasks() != nullptr) {
    result.tasks = chip.tasks()->records(end);
  }
  for (const NodeId node : plan.vni_nodes) {
    result.vnis.push_back(chip.tile(node).vni()->counts());
  }
  if (chip.workload() != nullptr) {
    result.workload = chip.workload()->figures(end);
  }
  for (const std::string& warning : unread_message_warnings(chip)) {
    result.warnings.push_back(warning);
  }
  for (const std::string& warning : late_receiver_warnings(chip, end)) {
    result.warnings.push_back(warning);
  }
  for (const std::string& warning : host_ ? host_->warnings() : std::vector<std::string>{}) {
    result.warnings.push_back(warning);
  }
  add_memory_results(chip, result);
  if (options_.waves && plan.wave_window.from >= end) {
    result.warnings.emplace_back("the waveform is empty: the run ended before waves.from_cycle");
  }
  if (result.outcome.status == RunStatus::kOk &&
      (plan.faults.links_can_fail() || plan.config.verify.subject != VerifySubject::kNone) &&
      plan.config.network.level == "flit" && (plan.frames || plan.vni_nodes.empty())) {
    try {
      result.credits_audited = audit_credits(chip);
    } catch (const ModelError& error) {
      result.outcome = {RunStatus::kViolated, end, {error.what()}};
    }
  }
  judge_load(plan, result);
  if (options_.writes_files) {
    dump_memories(chip, folder_);
    write_summary(folder_, plan, result);
  }
  return result;
}

}  // namespace nocvp
