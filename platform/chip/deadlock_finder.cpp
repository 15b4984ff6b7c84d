#include "platform/chip/deadlock_finder.h"

#include <algorithm>
#include <map>
#include <tuple>

namespace nocvp {
namespace {

using VcPlace = std::tuple<NodeId, PortId, VcId>;

struct Waiter {
  BlockedVc blocked;
  std::vector<VcPlace> awaited;  // this VC may go on once any one of these moves
};

using Waiters = std::map<VcPlace, Waiter>;

// Returns the buffer that an output VC feeds, or nothing if the output leads to a node or its link
// has stopped.
std::optional<VcPlace> next_buffer(const Chip& chip, NodeId router, PortId output, VcId vc) {
  const std::optional<std::size_t> index = chip.plan().topology->leaving(router, output);
  const FaultyLink* const faulty = index ? chip.faulty_link(*index) : nullptr;
  if (!index || (faulty != nullptr && faulty->health().stopped != kNever)) {
    return std::nullopt;
  }
  const Connection& link = chip.plan().topology->connections[*index];
  return VcPlace{link.to, link.input, vc};
}

// Returns the VCs that a blocked VC waits for. The list is empty if it will go on without another
// VC moving, as when a credit is on its way.
std::vector<VcPlace> awaited_by(const Chip& chip, NodeId router, const BlockedVc& blocked) {
  std::vector<VcPlace> awaited;
  awaited.reserve(blocked.holders.size());
  for (const auto& [input, vc] : blocked.holders) {
    awaited.emplace_back(router, input, vc);
  }
  std::vector<BlockedVc::PortVc> outputs = blocked.draining;
  if (blocked.output_vc) {
    outputs.emplace_back(blocked.output, *blocked.output_vc);
  }
  for (const auto& [output, output_vc] : outputs) {
    const std::optional<VcPlace> next = next_buffer(chip, router, output, output_vc);
    if (!next) {
      return {};
    }
    const auto [to, input, vc] = *next;
    if (blocked.output_vc ? !chip.router(to).holds_back(input, vc)
                          : chip.router(to).buffered_flits(input, vc) == 0) {
      return {};
    }
    awaited.push_back(*next);
  }
  return awaited;
}

Waiters stuck_waiters(const Chip& chip) {
  Waiters waiters;
  std::multimap<VcPlace, VcPlace> waiting_for;
  for (std::uint32_t index = 0; index < chip.plan().topology->routers; ++index) {
    const NodeId node{index};
    for (const BlockedVc& blocked : chip.router(node).blocked_vcs()) {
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
  if (chip.packet_network() != nullptr) {
    return {};
  }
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
  if (chip.clock().outside_activity() != kNever) {
    return false;
  }
  Cycle last_activity{};
  bool under_way = false;
  bool unread = false;
  for (const NodeId node : chip.plan().pe_nodes) {
    const Processor& processor = chip.processor(node);
    const DmaNi& ni = *chip.tile(node).dma_ni();
    // A reliable message that is not received is in the end delivered or given up.
    const bool resending = ni.transport() != nullptr && ni.transport()->store().unreceived() != 0;
    const Vni* const vni = chip.tile(node).vni();
    const bool has_prospects =
        !processor.waits_for_network() || (vni != nullptr && vni->may_interrupt_later());
    if ((!processor.halt() && has_prospects) || resending) {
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
