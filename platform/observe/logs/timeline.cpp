#include "platform/observe/logs/timeline.h"

#include "platform/io/text.h"

namespace nocvp {

Timeline::Timeline(Chip& chip, const OutputFolder& folder)
    : Clocked(chip.clock(), Phase::kObserver), chip_(chip), folder_(folder) {
  chip.fabric().probes.packet_ended.subscribe(*this);
  latest_.lanes.resize(lane_names().size());
  samples_.push_back(latest_);
  // PEs cannot run ahead past a sample, so short intervals would slow the run down.
  if (!chip.plan().pe_nodes.empty()) {
    interval_cycles_ = 256;
  }
  // A sample reads every link, so a run of known length starts with the interval length that it
  // will end with.
  const Cycle known_end = chip.plan().window().to;
  while (known_end != kNever && raw(known_end) / kMostIntervals >= interval_cycles_) {
    interval_cycles_ *= 2;
  }
}

void Timeline::on(const Packet& packet) {
  if (packet.status == PacketStatus::kDelivered || packet.status == PacketStatus::kCorrupted) {
    ++latest_.packets;
    latest_.latency_cycles += packet.tail_out - packet.created;
  }
}

bool Timeline::step(Cycle now) {
  if (now + 1 - samples_.back().end == interval_cycles_) {
    take_sample(now + 1);
  } else if (now != Cycle{0}) {
    return false;
  }
  if (samples_.size() > kMostIntervals) {
    for (std::size_t index = 1; index <= kMostIntervals / 2; ++index) {
      samples_[index] = std::move(samples_[2 * index]);
    }
    samples_.resize(kMostIntervals / 2 + 1);
    interval_cycles_ *= 2;
  }
  set_alarm(after(samples_.back().end, interval_cycles_ - 1));
  for (const NodeId node : chip_.plan().pe_nodes) {
    chip_.processor(node).expect_reading(after(samples_.back().end, interval_cycles_));
  }
  return false;
}

std::size_t Timeline::pes_per_lane() const {
  return (chip_.plan().pe_nodes.size() + kMostLanes - 1) / kMostLanes;
}

void Timeline::take_sample(Cycle end) {
  latest_.end = end;
  const std::uint64_t steps = clock().module_steps() - clock().module_steps(Phase::kObserver) -
                              clock().module_steps(Phase::kProcessor);
  if (std::exchange(network_steps_, steps) != steps) {
    latest_.events = count_network_events(chip_);
  }
  latest_.events.instructions = 0;
  std::fill(latest_.lanes.begin(), latest_.lanes.end(), 0);
  const std::vector<NodeId>& pes = chip_.plan().pe_nodes;
  for (std::size_t index = 0; index < pes.size(); ++index) {
    const std::uint64_t instructions = chip_.processor(pes[index]).instructions_before(end);
    latest_.lanes[index / pes_per_lane()] += instructions;
    latest_.events.instructions += instructions;
  }
  if (chip_.tasks() != nullptr) {
    const std::size_t tasks = std::min(chip_.plan().kernel->tasks.size(), kMostLanes);
    for (std::size_t id = 0; id < tasks; ++id) {
      latest_.lanes[latest_.lanes.size() - tasks + id] =
          chip_.tasks()->record(id, end).running_cycles;
    }
  }
  samples_.push_back(latest_);
}

std::vector<std::string> Timeline::lane_names() const {
  std::vector<std::string> names;
  const std::vector<NodeId>& pes = chip_.plan().pe_nodes;
  for (std::size_t first = 0; first < pes.size(); first += pes_per_lane()) {
    const NodeId last = pes[std::min(first + pes_per_lane(), pes.size()) - 1];
    names.push_back(fmt::format("pe_{}{}", raw(pes[first]),
                                last == pes[first] ? "" : fmt::format("_to_{}", raw(last))));
  }
  const KernelPlan* const kernel = chip_.plan().kernel.get();
  for (std::size_t id = 0; kernel != nullptr && id < std::min(kernel->tasks.size(), kMostLanes);
       ++id) {
    names.push_back(fmt::format("task_{}", id));
  }
  return names;
}

void Timeline::finish(Cycle end) {
  if (samples_.back().end != end) {
    take_sample(end);
  }
  OutputFile file = folder_.create("timeline.csv");
  file << "cycle,cycles,flits_injected,flits_ejected,packets_delivered,latency_mean,instructions";
  for (const char* const part : kEnergyParts) {
    file << ',' << part << "_mw";
  }
  for (const std::string& name : lane_names()) {
    file << ',' << name;
  }
  const EnergyModel model(chip_.plan());
  for (std::size_t index = 1; index < samples_.size(); ++index) {
    const Sample& from = samples_[index - 1];
    const Sample& to = samples_[index];
    const EventCounts events = to.events - from.events;
    const std::uint64_t packets = to.packets - from.packets;
    file << '\n'
         << raw(from.end) << ',' << to.end - from.end << ',' << events.injected << ','
         << events.ejected << ',' << packets << ','
         << (packets == 0
                 ? ""
                 : number_text(static_cast<double>(to.latency_cycles - from.latency_cycles) /
                               static_cast<double>(packets)))
         << ',' << events.instructions;
    const Energy energy = model.of(events, to.end - from.end);
    for (const double picojoules : energy.parts_pj) {
      file << ',' << number_text(picojoules / energy.nanoseconds);
    }
    for (std::size_t lane = 0; lane < to.lanes.size(); ++lane) {
      file << ',' << to.lanes[lane] - from.lanes[lane];
    }
  }
  file << '\n';
  file.close();
}

}  // namespace nocvp
