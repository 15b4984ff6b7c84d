#include "platform/chip/deadlock_finder.h"

#include "hw/memory/memory_system.h"

#include <algorithm>
#include <map>
#include <tuple>

namespace nocvp {
namespace {

// A VC of a router's input, or of a node's ejection queues.
struct VcPlace {
  bool is_at_node = false;
  unsigned plane = 0;
  NodeId owner{};
  PortId input{};
  VcId vc{};

  [[nodiscard]] auto key() const { return std::tie(is_at_node, plane, owner, input, vc); }
  bool operator<(const VcPlace& other) const { return key() < other.key(); }
};

struct Waiter {
  BlockedVc blocked;
  std::vector<VcPlace> awaited;  // this VC may go on once any one of these moves
};

using Waiters = std::map<VcPlace, Waiter>;

// The requests that nodes leave in the network, by the router and output that lead to them.
using Stalls = std::map<VcPlace, std::pair<NodeId, StalledRequest>>;

Stalls stalls_of(const Chip& chip) {
  Stalls stalls;
  for (std::uint32_t node = 0;
       has_bounded_replies(chip.plan().classes) && node < chip.plan().nodes(); ++node) {
    const Attachment& exit = chip.plan().topology->exit_of(NodeId{node});
    for (const StalledRequest& request : chip.tile(NodeId{node}).ni().stalled_requests()) {
      stalls[{false, request.plane, exit.router, exit.port, request.head.vc()}] = {NodeId{node},
                                                                                   request};
    }
  }
  return stalls;
}

// Returns the buffer that an output VC feeds, if that is full, or without `must_be_full` if it
// holds anything. There is none behind a link that has stopped, or at a node that takes what comes.
std::optional<VcPlace> filled_buffer(const Chip& chip, const Stalls& stalls, const VcPlace& output,
                                     bool must_be_full) {
  if (const auto stall = stalls.find(output); stall != stalls.end()) {
    return must_be_full && !stall->second.second.holds_back
               ? std::nullopt
               : std::optional(VcPlace{true, output.plane, stall->second.first, {}, output.vc});
  }
  const std::optional<std::size_t> index =
      chip.plan().topology->leaving(output.owner, output.input);
  const FaultyLink* const faulty = index ? chip.faulty_link(*index, output.plane) : nullptr;
  if (!index || (faulty != nullptr && faulty->health().stopped != kNever)) {
    return std::nullopt;
  }
  const Connection& link = chip.plan().topology->connections[*index];
  const Router& next = chip.router(link.to, output.plane);
  return (must_be_full ? next.holds_back(link.input, output.vc)
                       : next.buffered_flits(link.input, output.vc) != 0)
             ? std::optional(VcPlace{false, output.plane, link.to, link.input, output.vc})
             : std::nullopt;
}

// Returns the VCs that a blocked VC waits for. The list is empty if it will go on without another
// VC moving, as when a credit is on its way.
std::vector<VcPlace> awaited_by(const Chip& chip, const Stalls& stalls, const VcPlace& place,
                                const BlockedVc& blocked) {
  std::vector<VcPlace> awaited;
  awaited.reserve(blocked.holders.size());
  for (const auto& [input, vc] : blocked.holders) {
    awaited.push_back({false, place.plane, place.owner, input, vc});
  }
  std::vector<BlockedVc::PortVc> outputs = blocked.draining;
  if (blocked.output_vc) {
    outputs.emplace(outputs.begin(), blocked.output, *blocked.output_vc);
  }
  for (const auto& [output, vc] : outputs) {
    const std::optional<VcPlace> next = filled_buffer(
        chip, stalls, {false, place.plane, place.owner, output, vc}, blocked.output_vc.has_value());
    if (!next) {
      return {};
    }
    awaited.push_back(*next);
  }
  return awaited;
}

// Returns the VCs of a node's own router that a stalled request waits for, by way of the replies.
std::vector<VcPlace> awaited_by(const Chip& chip, NodeId node, const StalledRequest& request) {
  const auto [router, input] = chip.plan().topology->attachments[raw(node)];
  std::vector<VcPlace> awaited;
  for (const auto& [vc, flits] : request.awaited) {
    if (chip.router(router, request.reply_plane).buffered_flits(input, vc) < flits) {
      return {};
    }
    awaited.push_back({false, request.reply_plane, router, input, vc});
  }
  return awaited;
}

Waiters stuck_waiters(const Chip& chip) {
  Waiters waiters;
  std::multimap<VcPlace, VcPlace> waiting_for;
  const auto add = [&](const VcPlace& place, const Waiter& waiter) {
    for (const VcPlace& awaited : waiter.awaited) {
      waiting_for.emplace(awaited, place);
      waiters.emplace(place, waiter);
    }
  };
  const Stalls stalls = stalls_of(chip);
  for (unsigned plane = 0; plane < chip.plan().planes; ++plane) {
    for (std::uint32_t id = 0; id < chip.plan().topology->routers; ++id) {
      for (const BlockedVc& blocked : chip.router(NodeId{id}, plane).blocked_vcs()) {
        const VcPlace place{false, plane, NodeId{id}, blocked.input, blocked.vc};
        add(place, {blocked, awaited_by(chip, stalls, place, blocked)});
      }
    }
  }
  for (const auto& entry : stalls) {
    const auto& [node, request] = entry.second;
    BlockedVc blocked;
    blocked.packet = request.head.packet();
    add({true, request.plane, node, {}, request.head.vc()},
        {blocked, awaited_by(chip, node, request)});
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
    const std::vector<MessageClass>& classes = chip.plan().classes;
    who = fmt::format("packet {} ({}node {} to {})", raw(packet.id),
                      classes.empty() ? "" : classes[raw(packet.message_class)].name + ", ",
                      raw(packet.source), raw(packet.destination));
  }
  const std::string plane = chip.plan().planes == 1 ? "" : fmt::format(" of plane {}", place.plane);
  if (place.is_at_node) {
    return fmt::format("  node {}, VC {}{}: {} waits for room for its reply", raw(place.owner),
                       raw(place.vc), plane, who);
  }
  return fmt::format("  router {}{}, {} input, VC {}: {} waits for {} {}", raw(place.owner), plane,
                     ports[raw(blocked.input)], raw(blocked.vc), who,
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
  const bool passes_a_node =
      std::any_of(path.begin() + static_cast<std::ptrdiff_t>(start), path.end(),
                  [](const VcPlace& place) { return place.is_at_node; });
  std::vector<std::string> lines{fmt::format(
      "deadlock: these {} VCs wait for each other in a cycle; {}", path.size() - 1 - start,
      passes_a_node ? "give requests and replies VCs and queues of their own"
                    : "use a routing that cannot deadlock")};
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
      const Connection& connection =
          chip.plan().topology->connections[index % chip.plan().topology->connections.size()];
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
  if (chip.clock().outside_activity() != kNever || !chip.fabric().memory->is_idle()) {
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
    last_activity = std::max({last_activity, processor.busy_until(), ni.last_message_activity()});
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
