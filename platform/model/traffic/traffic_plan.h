#pragma once

#include <algorithm>
#include <memory>
#include <vector>

#include "hw/noc/message_class.h"
#include "platform/model/traffic/traffic_pattern.h"

namespace nocvp {

// The synthetic traffic of one message class.
struct ClassTraffic {
  [[nodiscard]] bool sends() const { return pattern != nullptr; }
  [[nodiscard]] bool sends_batches() const { return sends() && config->traffic.batch_packets != 0; }

  std::shared_ptr<const Config> config;  // with the class's own keys in its section `traffic`
  const TrafficPattern* pattern =
      nullptr;  // null if the class creates no packets of its own accord
  std::shared_ptr<const TrafficPattern> own_pattern{};  // owns `pattern`, unless RunPlan does
  std::vector<double> rates{};                          // each node's flits per cycle
  bool follows_traffic_rate = false;
};

// The synthetic traffic of all classes. A chip that names no class has one entry.
struct TrafficPlan {
  template <class Test>
  [[nodiscard]] bool any(Test test) const {
    return std::any_of(by_class.begin(), by_class.end(), test);
  }
  [[nodiscard]] bool is_synthetic() const { return any(std::mem_fn(&ClassTraffic::sends)); }
  [[nodiscard]] bool has_batches() const { return any(std::mem_fn(&ClassTraffic::sends_batches)); }
  // Returns whether a node's packets wait for those before them to arrive.
  [[nodiscard]] bool is_closed_loop() const {
    return any([](const ClassTraffic& each) {
      return each.sends_batches() || (each.sends() && each.config->traffic.outstanding != 0);
    });
  }

  // Returns the class in which a packet that has ended will be answered, if it will be.
  [[nodiscard]] std::optional<ClassId> reply_to(const Packet& packet,
                                                const std::vector<MessageClass>& classes) const {
    const bool has_arrived =
        packet.status == PacketStatus::kDelivered || packet.status == PacketStatus::kCorrupted;
    return !classes.empty() && has_arrived && !packet.is_message && !packet.is_access &&
                   is_open[raw(packet.destination)]
               ? classes[raw(packet.message_class)].reply
               : std::nullopt;
  }

  std::vector<ClassTraffic> by_class;
  // For each node, whether it can send and answer such traffic. One with firmware or a user's
  // module cannot.
  std::vector<bool> is_open;
};

}  // namespace nocvp
