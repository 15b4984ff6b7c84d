#include "platform/tools/verify/state_graph.h"

#include <absl/container/flat_hash_set.h>
#define XXH_INLINE_ALL
#include <xxhash.h>

#include "hw/util/random.h"

namespace nocvp {

// The hash table of the states. It keeps each state's hash, so growing never reads the states.
struct StateGraph::Index {
  struct Entry {
    StateId id;
    std::uint32_t hash;
  };
  struct Key {
    std::string_view state;
    std::uint32_t hash;
  };
  struct Hash {
    using is_transparent = void;
    template <class Either>
    std::size_t operator()(const Either& either) const {
      return scramble(either.hash);
    }
  };
  struct Equal {
    using is_transparent = void;
    bool operator()(const Entry& left, const Entry& right) const { return left.id == right.id; }
    bool operator()(const Entry& entry, const Key& key) const {
      return entry.hash == key.hash && graph->state(entry.id) == key.state;
    }

    const StateGraph* graph = nullptr;
  };

  absl::flat_hash_set<Entry, Hash, Equal> entries;
};

StateGraph::StateGraph() : index_(new Index{decltype(Index::entries)(0, {}, {this})}) {}
StateGraph::~StateGraph() = default;

std::uint32_t StateGraph::hash_of(std::string_view state) {
  return static_cast<std::uint32_t>(XXH3_64bits(state.data(), state.size()));
}

void StateGraph::prefetch(std::uint32_t hash) const {
  index_->entries.prefetch(Index::Key{{}, hash});
}

void StateGraph::add(std::string_view state, std::uint32_t hash, const Subject::Figures& figures) {
  const StateId fresh = size();
  const StateId id = index_->entries
                         .lazy_emplace(Index::Key{state, hash},
                                       [&](const auto& make) {
                                         make(Index::Entry{fresh, hash});
                                       })
                         ->id;
  if (fresh != 0) {
    edges_.push_back(id);
  }
  if (id != fresh) {
    return;
  }
  if (state.size() > 0xffff) {
    throw InputError("verify", "one state takes over 64 KiB; choose a smaller subject");
  }
  if (blocks_.empty() || blocks_.back().size() + state.size() + 2 + kWordBytes > kBlockBytes) {
    blocks_.emplace_back().reserve(kBlockBytes);
  }
  std::string& block = blocks_.back();
  nodes_.push_back(
      {static_cast<std::uint32_t>(((blocks_.size() - 1) * kBlockBytes + block.size()) / kWordBytes),
       figures.marks, figures.cycles, 0});
  block.append({static_cast<char>(state.size()), static_cast<char>(state.size() >> 8)})
      .append(state);
  block.append(-block.size() % kWordBytes, '\0');
  occupancy_ = {std::min(occupancy_.first, figures.occupancy),
                std::max(occupancy_.second, figures.occupancy)};
}

void StateGraph::close_state() { nodes_[closed_++].edges_end = edges_.size(); }

std::string_view StateGraph::state(StateId id) const {
  const std::size_t place = nodes_[id].place * kWordBytes;
  const char* const start = blocks_[place / kBlockBytes].data() + place % kBlockBytes;
  return {start + 2, static_cast<unsigned char>(start[0]) +
                         std::size_t{256} * static_cast<unsigned char>(start[1])};
}

void StateGraph::forget_index() {
  index_->entries.clear();
  index_->entries.rehash(0);
}

std::uint64_t StateGraph::bytes() const {
  return nodes_.size() * sizeof(Node) + edges_.size() * sizeof(StateId) +
         (blocks_.size() - 1) * kBlockBytes + blocks_.back().size() +
         index_->entries.capacity() * (sizeof(Index::Entry) + 1);
}

std::vector<StateId> StateGraph::path_to(StateId id) const {
  // States are numbered as they are found, so a state's parent is the one whose edges first reach
  // that high.
  std::vector<StateId> highest(std::min(id, closed_));
  for (StateId state = 0, top = 0; state < highest.size(); highest[state++] = top) {
    for (const StateId next : successors(state)) {
      top = std::max(top, next);
    }
  }
  std::vector<StateId> path{id};
  while (path.back() != 0) {
    path.push_back(std::lower_bound(highest.begin(), highest.end(), path.back()) - highest.begin());
  }
  std::reverse(path.begin(), path.end());
  return path;
}

}  // namespace nocvp
