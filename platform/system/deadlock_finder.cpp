#include "platform/system/deadlock_finder.h"

#include <algorithm>
#include <map>
#include <tuple>

namespace nocvp {
namespace {

using VcPlace = std::tuple<NodeId, PortId, VcId>;

struct Waiter {
  BlockedVc blocked;
  std::vector<VcPlace> awaited;  // any one of them moving on may free it
};

using Waiters = std::map<VcPlace, Waiter>;

// Empty if the VC will get a credit without another VC moving: one is on its way, the link has
// stopped, or the output leads to the node.
std::vector<VcPlace> awaited_by(const Chip& chip, NodeId node, const BlockedVc& blocked) {
  std::vector<VcPlace> awaited;
  for (const auto& [input, vc] : blocked.holders) {
    awaited.emplace_back(node, input, vc);
  }
  const std::optional<std::size_t> index = chip.connection_at(node, blocked.output);
  if (blocked.output_vc && index) {
    const Connection& link = chip.plan().topology->connections[*index];
    const FaultyLink* const faulty = chip.faulty_link(*index);
    if ((faulty == nullptr || faulty->health().stopped == kNever) &&
        chip.tile(link.to).router().buffered_flits(link.input, *blocked.output_vc) ==
            chip.plan().config.network.format.buffer_flits) {
      awaited.emplace_back(link.to, link.input, *blocked.output_vc);
    }
  }
  return awaited;
}

Waiters stuck_waiters(const Chip& chip) {
  Waiters waiters;
  std::multimap<VcPlace, VcPlace> waiting_for;
  for (std::uint32_t index = 0; index < chip.plan().nodes(); ++index) {
    const NodeId node{index};
    for (const BlockedVc& blocked : chip.tile(node).router().blocked_vcs()) {
      const VcPlace place{node, blocked.input, blocked.vc};
      const Waiter waiter{blocked, awaited_by(chip, node, blocked)};
      for (const VcPlace& awaited : waiter.awaited) {
        waiting_for.emplace(awaited, place);
        waiters.emplace(place, waiter);
      }
    }
  }
  std::vector<VcPlace> moving;
  for (const auto& edge : waiting_for) {
    if (waiters.count(edge.first) == 0) {
      moving.push_back(edge.second);
    }
  }
  while (!moving.empty()) {
    const VcPlace place = moving.back();
    moving.pop_back();
    if (waiters.erase(place) != 0) {
      for (auto [edge, end] = waiting_for.equal_range(place); edge != end; ++edge) {
        moving.push_back(edge->second);
      }
    }
  }
  return waiters;
}

std::string describe_waiter(const Chip& chip, const VcPlace& place, const BlockedVc& blocked) {
  const std::vector<std::string>& ports = chip.plan().topology->port_names;
  std::string who = "an open worm";
  if (blocked.packet) {
    const Packet& packet = chip.fabric().packets[*blocked.packet];
    who = fmt::format("packet {} (node {} to {})", raw(packet.id), raw(packet.source),
                      raw(packet.destination));
  }
  return fmt::format("  router {}, {} input, VC {}: {} waits for {} {}",
                     raw(std::get<NodeId>(place)), ports[raw(blocked.input)], raw(blocked.vc), who,
                     blocked.output_vc ? "a credit from the" : "a VC to the",
                     ports[raw(blocked.output)]);
}

std::vector<std::string> describe_cycle(const Chip& chip, const Waiters& waiters) {
  std::map<VcPlace, std::size_t> visited;
  std::vector<VcPlace> path{waiters.begin()->first};
  while (visited.emplace(path.back(), path.size() - 1).second) {
    path.push_back(waiters.at(path.back()).awaited.front());
  }
  const std::size_t start = visited.at(path.back());
  std::vector<std::string> lines{fmt::format(
      "deadlock: these {} VCs wait for each other in a cycle; use a routing that cannot deadlock",
      path.size() - 1 - start)};
  for (std::size_t step = start; step + 1 < path.size(); ++step) {
    lines.push_back(describe_waiter(chip, path[step], waiters.at(path[step]).blocked));
  }
  return lines;
}

}  // namespace

std::vector<std::string> find_network_deadlock(const Chip& chip) {
  for (const auto& [index, link] : chip.protected_links()) {
    if (link->tries_for_ever()) {
      const Connection& connection = chip.plan().topology->connections[index];
      return {fmt::format(
          "deadlock: nothing gets over the link from {} to {}, and it does not stop; give "
          "links.fail_stop_errors a value that links.fail_stop_window_cycles can hold",
          raw(connection.from), raw(connection.to))};
    }
  }
  const Waiters waiters = stuck_waiters(chip);
  return waiters.empty() ? std::vector<std::string>{} : describe_cycle(chip, waiters);
}

bool firmware_is_stuck(const Chip& chip, Cycle end) {
  constexpr std::uint64_t kPatienceTimeouts = 256;
  constexpr std::uint64_t kQuietCycles = 1024;
  Cycle last_activity{};
  bool under_way = false;
  bool unread = false;
  for (const NodeId node : chip.plan().pe_nodes) {
    const Processor& processor = chip.processor(node);
    const DmaNi& ni = *chip.tile(node).dma_ni();
    // A reliable message that is not received is in the end delivered or given up.
    const bool resending = ni.transport() != nullptr && ni.transport()->store().unreceived() != 0;
    if ((!processor.halt() && !processor.waits_for_network()) || resending) {
      return false;
    }
    last_activity =
        std::max({last_activity, processor.core().busy_until(), ni.last_message_activity()});
    under_way = under_way || ni.message_being_sent();
    unread = unread || ni.waiting_message();
  }
  for (const Packet& packet : chip.fabric().packets.in_flight()) {
    under_way = under_way || packet.is_message;
  }
  const std::uint64_t patience = std::max(chip.plan().config.run.drain_cycles,
                                          kPatienceTimeouts * chip.plan().ni.timeout_cycles);
  return (!under_way || unread) && end > after(last_activity, under_way ? patience : kQuietCycles);
}

}  // namespace nocvp
