#include "platform/tools/cosim/chip_group.h"

#include <chrono>

#include "hw/tasks/task_registers.h"
#include "platform/io/errors.h"
#include "platform/run/chip_run.h"

namespace nocvp {
namespace {

sc_core::sc_time time_of(std::uint64_t nanoseconds) {
  return sc_core::sc_time::from_value(nanoseconds * sc_core::sc_time(1, sc_core::SC_NS).value());
}

}  // namespace

class AirInbox final : public FrameSource {
 public:
  [[nodiscard]] Cycle next_arrival() const override {
    return frames.empty() ? kNever : frames.front().first;
  }
  Frame take() override {
    Frame frame = std::move(frames.front().second);
    frames.pop_front();
    return frame;
  }
  [[nodiscard]] bool has_ended() const override { return false; }

  std::deque<std::pair<Cycle, Frame>> frames;
};

struct ChipGroup::Member final : sc_core::sc_module, FrameSink {
  Member(const sc_core::sc_module_name& name, unsigned given_node, const Config& config,
         const Attach& attach, std::vector<AirFrame>& outbox)
      : sc_module(name),
        node(given_node),
        plan(plan_on_air(config)),
        chip("chip", plan),
        platform(chip),
        sent(outbox) {
    // A user's modules become children of this one, so each chip's can have the same names.
    if (attach) {
      attach(platform);
    }
    // Ignore the kernel's other processes, since they include those of the chips that happen to
    // share it.
    chip.clock().heed_outside(false);
  }

  void open(RunOptions given) {
    options = std::move(given);
    run = std::make_unique<ChipRun>(chip, options);
    for (const NodeId pe : plan.vni_nodes) {
      chip.tile(pe).vni()->frames_out.bind(*this);
      if (plan.vni_kinds[raw(pe)] == VNI_RECEIVES) {
        chip.tile(pe).vni()->frames_in.bind(inboxes[pe]);
      }
    }
  }

  static RunPlan plan_on_air(const Config& config) {
    RunPlan plan = plan_run(config);
    plan.frames.reset();
    return plan;
  }

  void put(NodeId /*pe*/, Cycle departure, const Frame& frame) override {
    const std::uint64_t nanosecond = time_of(1).value();
    sent.push_back({(raw(departure) * chip.clock().period().value() + nanosecond - 1) / nanosecond,
                    node, frame});
  }

  unsigned node;
  RunPlan plan;
  Chip chip;
  Platform platform;
  RunOptions options;
  std::unique_ptr<ChipRun> run;
  std::vector<AirFrame>& sent;
  std::map<NodeId, AirInbox> inboxes;
  std::uint64_t too_long = 0;
  std::uint64_t too_late = 0;
};

ChipGroup::ChipGroup(const Scenario& scenario, const std::vector<unsigned>& nodes,
                     const Attach& attach)
    : duration_ns_(scenario.duration_ns) {
  for (const unsigned node : nodes) {
    members_[node] = std::make_unique<Member>(fmt::format("node_{}", node).c_str(), node,
                                              scenario.chips.at(node), attach, sent_);
  }
}

ChipGroup::ChipGroup(const Scenario& scenario, const std::vector<unsigned>& nodes,
                     const RunOptions& options)
    : ChipGroup(scenario, nodes, Attach()) {
  open(options);
}

// The chips are leaked on purpose, since SystemC takes quadratic time to forget its modules. Their
// runs are destroyed, which unlocks their folders.
ChipGroup::~ChipGroup() {
  for (auto& entry : members_) {
    entry.second->run.reset();
    static_cast<void>(entry.second.release());
  }
}

void ChipGroup::open(const RunOptions& options) {
  for (const auto& [node, member] : members_) {
    RunOptions own = options;
    own.out = options.out / fmt::format("node-{}", node);
    own.interrupt = &is_interrupted_;
    member->open(std::move(own));
    const std::uint64_t period = member->chip.clock().period().value();
    member->run->control().last_until(Cycle{(time_of(duration_ns_).value() + period - 1) / period});
  }
}

void ChipGroup::deliver(const AirFrame& frame) {
  if (members_.count(frame.node) == 0) {
    return;
  }
  if (time_of(frame.nanoseconds) != sc_core::sc_time_stamp()) {
    throw std::logic_error(
        fmt::format("the network simulator has a frame for node {} at {} ns, and the chip is at {}",
                    frame.node, frame.nanoseconds, sc_core::sc_time_stamp().to_string()));
  }
  Member& member = *members_[frame.node];
  member.too_long += frame.bytes.size() > member.plan.config.vni.buffer_bytes ? 1 : 0;
  if (member.chip.clock().has_stopped() || member.inboxes.empty()) {
    ++member.too_late;
    return;
  }
  for (auto& [pe, inbox] : member.inboxes) {
    inbox.frames.emplace_back(member.chip.clock().next_for_outside(), frame.bytes);
    member.chip.tile(pe).vni()->look_for_frames();
  }
}

// A chip whose run ends pauses the kernel, so the kernel is restarted until `end`.
void ChipGroup::run_kernel(const sc_core::sc_time& end) {
  const auto start = std::chrono::steady_clock::now();
  while (!members_.empty() && sc_core::sc_time_stamp() < end) {
    sc_core::sc_start(end - sc_core::sc_time_stamp());
    for (const auto& entry : members_) {
      entry.second->chip.clock().rethrow_failure();
    }
    if (sc_core::sc_get_status() == sc_core::SC_STOPPED) {
      throw InputError("cosim",
                       "this program called sc_stop, which ends all chips of a process; leave it "
                       "out, and set cosim.duration_ms");
    }
  }
  host_seconds_ += std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

std::vector<AirFrame> ChipGroup::advance(std::uint64_t nanoseconds) {
  run_kernel(time_of(nanoseconds));
  return std::exchange(sent_, {});
}

Json ChipGroup::finish(bool is_interrupted) {
  is_interrupted_ = is_interrupted;
  Json chips = Json::array();
  for (const auto& entry : members_) {
    entry.second->chip.tile(entry.second->plan.vni_nodes[0]).vni()->look_for_frames();
  }
  for (const auto& [node, member] : members_) {
    while (!member->chip.clock().has_stopped()) {
      run_kernel(sc_core::sc_time_stamp() + member->chip.clock().period());
    }
  }
  for (const auto& [node, member] : members_) {
    const RunResult result = member->run->finish(host_seconds_);
    VniCounts all;
    for (const VniCounts& counts : result.vnis) {
      all.dropped = std::max(all.dropped, counts.dropped);
      all.refused += counts.refused;
    }
    chips.push_back({{"node", node},
                     {"status", status_name(result.outcome.status)},
                     {"reasons", result.outcome.reasons},
                     {"lost_in_vni", all.dropped + member->too_late},
                     {"too_long_for_vni", member->too_long},
                     {"refused_by_vni", all.refused}});
    if (chips.size() == 1) {
      first_result_ = result;
    }
  }
  return chips;
}

}  // namespace nocvp
