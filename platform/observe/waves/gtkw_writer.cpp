#include "platform/observe/waves/gtkw_writer.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "platform/io/plain_text.h"

namespace nocvp {
namespace {

// GTKWave is slow to open a longer list of tiles. The other tiles are in its tree of signals.
constexpr std::size_t kMostListedTiles = 64;

// The flags of a trace in a save file.
constexpr const char* kHexadecimal = "@22\n";
constexpr const char* kDecimal = "@24\n";
constexpr const char* kBinary = "@28\n";
constexpr const char* kTranslated = "@2024\n";

class SaveFile {
 public:
  explicit SaveFile(const OutputFolder& folder)
      : folder_(folder),
        path_(on_one_line(std::filesystem::absolute(folder.path()).lexically_normal().string())),
        file_(folder.create("waves.gtkw")) {}

  void write(const std::vector<WaveTile>& tiles, const WaveView& view) {
    // GTKWave finds the other files relative to [savefile], so the folder can be moved. For the
    // same reason a path with a control character can be written without it.
    file_ << fmt::format("[dumpfile] \"{}\"\n[savefile] \"{}\"\n", (path_ / "waves.vcd").string(),
                         (path_ / "waves.gtkw").string());
    // This zoom makes a cycle wide enough for the name of a state.
    const double zoom = -std::log2(static_cast<double>(view.period_ps) * 2.4);
    file_ << fmt::format("[timestart] {}\n[size] 1600 1000\n[pos] 0 0\n*{:.4f} -1\n", view.start_ps,
                         zoom)
          << "[treeopen] chip.\n[sst_width] 180\n[signals_width] 200\n[sst_expanded] 1\n"
          << kBinary << "chip.clk\n"
          << kDecimal << "chip.cycle[63:0]\n";
    // The signals that belong to no tile, such as the routing's, come last in the VCD and first
    // here.
    const bool has_network = tiles.back().name == "network";
    if (has_network) {
      write_tile(tiles.back(), true, false);
    }
    write_tile(tiles[view.tile], true, view.shows_links);
    std::array<std::size_t, 2> listed{};  // the counts of nodes' tiles and of switches
    for (std::size_t index = 0; index < tiles.size() - (has_network ? 1 : 0); ++index) {
      if (listed[tiles[index].is_switch ? 1 : 0]++ < kMostListedTiles && index != view.tile) {
        write_tile(tiles[index], false, view.shows_links);
      }
    }
    file_.close();
  }

 private:
  void begin_group(const std::string& name, bool open) {
    file_ << (open ? "@800200\n-" : "@c00200\n-") << name << '\n';
  }

  void end_group(const std::string& name, bool open) {
    file_ << (open ? "@1000200\n-" : "@1401200\n-") << name << '\n';
  }

  void write_tile(const WaveTile& tile, bool open, bool shows_links) {
    begin_group(tile.name, open);
    if (tile.period_ps != 0) {
      file_ << kBinary << "chip." << wave_name(tile.name) << ".clk\n";
    }
    for (const WaveModule& module : tile.modules) {
      for (auto signal = module.signals.begin(); signal != module.signals.end();) {
        const std::string group = signal->group;
        const std::string scope =
            wave_name(module.name) + (group.empty() ? "" : "." + wave_name(group));
        const bool is_link = module.name.rfind("link_", 0) == 0;
        const bool group_open = is_link == shows_links && (group.empty() || group == "local");
        begin_group(scope, group_open);
        for (; signal != module.signals.end() && signal->group == group; ++signal) {
          write_signal(fmt::format("chip.{}.{}.", tile.name, scope), *signal);
        }
        end_group(scope, group_open);
      }
    }
    end_group(tile.name, open);
  }

  void write_signal(const std::string& prefix, const Signal& signal) {
    if (signal.states != nullptr) {
      file_ << kTranslated << filter_line(*signal.states);
    } else if (signal.bits == 1) {
      file_ << kBinary;
    } else {
      file_ << (signal.is_count ? kDecimal : kHexadecimal);
    }
    file_ << prefix << wave_name(signal.name)
          << (signal.bits == 1 ? "" : fmt::format("[{}:0]", signal.bits - 1)) << '\n';
  }

  const std::string& filter_line(const StateNames& states) {
    std::string& line = filter_lines_[states.kind];
    if (line.empty()) {
      std::string name = fmt::format("waves-{}.txt", wave_name(states.kind));
      std::replace(name.begin(), name.end(), '/', '_');
      OutputFile filter = folder_.create(name);
      for (std::uint64_t value = 0; value < states.words.size(); ++value) {
        filter << value << ' ' << on_one_line(states.words[value], ' ') << '\n';
      }
      filter.close();
      line = fmt::format("^{} {}\n", filter_lines_.size(), (path_ / name).string());
    }
    return line;
  }

  const OutputFolder& folder_;
  std::filesystem::path path_;
  OutputFile file_;
  std::map<std::string, std::string> filter_lines_;
};

}  // namespace

void write_gtkw(const OutputFolder& folder, const std::vector<WaveTile>& tiles,
                const WaveView& view) {
  SaveFile(folder).write(tiles, view);
}

}  // namespace nocvp
