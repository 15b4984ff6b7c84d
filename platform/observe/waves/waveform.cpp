#include "platform/observe/waves/waveform.h"

#include "hw/memory/core_port.h"
#include "hw/memory/memory_system.h"

#include <algorithm>
#include <numeric>

#include "hw/kernel/picoseconds.h"

namespace nocvp {
namespace {

std::uint64_t picoseconds(const sc_core::sc_time& time) {
  return std::llround(in_picoseconds(time));
}

constexpr unsigned words_for(unsigned bits) { return (bits + 63) / 64; }

}  // namespace

Waveform::Waveform(Chip& chip, const OutputFolder& folder)
    : Clocked(chip.clock(), Phase::kObserver),
      folder_(folder),
      packets_(chip.fabric().packets),
      nodes_(chip.plan().wave_nodes),
      window_(chip.plan().wave_window),
      vcd_(folder.create("waves.vcd"), picoseconds(chip.clock().period())),
      traced_(chip.fabric().signals),
      traced_changes_(chip.clock(), vcd_, window_) {
  const Topology& topology = *chip.plan().topology;
  for (const NodeId node : nodes_) {
    node_tiles_[node] = tiles_.size();
    const Tile& tile = chip.tile(node);
    if (tile.pe() != nullptr) {
      watches_.emplace_back(*this, tile.pe()->processor, "pe");
    }
    if (tile.pe() != nullptr && tile.pe()->processor.port() != nullptr) {
      watches_.emplace_back(*this, *tile.pe()->processor.port(), "caches");
    }
    if (const MemorySystem* const memory = chip.fabric().memory;
        memory != nullptr && memory->plan().nodes[raw(node)].timing) {
      watches_.emplace_back(*this, memory->node(node), "memory");
    }
    if (tile.task_monitor() != nullptr) {
      watches_.emplace_back(*this, *tile.task_monitor(), "kernel");
    }
    if (tile.vni() != nullptr) {
      watches_.emplace_back(*this, *tile.vni(), "vni");
    }
    if (tile.has_ni()) {
      watches_.emplace_back(*this, tile.ni(), "ni");
    }
    if (topology.is_direct()) {
      watch_router(chip, node);
    }
    tiles_.push_back({tile.basename(), {}});
    if (const std::vector<NodeMemory>& all = chip.plan().memory.nodes;
        !all.empty() && !all[raw(node)].clock.ratio.is_one()) {
      tiles_.back().period_ps = std::llround(all[raw(node)].clock.ratio.period() *
                                             static_cast<double>(picoseconds(clock().period())));
    }
  }
  if (!topology.is_direct()) {
    watch_switches(chip);
  }
  if (chip.rerouter() != nullptr) {
    watches_.emplace_back(*this, *chip.rerouter(), "routing");
    tiles_.push_back({"network", {}});
  }
  unannounced_ = AlarmTree(watches_.size());
  chip.fabric().probes.flit.subscribe(*this);
}

void Waveform::watch_router(Chip& chip, NodeId router) {
  const Topology& topology = *chip.plan().topology;
  router_tiles_[router] = tiles_.size();
  if (chip.packet_network() != nullptr) {
    watches_.emplace_back(*this, hops_.try_emplace(router, topology, router).first->second,
                          "router");
    return;
  }
  for (unsigned plane = 0; plane < chip.plan().planes; ++plane) {
    watches_.emplace_back(*this, chip.router(router, plane), name_on_plane("router", plane));
    for (const PortId output : topology.outputs_to_routers(router)) {
      if (FaultyLink* const link =
              chip.faulty_link(topology.index_of(topology.link_from(router, output)), plane)) {
        watches_.emplace_back(*this, *link,
                              name_on_plane("link_" + topology.port_names[raw(output)], plane));
      }
    }
  }
}

// If all nodes are shown, so is every switch. Otherwise only the switches of the shown nodes are.
void Waveform::watch_switches(Chip& chip) {
  const Topology& topology = *chip.plan().topology;
  std::vector<bool> is_shown(topology.routers, nodes_.size() == topology.nodes());
  for (const NodeId node : nodes_) {
    is_shown[raw(topology.attachments[raw(node)].router)] = true;
    is_shown[raw(topology.exit_of(node).router)] = true;
  }
  for (std::uint32_t id = 0; id < topology.routers; ++id) {
    if (is_shown[id]) {
      watch_router(chip, NodeId{id});
      tiles_.push_back({fmt::format("switch_{}", id), {}, true});
    }
  }
}

Waveform::Watch::Watch(Waveform& waveform, SignalSource& watched, std::string module_name)
    : owner(waveform),
      source(watched),
      name(std::move(module_name)),
      tile(waveform.tiles_.size()),
      index(waveform.watches_.size()) {
  source.watch(*this, owner.window_);
}

void Waveform::Watch::on(const Cycle& now) {
  if (changed != now && owner.window_.contains(now)) {
    changed = now;
    owner.changed_now_.push_back(index);
  }
}

// GTKWave will open at the first error on a link in the waveform, or else at the first flit.
void Waveform::on(const FlitEvent& event) {
  if (const auto router = hops_.find(event.node);
      event.kind == FlitEvent::Kind::kHop && router != hops_.end()) {
    router->second.note_hop(event.port, packets_[event.flit.packet()].id, clock().now());
  }
  const bool is_error =
      event.kind == FlitEvent::Kind::kError || event.kind == FlitEvent::Kind::kCorrupt;
  if (!is_error && event.kind != FlitEvent::Kind::kInject) {
    return;
  }
  const std::map<NodeId, std::size_t>& shown = is_error ? router_tiles_ : node_tiles_;
  const auto tile = shown.find(event.node);
  if (tile != shown.end() && window_.contains(clock().now())) {
    const std::tuple sight(!is_error, clock().now(), tile->second);
    first_sight_ = std::min(first_sight_.value_or(sight), sight);
  }
}

bool Waveform::step(Cycle now) {
  if (now == Cycle{0}) {
    declare_signals();
  }
  traced_changes_.write_changes(now + 1);
  if (!window_.contains(now)) {
    set_alarm(now < window_.from ? window_.from : kNever);
    return false;
  }
  const bool first = now == window_.from;
  if (first) {
    to_sample_.resize(watches_.size());
    std::iota(to_sample_.begin(), to_sample_.end(), 0);
    traced_changes_.write_first_values();
  }
  while (unannounced_.earliest() <= now) {
    to_sample_.push_back(unannounced_.pop());
  }
  to_sample_.insert(to_sample_.end(), changed_now_.begin(), changed_now_.end());
  std::sort(to_sample_.begin(), to_sample_.end());
  to_sample_.erase(std::unique(to_sample_.begin(), to_sample_.end()), to_sample_.end());
  for (const std::size_t index : to_sample_) {
    sample(watches_[index], now, first);
  }
  to_sample_.swap(changed_now_);
  changed_now_.clear();
  set_alarm(unannounced_.earliest());
  return !to_sample_.empty();
}

void Waveform::sample(Watch& watch, Cycle now, bool write_all) {
  fresh_values_.resize(std::max(fresh_values_.size(), watch.values.size()));
  watch.source.sample(now, fresh_values_.data());
  const std::uint64_t* fresh = fresh_values_.data();
  std::uint64_t* old = watch.values.data();
  for (const Variable& variable : watch.variables) {
    const std::uint64_t* const value = fresh;
    bool differs = write_all;
    for (unsigned word = 0; word < words_for(variable.bits); ++word, ++fresh, ++old) {
      differs = std::exchange(*old, *fresh) != *fresh || differs;
    }
    if (differs) {
      vcd_.change(now, variable.code, variable.bits, value);
    }
  }
  unannounced_.set(watch.index, watch.source.next_unannounced_change(now));
}

// Returns the tile that shows a scope, or nothing if the waveform leaves that node or router out.
std::optional<std::size_t> Waveform::tile_of(const SignalScope& scope) {
  if (scope.kind == SignalScope::Kind::kChip) {
    if (tiles_.back().name != "network") {
      tiles_.push_back({"network", {}});
    }
    return tiles_.size() - 1;
  }
  const auto& shown = scope.kind == SignalScope::Kind::kNode ? node_tiles_ : router_tiles_;
  const auto tile = shown.find(scope.id);
  return tile == shown.end() ? std::nullopt : std::optional(tile->second);
}

void Waveform::declare_signals() {
  std::map<std::size_t, std::map<std::string, std::vector<TracedSignal*>>> traced;
  for (TracedSignal& signal : traced_.all()) {
    if (const std::optional<std::size_t> tile = tile_of(signal.scope())) {
      traced[*tile][signal.scope().module].push_back(&signal);
    }
  }
  std::vector<std::vector<Watch*>> watches(tiles_.size());
  for (Watch& watch : watches_) {
    watches[watch.tile].push_back(&watch);
  }
  vcd_.begin_scope("chip");
  vcd_.declare_clock();
  vcd_.declare_cycle_counter();
  for (std::size_t tile = 0; tile < tiles_.size(); ++tile) {
    if (!watches[tile].empty() || traced.count(tile) != 0) {
      declare_tile(tile, watches[tile], std::move(traced[tile]));
    }
  }
  vcd_.end_scope();
  vcd_.end_declarations();
}

// A declared signal joins the module of its name, or else gets a module of its own.
void Waveform::declare_tile(std::size_t tile, const std::vector<Watch*>& watches,
                            std::map<std::string, std::vector<TracedSignal*>> traced) {
  vcd_.begin_scope(tiles_[tile].name);
  if (tiles_[tile].period_ps != 0) {
    vcd_.declare_own_clock(tiles_[tile].period_ps);
  } else {
    vcd_.declare_clock();
  }
  for (Watch* const watch : watches) {
    declare_module(tile, watch->name, watch, traced[watch->name]);
    traced.erase(watch->name);
  }
  for (const auto& [name, signals] : traced) {
    declare_module(tile, name, nullptr, signals);
  }
  vcd_.end_scope();
}

void Waveform::declare_module(std::size_t tile, const std::string& name, Watch* watch,
                              const std::vector<TracedSignal*>& traced) {
  WaveModule module{name, watch != nullptr ? watch->source.signals() : std::vector<Signal>{}};
  vcd_.begin_scope(module.name);
  std::string open_group;
  const auto enter_group = [&](const std::string& group) {
    if (group != open_group && !open_group.empty()) {
      vcd_.end_scope();
    }
    if (group != open_group && !group.empty()) {
      vcd_.begin_scope(group);
    }
    open_group = group;
  };
  for (std::size_t index = 0; watch != nullptr && index < module.signals.size(); ++index) {
    const Signal& signal = module.signals[index];
    enter_group(signal.group);
    watch->variables.push_back({vcd_.declare(signal.name, signal.bits), signal.bits});
    watch->values.resize(watch->values.size() + words_for(signal.bits));
  }
  for (TracedSignal* const signal : traced) {
    enter_group(module.signals.emplace_back(signal->signal()).group);
    traced_changes_.declare(*signal);
  }
  enter_group("");
  vcd_.end_scope();
  tiles_[tile].modules.push_back(std::move(module));
}

void Waveform::finish(Cycle end) {
  traced_changes_.write_changes(end);
  vcd_.close(std::min(end, window_.to));
  constexpr std::uint64_t kLeadCycles = 2;
  const auto [no_error, cycle, tile] =
      first_sight_.value_or(std::tuple(true, std::min(window_.from, end), std::size_t{0}));
  const Cycle start = cycle - std::min(kLeadCycles, cycle - std::min(window_.from, cycle));
  const std::uint64_t period_ps = picoseconds(clock().period());

  write_gtkw(folder_, tiles_, {raw(start) * period_ps, period_ps, tile, !no_error});
}

}  // namespace nocvp
