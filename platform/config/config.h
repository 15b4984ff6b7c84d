#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "hw/levels/packet_parameters.h"
#include "hw/ni/ni_parameters.h"
#include "hw/noc/flit.h"
#include "hw/noc/grid.h"
#include "hw/pe/pe_parameters.h"
#include "hw/router/router_parameters.h"
#include "hw/routing/routing.h"
#include "hw/vni/vni_parameters.h"
#include "platform/config/application_entry.h"
#include "platform/config/cosim_config.h"
#include "platform/config/energy_table.h"
#include "platform/config/fault_entry.h"
#include "platform/config/node_set.h"
#include "platform/config/sweep_config.h"
#include "platform/config/verify_config.h"
#include "platform/config/workload_config.h"

namespace nocvp {

struct Size : Grid {
  bool is_count = false;  // true if the size was given as a single number, which is the width
  // With more than three dimensions, these are the sides from the third on, and `depth` is their
  // product.
  std::vector<unsigned> higher_sides{};

  // Returns the sides as they were given.
  [[nodiscard]] std::vector<unsigned> all_sides() const {
    std::vector<unsigned> all{width, height};
    all.resize(is_count ? 1 : 2);
    all.insert(all.end(), higher_sides.begin(), higher_sides.end());
    all.insert(all.end(), higher_sides.empty() && depth != 1 ? 1 : 0, depth);
    return all;
  }

  [[nodiscard]] std::string text() const { return fmt::format("{}", fmt::join(all_sides(), "x")); }
};

struct NetworkConfig : RouterParameters {
  std::string level = "flit";
  NodeSet hardware_nodes = NodeSet::all();
  std::string rtl = "hermes";
  std::string topology = "mesh";
  Size size;
  unsigned tree_arity = 2;
  std::filesystem::path graph;
  std::string router = "vc";
  std::string routing = "auto";
  std::vector<ForNodes<std::string>> router_routing;
  std::vector<Turn> forbidden_turns;
  std::filesystem::path routes;
  Size concentration{{1, 1, 1}, true};
  unsigned planes = 1;
  std::vector<ForNodes<std::map<std::string, unsigned>>> router_delays;

  [[nodiscard]] bool moves_whole_packets() const {
    return level == "interface" || level == "capacity";
  }
};

enum class Gaps : std::uint8_t { kBernoulli, kExponential };
enum class Replay : std::uint8_t { kTime, kDependencies };
enum class Lengths : std::uint8_t { kFixed, kExponential };

struct TrafficConfig {
  // unset means on, unless there is firmware and no traffic key was given
  std::optional<bool> enabled;
  std::string pattern = "uniform";
  double rate = 0.1;
  std::vector<ForNodes<double>> node_rates;
  Gaps gaps = Gaps::kBernoulli;
  unsigned packet_flits = 4;
  Lengths lengths = Lengths::kFixed;
  Replay replay = Replay::kTime;
  bool include_self = false;
  NodeSet hotspot_nodes = NodeSet::parse("0").value();
  double hotspot_fraction = 0.2;
  unsigned local_hops = 1;
  double local_fraction = 0.8;
  std::filesystem::path trace;
  std::filesystem::path table;
  unsigned most_packet_flits = 0;
  unsigned outstanding = 0;
  std::map<unsigned, double> packet_mix;  // the weight of each length
  double burst_cycles = 0;
  double idle_cycles = 0;
  std::uint64_t batch_packets = 0;
  std::uint64_t batches = 1;

  [[nodiscard]] double mean_packet_flits() const {
    double flits = 0;
    double weights = 0;
    for (const auto& [length, weight] : packet_mix) {
      flits += length * weight;
      weights += weight;
    }
    return weights > 0 ? flits / weights
                       : (packet_flits + std::max(packet_flits, most_packet_flits)) / 2.0;
  }
  // Returns the share of the time in which a node is in a burst.
  [[nodiscard]] double burst_share() const {
    return burst_cycles == 0 ? 1 : burst_cycles / (burst_cycles + idle_cycles);
  }
  // These return the shortest and the longest length that is named.
  [[nodiscard]] unsigned shortest_packet_flits() const {
    return packet_mix.empty() ? packet_flits : packet_mix.begin()->first;
  }
  [[nodiscard]] unsigned longest_packet_flits() const {
    return packet_mix.empty() ? std::max(packet_flits, most_packet_flits)
                              : packet_mix.rbegin()->first;
  }
};

// An entry of the key `classes`.
struct ClassEntry {
  // A key of the section `traffic` that this class has for itself.
  struct TrafficKey {
    std::string name;   // without the section
    std::string value;  // as YAML
    std::string where;
  };

  std::string name;
  std::optional<std::array<unsigned, 2>> vcs;  // the first and the last; nothing for all
  std::optional<unsigned> plane;
  unsigned priority = 0;
  std::string reply;
  unsigned service_cycles = 0;
  std::string queue;  // empty for a queue of its own
  std::optional<unsigned> queue_packets;
  std::optional<double> share;  // its load as a multiple of traffic.rate
  std::vector<TrafficKey> traffic;
  std::string where;
};

// An entry of the key `tiles`.
struct TileEntry {
  struct Field {
    std::string name;   // such as "dcache.kib"
    std::string value;  // as YAML
    std::string where;
  };

  NodeSet nodes;
  std::string suffix;  // the field that the entry's own key names, as in `3.clock_mhz`, or empty
  std::vector<Field> fields;
  std::string where;
};

struct KernelConfig {
  unsigned master = 0;
  NodeSet slaves = NodeSet::all();
  unsigned pages = 3;
  unsigned page_kib = 32;
  unsigned slice_cycles = 16318;
  std::vector<NamedNumber> parameters;
};

struct VniConfig : VniParameters {
  std::optional<NodeSet> nodes;
  NodeSet input_nodes = NodeSet::all();
  std::filesystem::path pcap;
  std::filesystem::path mpeg;
  double rate = 1000;
  std::optional<std::uint64_t> frames;
  std::uint64_t start_cycle = 0;
  unsigned frame_bytes = 64;
  unsigned blocks_per_frame = 4;
};

// As a source of console input, this stands for standard input.
inline constexpr const char* kStandardInput = "-";

// What the host gives to the PEs.
struct HostConfig {
  std::vector<std::string> arguments;
  std::filesystem::path folder;
  std::filesystem::path console_input;
};

struct RunConfig {
  std::uint64_t warmup_cycles = 1000;
  std::uint64_t cycles = 10000;
  std::uint64_t drain_cycles = 50000;
  std::uint64_t max_cycles = 1'000'000'000;
  unsigned threads = 1;
  bool shuffle_steps = false;
  std::vector<std::uint64_t> choices;
};

struct WavesConfig {
  NodeSet nodes = NodeSet::all();
  std::uint64_t from_cycle = 0;
  std::optional<std::uint64_t> to_cycle;
};

// The value of every key. The initial values are the defaults.
struct Config {
  std::uint64_t seed = 1;
  double clock_mhz = 100;
  NetworkConfig network;
  CapacityParameters capacity;
  LinkParameters links;
  std::vector<FaultEntry> faults;
  NiParameters ni;
  TrafficConfig traffic;
  WorkloadConfig workload;
  PeParameters pe{kAutomaticIsa};
  std::vector<ForNodes<std::string>> node_isas;
  std::vector<ForNodes<std::filesystem::path>> firmware;
  std::vector<ForNodes<std::string>> devices;  // each value is a name in DeviceRegistry
  std::vector<ApplicationEntry> applications;
  KernelConfig kernel;
  VniConfig vni;
  RunConfig run;
  WavesConfig waves;
  EnergyTable energy;
  SweepConfig sweep;
  VerifyConfig verify;
  CosimConfig cosim;

  std::vector<NodeId> own_nodes;  // nodes that hold modules of the user's program; no key sets this

  std::filesystem::path file;  // the file that the configuration was read from, if any
  bool file_is_empty = false;
  std::vector<std::string> import_notes;  // what was lost in importing another simulator's file
  std::map<std::string, std::string> origins;  // the file and line, or the flag, that gave each key
  std::vector<ClassEntry> classes;
  std::vector<TileEntry> tiles;
  HostConfig host;

  // Gives the values of the keys that a component has declared in a struct of its own.
  template <class Parameters>
  [[nodiscard]] const Parameters& own() const {
    return network.own<Parameters>();
  }
  template <class Parameters>
  Parameters& own() {
    return network.components.edit<Parameters>();
  }

  // Returns the start of a message about a key: "file:line: key", or just the key if it was not
  // given.
  [[nodiscard]] std::string where(const std::string& key) const {
    const auto origin = origins.find(key);
    return origin == origins.end() ? key : origin->second + ": " + key;
  }
};

}  // namespace nocvp
