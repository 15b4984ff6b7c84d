#pragma once

#include <ns3/mobility-model.h>
#include <ns3/node-container.h>
#include <ns3/propagation-delay-model.h>
#include <ns3/simulator.h>
#include <ns3/wifi-net-device.h>
#include <ns3/wifi-tx-vector.h>

#include <map>
#include <nlohmann/json.hpp>
#include <set>

#include "platform/tools/cosim/air_protocol.h"

namespace nocvp {

// The 802.11 network of a scenario in ns-3, with the generators of its local nodes.
class RadioNetwork {
 public:
  explicit RadioNetwork(const nlohmann::json& scenario);

  void send(AirFrame frame) {
    waiting_.emplace(std::pair(frame.nanoseconds, frame.node), std::move(frame));
  }
  // Simulates up to and including `end`, in ns, but stops at the first time at which frames reach a
  // chip. Returns those frames.
  std::vector<AirFrame> run(std::uint64_t end);
  [[nodiscard]] static std::uint64_t now() { return ns3::Simulator::Now().GetNanoSeconds(); }
  // Returns the earliest time, in ns, at which a chip can get a frame, whatever the chips send from
  // now on.
  std::uint64_t next_frame();
  // Closes the capture files, and returns each node's figures.
  nlohmann::json finish();

 private:
  struct Radio {
    ns3::Ptr<ns3::WifiNetDevice> device;
    ns3::Ptr<ns3::MobilityModel> place;
    bool is_chip = false;
    std::uint64_t sent = 0;
    std::uint64_t refused = 0;
    std::uint64_t aired = 0;
    std::uint64_t own_broadcasts = 0;
    std::uint64_t addressed = 0;  // frames on the air that were addressed to this node alone
    std::uint64_t received = 0;
    std::uint64_t latency_sum = 0;
    std::uint64_t latency_max = 0;
  };

  struct Sent {
    std::uint64_t nanoseconds;
    ns3::Mac48Address destination;
    bool is_aired = false;
  };

  void add_radios(const nlohmann::json& scenario);
  void add_mobility(const nlohmann::json& scenario);
  void generate(unsigned node, std::uint64_t number, double first_ns);
  void transmit(unsigned node, const std::vector<std::uint8_t>& frame);
  void note_transmission(unsigned node, const ns3::Packet& packet, const ns3::WifiTxVector& vector);
  void count_aired(unsigned node, ns3::Mac48Address destination);
  void receive(unsigned node, const ns3::Packet& packet, std::uint16_t type,
               const ns3::Address& from);
  void run_events(std::uint64_t end);

  ns3::NodeContainer nodes_;
  std::vector<Radio> radios_;
  std::vector<unsigned> chips_;
  ns3::Ptr<ns3::PropagationDelayModel> delays_;
  std::uint64_t shortest_airtime_ = 0;
  double period_ns_;
  // frames that the generators send in turn; empty for numbered frames
  std::vector<std::vector<std::uint8_t>> generated_;
  unsigned frame_bytes_;
  std::multimap<std::pair<std::uint64_t, unsigned>, AirFrame> waiting_;
  std::map<std::uint64_t, Sent> sent_;  // by the packet's uid
  std::set<std::uint64_t> arrivals_;    // when frames on the air end at chips
  std::vector<AirFrame> delivered_;
  std::uint64_t broadcasts_ = 0;
};

}  // namespace nocvp
