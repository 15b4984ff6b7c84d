#include "platform/tools/ns3/radio_network.h"

#include <ns3/boolean.h>
#include <ns3/config.h>
#include <ns3/constant-position-mobility-model.h>
#include <ns3/constant-velocity-mobility-model.h>
#include <ns3/double.h>
#include <ns3/error-model.h>
#include <ns3/frame-exchange-manager.h>
#include <ns3/map-scheduler.h>
#include <ns3/pointer.h>
#include <ns3/propagation-loss-model.h>
#include <ns3/random-walk-2d-mobility-model.h>
#include <ns3/rng-seed-manager.h>
#include <ns3/string.h>
#include <ns3/wifi-mac.h>
#include <ns3/wifi-phy.h>
#include <ns3/yans-wifi-channel.h>
#include <ns3/yans-wifi-helper.h>

#include <cmath>

namespace nocvp {
namespace {

using ns3::CreateObject;
using ns3::NanoSeconds;
using ns3::Ptr;
using ns3::Simulator;

constexpr unsigned kHeaderBytes = 14;

// A scheduler that nocvp can look into, since ns-3 has no other way to tell whether it has done all
// events of one time.
class WatchedScheduler final : public ns3::MapScheduler {
 public:
  static ns3::TypeId GetTypeId() {  // NOLINT(readability-identifier-naming): ns-3 calls it
    static const ns3::TypeId id = ns3::TypeId("nocvp::WatchedScheduler")
                                      .SetParent<ns3::MapScheduler>()
                                      .AddConstructor<WatchedScheduler>();
    return id;
  }
  WatchedScheduler() { instance = this; }

  static bool has_event_by(std::uint64_t nanoseconds) {
    return !instance->IsEmpty() && instance->PeekNext().key.m_ts <= nanoseconds;
  }

  static inline WatchedScheduler* instance = nullptr;
};

// Node n has the MAC address 02:00:00:00 followed by n in two bytes.
ns3::Mac48Address address_of(unsigned node) {
  const std::array<std::uint8_t, 6> bytes{
      2, 0, 0, 0, static_cast<std::uint8_t>(node >> 8), static_cast<std::uint8_t>(node)};
  ns3::Mac48Address address;
  address.CopyFrom(bytes.data());
  return address;
}

std::string mode_of(const std::string& standard, double mbps) {
  const std::map<std::string, std::string> kinds{
      {"802.11a", "Ofdm"}, {"802.11b", "Dsss"}, {"802.11g", "ErpOfdm"}};
  return kinds.at(standard) + "Rate" + (mbps == 5.5 ? "5_5" : std::to_string(std::lround(mbps))) +
         "Mbps";
}

}  // namespace

RadioNetwork::RadioNetwork(const nlohmann::json& scenario)
    : chips_(scenario.at("chips").get<std::vector<unsigned>>()),
      period_ns_(1e9 / scenario.at("frame_rate").get<double>()),
      frame_bytes_(scenario.at("frame_bytes")) {
  ns3::ObjectFactory scheduler;
  scheduler.SetTypeId(WatchedScheduler::GetTypeId());
  Simulator::SetScheduler(scheduler);
  ns3::RngSeedManager::SetRun(scenario.at("seed"));
  nodes_.Create(scenario.at("nodes"));
  radios_.resize(nodes_.GetN());
  add_mobility(scenario);
  add_radios(scenario);
  for (const unsigned node : chips_) {
    radios_[node].is_chip = true;
  }
  for (const std::string frame : scenario.at("frames")) {
    generated_.push_back(bytes_of_hex(frame));
  }
  for (const unsigned node : scenario.at("senders")) {
    const auto phase = CreateObject<ns3::UniformRandomVariable>();
    phase->SetStream(node);
    const double first =
        1e6 * scenario.at("start_ms").get<double>() + phase->GetValue(0, period_ns_);
    Simulator::ScheduleWithContext(node, NanoSeconds(std::llround(first)), &RadioNetwork::generate,
                                   this, node, 0, first);
  }
}

void RadioNetwork::add_mobility(const nlohmann::json& scenario) {
  const auto position_of = [&](unsigned node) {
    return ns3::Vector(scenario.at("positions").at(node).at(0),
                       scenario.at("positions").at(node).at(1), 0);
  };
  const double speed = scenario.at("speed_mps");
  for (unsigned node = 0; node < radios_.size(); ++node) {
    Ptr<ns3::MobilityModel>& place = radios_[node].place;
    if (scenario.at("mobility") == "random_walk") {
      place = ns3::CreateObjectWithAttributes<ns3::RandomWalk2dMobilityModel>(
          "Bounds", ns3::RectangleValue({-1e12, 1e12, -1e12, 1e12}), "Mode",
          ns3::StringValue("Time"), "Time", ns3::TimeValue(ns3::Seconds(0.1)), "Speed",
          ns3::PointerValue(ns3::CreateObjectWithAttributes<ns3::ConstantRandomVariable>(
              "Constant", ns3::DoubleValue(speed))));
      place->SetPosition(position_of(node));
    } else {
      const auto straight = CreateObject<ns3::ConstantVelocityMobilityModel>();
      const ns3::Vector away = position_of(node) - position_of(0);
      const double scale = scenario.at("mobility") == "outwards" && away.GetLength() > 0
                               ? speed / away.GetLength()
                               : 0;
      straight->SetPosition(position_of(node));
      straight->SetVelocity({scale * away.x, scale * away.y, 0});
      place = straight;
    }
    nodes_.Get(node)->AggregateObject(place);
  }
}

void RadioNetwork::add_radios(const nlohmann::json& scenario) {
  const std::string standard = scenario.at("standard");
  const std::string mode = mode_of(standard, scenario.at("rate_mbps"));
  const auto loss = CreateObject<ns3::LogDistancePropagationLossModel>();
  loss->SetPathLossExponent(scenario.at("path_loss_exponent"));
  loss->SetReference(1,
                     // free-space dB, at 5.15 and 2.4 GHz
                     standard == "802.11a" ? 46.6777 : 40.046);
  delays_ = CreateObject<ns3::ConstantSpeedPropagationDelayModel>();
  const auto channel = CreateObject<ns3::YansWifiChannel>();
  channel->SetPropagationLossModel(loss);
  channel->SetPropagationDelayModel(delays_);
  ns3::YansWifiPhyHelper phy;
  phy.SetChannel(channel);
  phy.SetPcapDataLinkType(ns3::WifiPhyHelper::DLT_IEEE802_11_RADIO);
  ns3::WifiHelper wifi;
  wifi.SetStandard(std::map<std::string, ns3::WifiStandard>{{"802.11a", ns3::WIFI_STANDARD_80211a},
                                                            {"802.11b", ns3::WIFI_STANDARD_80211b},
                                                            {"802.11g", ns3::WIFI_STANDARD_80211g}}
                       .at(standard));
  wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager", "DataMode", ns3::StringValue(mode),
                               "NonUnicastMode", ns3::StringValue(mode), "ControlMode",
                               ns3::StringValue(mode));
  ns3::WifiMacHelper mac;
  mac.SetType("ns3::AdhocWifiMac");
  const ns3::NetDeviceContainer devices = wifi.Install(phy, mac, nodes_);
  for (unsigned node = 0; node < radios_.size(); ++node) {
    const Ptr<ns3::WifiNetDevice> device = radios_[node].device =
        ns3::DynamicCast<ns3::WifiNetDevice>(devices.Get(node));
    device->SetAddress(address_of(node));
    // The frame exchange manager picks the frames to receive and to acknowledge by its own copy of
    // the address.
    device->GetMac()->GetFrameExchangeManager()->SetAddress(address_of(node));
    device->SetReceiveCallback(ns3::NetDevice::ReceiveCallback(
        [this, node](const Ptr<ns3::NetDevice>&, const Ptr<const ns3::Packet>& packet,
                     std::uint16_t type, const ns3::Address& from) {
          receive(node, *packet, type, from);
          return true;
        }));
    device->GetPhy()->TraceConnectWithoutContext(
        "MonitorSnifferTx",
        ns3::Callback<void, Ptr<const ns3::Packet>, std::uint16_t, ns3::WifiTxVector, ns3::MpduInfo,
                      std::uint16_t>(
            [this, node](const Ptr<const ns3::Packet>& packet, std::uint16_t,
                         const ns3::WifiTxVector& vector, ns3::MpduInfo,
                         std::uint16_t) { note_transmission(node, *packet, vector); }));
    if (scenario.at("loss") > 0) {
      const auto errors = CreateObject<ns3::RateErrorModel>();
      errors->SetUnit(ns3::RateErrorModel::ERROR_UNIT_PACKET);
      errors->SetRate(scenario.at("loss"));
      device->GetPhy()->SetPostReceptionErrorModel(errors);
    }
  }
  ns3::Config::SetDefault("ns3::PcapFileWrapper::NanosecMode", ns3::BooleanValue(true));
  for (const unsigned node : scenario.at("pcap_nodes")) {
    phy.EnablePcap(
        scenario.at("folder").get<std::string>() + "/air-" + std::to_string(node) + ".pcap",
        devices.Get(node), true, true);
  }
  // No frame is shorter than the preamble and header of the physical layer, here in ns.
  shortest_airtime_ = standard == "802.11b" ? 192'000 : 20'000;
}

void RadioNetwork::generate(unsigned node, std::uint64_t number, double first_ns) {
  std::vector<std::uint8_t> frame{0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0, 0, 0, 0, 0, 0, 0x88, 0xb7};
  for (const unsigned shift : {24, 16, 8, 0}) {
    frame.push_back(number >> shift);
  }
  frame.resize(frame_bytes_);
  transmit(node, generated_.empty() ? frame : generated_[number % generated_.size()]);
  const auto next = static_cast<std::uint64_t>(
      std::llround(first_ns + static_cast<double>(number + 1) * period_ns_));
  Simulator::Schedule(NanoSeconds(next - now()), &RadioNetwork::generate, this, node, number + 1,
                      first_ns);
}

void RadioNetwork::transmit(unsigned node, const std::vector<std::uint8_t>& frame) {
  Radio& radio = radios_.at(node);
  ++radio.sent;
  if (frame.size() < kHeaderBytes || frame.size() - kHeaderBytes > radio.device->GetMtu()) {
    ++radio.refused;
    return;
  }
  // The MAC gives a frame up after half a second, so records older than this can be forgotten.
  constexpr std::uint64_t kLongestWaitNs = 2'000'000'000;
  while (!sent_.empty() && sent_.begin()->second.nanoseconds + kLongestWaitNs < now()) {
    sent_.erase(sent_.begin());
  }
  const auto packet =
      ns3::Create<ns3::Packet>(frame.data() + kHeaderBytes, frame.size() - kHeaderBytes);
  ns3::Mac48Address destination;
  destination.CopyFrom(frame.data());
  sent_.emplace(packet->GetUid(), Sent{now(), destination});
  radio.device->Send(packet, destination, frame[12] << 8 | frame[13]);
}

void RadioNetwork::note_transmission(unsigned node, const ns3::Packet& packet,
                                     const ns3::WifiTxVector& vector) {
  const auto sent = sent_.find(packet.GetUid());
  if (sent == sent_.end()) {
    return;  // an acknowledgement
  }
  const ns3::Time airtime = ns3::WifiPhy::CalculateTxDuration(
      packet.GetSize(), vector, radios_[node].device->GetPhy()->GetPhyBand());
  for (const unsigned chip : chips_) {
    if (chip != node) {
      arrivals_.insert(
          now() +
          (airtime + delays_->GetDelay(radios_[node].place, radios_[chip].place)).GetNanoSeconds());
    }
  }
  if (!std::exchange(sent->second.is_aired, true)) {
    Simulator::Schedule(airtime, &RadioNetwork::count_aired, this, node, sent->second.destination);
  }
}

void RadioNetwork::count_aired(unsigned node, ns3::Mac48Address destination) {
  ++radios_[node].aired;
  std::array<std::uint8_t, 6> bytes{};
  destination.CopyTo(bytes.data());
  const unsigned target = bytes[4] << 8 | bytes[5];
  if (destination.IsGroup()) {
    ++broadcasts_;
    ++radios_[node].own_broadcasts;
  } else if (target < radios_.size() && target != node && destination == address_of(target)) {
    ++radios_[target].addressed;
  }
}

void RadioNetwork::receive(unsigned node, const ns3::Packet& packet, std::uint16_t type,
                           const ns3::Address& from) {
  Radio& radio = radios_[node];
  const Sent& sent = sent_.at(packet.GetUid());
  ++radio.received;
  radio.latency_sum += now() - sent.nanoseconds;
  radio.latency_max = std::max(radio.latency_max, now() - sent.nanoseconds);
  if (radio.is_chip) {
    std::vector<std::uint8_t> frame(kHeaderBytes + packet.GetSize());
    sent.destination.CopyTo(frame.data());
    ns3::Mac48Address::ConvertFrom(from).CopyTo(&frame[6]);
    frame[12] = type >> 8;
    frame[13] = type;
    packet.CopyData(frame.data() + kHeaderBytes, packet.GetSize());
    delivered_.push_back({now(), node, std::move(frame)});
    Simulator::Stop();
  }
}

// A chip's frame enters after all of ns-3's own events of that time. So their order does not depend
// on where the steps end.
std::vector<AirFrame> RadioNetwork::run(std::uint64_t end) {
  while (delivered_.empty() &&
         (now() < end || (!waiting_.empty() && waiting_.begin()->second.nanoseconds <= end))) {
    run_events(waiting_.empty() ? end : std::min(end, waiting_.begin()->second.nanoseconds));
    while (!waiting_.empty() && waiting_.begin()->second.nanoseconds <= now()) {
      const AirFrame frame = std::move(waiting_.extract(waiting_.begin()).mapped());
      Simulator::ScheduleWithContext(frame.node, NanoSeconds(0), &RadioNetwork::transmit, this,
                                     frame.node, frame.bytes);
    }
    run_events(now());
  }
  return std::exchange(delivered_, {});
}

void RadioNetwork::run_events(std::uint64_t end) {
  while (now() < end || WatchedScheduler::has_event_by(end)) {
    const ns3::EventId stop =
        Simulator::Schedule(NanoSeconds(end - now()), static_cast<void (*)()>(&Simulator::Stop));
    Simulator::Run();
    Simulator::Remove(stop);
    end = delivered_.empty() ? end : now();
  }
}

std::uint64_t RadioNetwork::next_frame() {
  arrivals_.erase(arrivals_.begin(), arrivals_.upper_bound(now()));
  const std::uint64_t of_a_new_one = now() + (chips_.empty() ? 100'000'000 : shortest_airtime_);
  return arrivals_.empty() ? of_a_new_one : std::min(of_a_new_one, *arrivals_.begin());
}

nlohmann::json RadioNetwork::finish() {
  nlohmann::json figures;
  for (const Radio& radio : radios_) {
    const std::uint64_t meant = broadcasts_ - radio.own_broadcasts + radio.addressed;
    nlohmann::json& node =
        figures.emplace_back(nlohmann::json{{"x", radio.place->GetPosition().x},
                                            {"y", radio.place->GetPosition().y},
                                            {"sent", radio.sent},
                                            {"refused_by_mac", radio.refused},
                                            {"unsent", radio.sent - radio.refused - radio.aired},
                                            {"received", radio.received},
                                            {"lost_on_channel", meant - radio.received}});
    if (radio.received != 0) {
      node["latency_mean_ns"] =
          static_cast<double>(radio.latency_sum) / static_cast<double>(radio.received);
      node["latency_max_ns"] = radio.latency_max;
    }
  }
  radios_.clear();
  nodes_ = {};
  Simulator::Destroy();
  return figures;
}

}  // namespace nocvp
