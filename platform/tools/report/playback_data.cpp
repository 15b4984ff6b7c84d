#include <unordered_map>

#include "platform/tools/report/run_data.h"

namespace nocvp {
namespace {

// These limits bound the page's size: a move takes under 30 bytes, and a packet under 70.
constexpr std::size_t kMostMoves = 300000;
constexpr std::size_t kMostPackets = 60000;

// The order must match that of MOVE_NAMES in web/playback.js.
enum class MoveKind : std::uint8_t { kInject, kHop, kLeave, kEject, kDrop };

struct PlayedMove {
  std::uint64_t cycle;
  MoveKind kind;
  std::uint64_t packet;  // an index into the page's list of packets
  std::uint64_t flit;
  NodeId from;
  StoredLink link;
};

std::optional<PlayedMove> move_of(const StoredRun& run, const FlitRow& row) {
  PlayedMove move{raw(row.cycle), MoveKind::kDrop, 0, row.flit, row.node, {row.node, 0}};
  if (row.event == "inject" || row.event == "resend" || row.event == "hop") {
    const bool is_hop = row.event == "hop";
    const std::optional<StoredLink> link =
        run.link_from(row.node, is_hop, is_hop ? std::string(row.port) : "local");
    const MoveKind from_router = link ? MoveKind::kHop : MoveKind::kLeave;
    move.kind = is_hop ? from_router : MoveKind::kInject;
    move.link = link.value_or(StoredLink{row.node});
  } else if (row.event == "eject" || row.event == "duplicate") {
    move.kind = MoveKind::kEject;
  } else if (row.event != "drop") {
    return std::nullopt;
  }
  return move;
}

}  // namespace

Json playback_data(const StoredRun& run, Cycle from) {
  std::vector<PlayedMove> moves;
  std::unordered_map<PacketId, std::size_t> indices;
  Json packets = Json::array();
  std::optional<std::uint64_t> cut_at;
  run.visit_flits([&](const FlitRow& row) {
    std::optional<PlayedMove> move = row.cycle < from ? std::nullopt : move_of(run, row);
    if (move && (moves.size() == kMostMoves || indices.size() == kMostPackets)) {
      cut_at = move->cycle;
    } else if (move) {
      const auto [known, is_new] = indices.emplace(row.packet, indices.size());
      if (is_new) {
        packets.push_back(Json::array({raw(row.packet)}));
      }
      move->packet = known->second;
      moves.push_back(*move);
    }
    return !cut_at;
  });
  while (!moves.empty() && moves.back().cycle == cut_at && moves.front().cycle != cut_at) {
    moves.pop_back();
  }
  run.visit_packets([&](const PacketRow& row) {
    if (const auto known = indices.find(row.id); known != indices.end()) {
      packets[known->second] = {
          raw(row.id), raw(row.source),  raw(row.destination),
          row.flits,   raw(row.created), row.tail_out ? Json(raw(*row.tail_out)) : Json(),
          row.status};
      indices.erase(known);
    }
    return !indices.empty();
  });
  std::vector<std::uint64_t> numbers;
  std::uint64_t cycle = 0;
  for (const PlayedMove& move : moves) {
    numbers.insert(numbers.end(),
                   {move.cycle - std::exchange(cycle, move.cycle), raw(move.kind), move.packet,
                    move.flit, raw(move.from), raw(move.link.to), move.link.latency_cycles});
  }
  return {{"from", raw(from)},
          {"cut_at", or_null(cut_at)},
          {"packets", std::move(packets)},
          {"moves", numbers}};
}

}  // namespace nocvp
