#include "platform/plan/keys/keys.h"

namespace nocvp {
namespace {

Value position_list(std::vector<std::array<double, 2>>& field) {
  const auto read = [&field](const Setting& list) {
    constexpr const char* kRemedy = "give a list of [x, y] in metres";
    if (list.kind != Setting::Kind::kList) {
      throw BadValue(list, kRemedy);
    }
    field.clear();
    for (const Setting::Pointer& place : list.items) {
      if (place->items.size() != 2) {
        throw BadValue(*place, kRemedy);
      }
      field.push_back({values::read_real(*place->items[0], -1e6, 1e6),
                       values::read_real(*place->items[1], -1e6, 1e6)});
    }
  };
  return {"list", "such as [[0, 0], [20, 5]]", read, [&field] { return Json(field); }};
}

}  // namespace

std::vector<Key> cosim_keys(CosimConfig& cosim) {
  using namespace values;
  constexpr unsigned kMostNodes = 4096;
  constexpr std::uint64_t kMostNanoseconds = 1'000'000'000'000;
  return {
      {"cosim.nodes", whole(cosim.nodes, 0, kMostNodes), "nodes",
       "Number of nodes in the wireless network of a co-simulation; with 0 the file describes no "
       "co-simulation"},
      {"cosim.duration_ms", real(cosim.duration_ms, 1e-3, 1e9), "ms",
       "Time that a co-simulation simulates"},
      {"cosim.layout", choice(cosim.layout, {"grid", "circle", "listed"}), "",
       "Positions of the wireless nodes: a grid, a circle with node 0 at its centre, or those of "
       "cosim.positions"},
      {"cosim.spacing_m", real(cosim.spacing_m, 0, 1e6), "m",
       "Distance between neighbours in the grid of wireless nodes, or the diameter of their "
       "circle"},
      {"cosim.positions", position_list(cosim.positions), "m",
       "Position of each wireless node, for the layout listed"},
      {"cosim.mobility", choice(cosim.mobility, {"none", "random_walk", "outwards"}), "",
       "Movement of the wireless nodes: a walk that turns at random every 0.1 s, or a straight "
       "line away from node 0"},
      {"cosim.speed_mps", real(cosim.speed_mps, 0, 1e5), "m/s",
       "Speed at which the wireless nodes move under cosim.mobility"},
      {"cosim.standard", choice(cosim.standard, {"802.11a", "802.11b", "802.11g"}), "",
       "Wi-Fi standard of the ad hoc network, which has no access point"},
      {"cosim.rate_mbps", real(cosim.rate_mbps, 1, 54), "Mbit/s",
       "Bit rate of all data frames on the air, which must be one that the standard has"},
      {"cosim.loss", real(cosim.loss, 0, 1), "",
       "Chance that a wireless receiver loses a frame, on top of the losses to distance and "
       "collisions"},
      {"cosim.path_loss_exponent", real(cosim.path_loss_exponent, 0, 10), "",
       "Exponent of the log-distance model by which a radio signal weakens"},
      {"cosim.chips", nodes_or_null(cosim.chips), "",
       "Wireless nodes that are the chip which this file's other keys describe"},
      {"cosim.chip_files", node_paths(cosim.chip_files), "",
       "Wireless nodes that are chips with a configuration file of their own"},
      {"cosim.senders", nodes_or_null(cosim.senders), "",
       "Wireless nodes that are no chip and broadcast frames"},
      {"cosim.frame_rate", real(cosim.frame_rate, 1e-3, 1e6), "frames/s",
       "Rate at which each of cosim.senders broadcasts frames"},
      {"cosim.frame_bytes", whole(cosim.frame_bytes, 14, 65535), "bytes",
       "Length of the frames of cosim.senders, with their Ethernet header; with vni.mpeg they send "
       "that picture instead"},
      {"cosim.start_ms", real(cosim.start_ms, 0, 1e9), "ms",
       "Time from which each of cosim.senders begins, at a random moment within one period"},
      {"cosim.pcap_nodes", nodes_or_null(cosim.pcap_nodes), "",
       "Wireless nodes whose radios record their frames in air-N.pcap"},
      {"cosim.sync", choice(cosim.sync, {"symmetric", "asymmetric"}), "",
       "Scheme by which the chips and the network simulator keep in step"},
      {"cosim.lookahead_ns", whole(cosim.lookahead_ns, 0, kMostNanoseconds), "ns",
       "Longest step of symmetric synchronisation; 0, or more than is safe, means the shortest "
       "time that a frame is on the air"},
      {"cosim.grant_ns", whole(cosim.grant_ns, 1, kMostNanoseconds), "ns",
       "Longest step of asymmetric synchronisation, which is also the most that it delays a frame"},
      {"cosim.processes", whole(cosim.processes, 0, kMostNodes), "",
       "Host processes that simulate the chips; 0 means as few as cosim.chips_per_process allows"},
      {"cosim.chips_per_process", whole(cosim.chips_per_process, 0, kMostNodes), "",
       "Most chips that one host process simulates; 0 means any number"},
      {"cosim.hostfile", path_or_null(cosim.hostfile), "",
       "Host file for mpirun, which spreads the processes of a co-simulation over machines"},
      {"cosim.network_program", path_or_null(cosim.network_program), "",
       "Program that simulates the wireless network in place of ns-3"},
  };
}

}  // namespace nocvp
