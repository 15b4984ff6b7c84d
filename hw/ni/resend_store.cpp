#include "hw/ni/resend_store.h"

#include <algorithm>
#include <utility>

namespace nocvp {
namespace {

constexpr unsigned kMostDoublings = 4;
// A packet that has been received is sent again only in case the word of its consumption was lost.
constexpr unsigned kReceivedDoublings = 5;

}  // namespace

Cycle ResendStore::next_due() const {
  Cycle earliest = kNever;
  for (const Entry& entry : entries_) {
    earliest = std::min(earliest, entry.due);
  }
  return earliest;
}

std::size_t ResendStore::unreceived() const {
  return std::count_if(entries_.begin(), entries_.end(),
                       [](const Entry& entry) { return !entry.received; });
}

ResendStore::Entry& ResendStore::add(const PacketRequest& request, bool is_message) {
  Entry& entry = entries_.emplace_back();
  entry.request = request;
  entry.is_message = is_message;
  entry.sequence = peers_[request.destination].next_sequence++;
  return entry;
}

ResendStore::Entry* ResendStore::due(Cycle now) {
  const auto found = std::find_if(entries_.begin(), entries_.end(),
                                  [&](const Entry& entry) { return entry.due <= now; });
  return found == entries_.end() ? nullptr : &*found;
}

void ResendStore::end_try(Entry& entry, Cycle now) {
  const unsigned doublings =
      entry.received ? kReceivedDoublings : std::min(entry.tries, kMostDoublings);
  entry.due = after(now, parameters_.timeout_cycles << doublings);
  ++entry.tries;
  forget_consumed();
}

void ResendStore::acknowledge(NodeId destination, const Acknowledgement& acknowledgement,
                              Cycle now) {
  // Acknowledgements can overtake each other.
  Acknowledgement& known = peers_[destination].known;
  const bool progress = acknowledgement.received > known.received;
  known = {std::max(known.received, acknowledgement.received),
           std::max(known.consumed, acknowledgement.consumed)};
  for (Entry& entry : entries_) {
    if (entry.request.destination != destination) {
      continue;
    }
    const bool received = entry.sequence < known.received;
    entry.tries = progress || received ? 0 : entry.tries;
    if (received && !std::exchange(entry.received, true) && entry.due != kNever) {
      entry.due = after(now, parameters_.timeout_cycles << kReceivedDoublings);
    }
  }
  forget_consumed();
}

void ResendStore::forget_consumed() {
  entries_.remove_if([&](const Entry& entry) {
    return entry.due != kNever && entry.sequence < peers_[entry.request.destination].known.consumed;
  });
}

std::vector<PacketRequest> ResendStore::give_up(NodeId destination) {
  given_up_.insert(destination);
  std::vector<PacketRequest> lost;
  entries_.remove_if([&](const Entry& entry) {
    if (entry.request.destination == destination && !entry.received) {
      lost.push_back(entry.request);
    }
    return entry.request.destination == destination;
  });
  return lost;
}

}  // namespace nocvp
