#pragma once

#include <deque>
#include <map>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "platform/chip/chip.h"
#include "platform/observe/logs/recorder.h"
#include "platform/observe/waves/gtkw_writer.h"
#include "platform/observe/waves/hop_signals.h"
#include "platform/observe/waves/traced_changes.h"
#include "platform/observe/waves/vcd_writer.h"

namespace nocvp {

// Writes waves.vcd and waves.gtkw. It samples only the modules that report a change.
class Waveform final : public Recorder, public Clocked, Listener<FlitEvent> {
 public:
  Waveform(Chip& chip, const OutputFolder& folder);

  bool step(Cycle now) override;
  void finish(Cycle end) override;

 private:
  struct Variable {
    std::string code;
    unsigned bits;
  };

  struct Watch final : Listener<Cycle> {
    Watch(Waveform& waveform, SignalSource& watched, std::string module_name);
    void on(const Cycle& now) override;

    Waveform& owner;
    SignalSource& source;
    std::string name;
    std::size_t tile;
    std::size_t index;
    std::vector<Variable> variables;
    std::vector<std::uint64_t> values;
    Cycle changed = kNever;
  };

  void watch_router(Chip& chip, NodeId router);
  void watch_switches(Chip& chip);
  void on(const FlitEvent& event) override;
  void declare_signals();
  void declare_tile(std::size_t tile, const std::vector<Watch*>& watches,
                    std::map<std::string, std::vector<TracedSignal*>> traced);
  // Declares the signals of one module. `watch` is null if it has only traced signals.
  void declare_module(std::size_t tile, const std::string& name, Watch* watch,
                      const std::vector<TracedSignal*>& traced);
  std::optional<std::size_t> tile_of(const SignalScope& scope);
  void sample(Watch& watch, Cycle now, bool write_all);

  const OutputFolder& folder_;
  const PacketTable& packets_;
  std::map<NodeId, HopSignals> hops_;
  const std::vector<NodeId>& nodes_;
  CycleRange window_;
  VcdWriter vcd_;
  TracedSignals& traced_;
  TracedChanges traced_changes_;
  std::vector<WaveTile> tiles_;
  // Where in tiles_ each node and each router is shown.
  std::map<NodeId, std::size_t> node_tiles_;
  std::map<NodeId, std::size_t> router_tiles_;
  std::deque<Watch> watches_;
  AlarmTree unannounced_;
  std::vector<std::size_t> changed_now_;
  std::vector<std::size_t> to_sample_;  // between steps, the watches that changed in the last cycle
  std::vector<std::uint64_t> fresh_values_;
  // The event at which GTKWave opens: whether it is a mere injection rather than an error, its
  // cycle and its tile. The least such tuple wins.
  std::optional<std::tuple<bool, Cycle, std::size_t>> first_sight_;
};

}  // namespace nocvp
