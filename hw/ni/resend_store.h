#pragma once

#include <cstdint>
#include <list>
#include <map>
#include <set>
#include <vector>

#include "hw/ni/ni_parameters.h"
#include "hw/noc/packet.h"

namespace nocvp {

// A cumulative acknowledgement: how far a destination has come with one source's packets.
struct Acknowledgement {
  std::uint64_t received = 0;  // the packets below this number need not be sent again
  std::uint64_t consumed = 0;  // the packets below this number no longer take room there
};

// The sending side of a reliable interface: the packets that their destination has not consumed.
class ResendStore {
 public:
  struct Entry {
    PacketRequest request;
    bool is_message = false;
    std::uint64_t sequence = 0;
    std::vector<std::uint64_t> payload;  // the words of all its flits
    unsigned tries = 0;                  // the tries since the destination last showed progress
    bool received = false;
    Cycle due = kNever;  // the cycle of the next try, or kNever during one
  };

  explicit ResendStore(const NiParameters& parameters) : parameters_(parameters) {}

  [[nodiscard]] std::size_t size() const { return entries_.size(); }
  [[nodiscard]] bool has_room() const { return entries_.size() < parameters_.window_packets; }
  [[nodiscard]] bool has_given_up(NodeId destination) const {
    return given_up_.count(destination) != 0;
  }
  [[nodiscard]] Cycle next_due() const;
  [[nodiscard]] std::size_t unreceived() const;

  // The entry is then being sent. It stays valid until end_try().
  Entry& add(const PacketRequest& request, bool is_message);
  // Returns the oldest entry that is due, or null.
  Entry* due(Cycle now);
  [[nodiscard]] bool is_last_chance_gone(const Entry& entry) const {
    return entry.tries > parameters_.retries;
  }
  static void begin_try(Entry& entry) { entry.due = kNever; }
  // Call this when the copy's tail has left. The timeout doubles with each try, up to 16 times the
  // first.
  void end_try(Entry& entry, Cycle now);

  void acknowledge(NodeId destination, const Acknowledgement& acknowledgement, Cycle now);

  // Ends all sending to that destination, since a gap in the sequence could never be filled.
  // Returns the packets that were not acknowledged.
  std::vector<PacketRequest> give_up(NodeId destination);

 private:
  struct Peer {
    std::uint64_t next_sequence = 0;
    Acknowledgement known;
  };

  void forget_consumed();

  NiParameters parameters_;
  std::list<Entry> entries_;
  std::map<NodeId, Peer> peers_;
  std::set<NodeId> given_up_;
};

}  // namespace nocvp
