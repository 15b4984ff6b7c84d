#pragma once

#include <string>
#include <vector>

#include "hw/kernel/signals.h"
#include "platform/io/output_folder.h"

namespace nocvp {

// The signals of the waveform, as chip.TILE.MODULE.GROUP.NAME.
struct WaveModule {
  std::string name;
  std::vector<Signal> signals;
};

struct WaveTile {
  std::string name;
  std::vector<WaveModule> modules;
  bool is_switch = false;       // true for a router that is no part of a node
  std::uint64_t period_ps = 0;  // 0 unless the tile has a clock of its own
};

// Where GTKWave opens: at a time, with one tile unfolded.
struct WaveView {
  std::uint64_t start_ps = 0;
  std::uint64_t period_ps = 0;
  std::size_t tile = 0;
  // true to unfold the links, and not the PE, the interface and the local port
  bool shows_links = false;
};

// Writes waves.gtkw, and a waves-KIND.txt with the words for each kind of state.
void write_gtkw(const OutputFolder& folder, const std::vector<WaveTile>& tiles,
                const WaveView& view);

}  // namespace nocvp
