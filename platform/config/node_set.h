#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "hw/noc/ids.h"
#include "platform/io/errors.h"

namespace nocvp {

// Nodes as a user names them: "3", "0-7", "0,2,5" or "all".
class NodeSet {
 public:
  static NodeSet all() { return {}; }
  static std::optional<NodeSet> parse(std::string_view text);

  [[nodiscard]] bool is_all() const { return ranges_.empty(); }
  [[nodiscard]] std::string text() const;

  // Returns the set's nodes in rising order. Throws an InputError, naming `where`, for a node that
  // the network lacks.
  [[nodiscard]] std::vector<NodeId> resolve(unsigned nodes, const std::string& where,
                                            const char* noun = "node",
                                            const char* size_key = "network.size") const;

 private:
  struct Range {
    std::uint64_t first = 0;
    std::uint64_t last = 0;
  };

  std::vector<Range> ranges_;
};

// A value for some nodes, and where it was given.
template <class Value>
struct ForNodes {
  NodeSet nodes;
  Value value;
  std::string where;
};

// Gives each of `count` nodes or routers its entry of a list, or null. An entry for all yields to
// one that names it.
template <class Value>
std::vector<const ForNodes<Value>*> spread_over(const std::vector<ForNodes<Value>>& list,
                                                unsigned count, const char* noun, const char* what,
                                                const char* size_key = "network.size") {
  std::vector<const ForNodes<Value>*> by_node(count);
  for (const bool for_all : {true, false}) {
    for (const ForNodes<Value>& entry : list) {
      if (entry.nodes.is_all() != for_all) {
        continue;
      }
      for (const NodeId node : entry.nodes.resolve(count, entry.where, noun, size_key)) {
        const ForNodes<Value>*& given = by_node[raw(node)];
        if (given != nullptr && given->nodes.is_all() == for_all) {
          throw InputError(entry.where, "{0} {1} already has {2}, from {3}; name each {0} once",
                           noun, raw(node), what, given->where);
        }
        given = &entry;
      }
    }
  }
  return by_node;
}

}  // namespace nocvp
