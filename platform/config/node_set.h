#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "hw/base/ids.h"

namespace nocvp {

// Nodes as a user names them: "3", "0-7", "0,2,5" or "all".
class NodeSet {
 public:
  static NodeSet all() { return {}; }
  static std::optional<NodeSet> parse(std::string_view text);

  [[nodiscard]] bool is_all() const { return ranges_.empty(); }
  [[nodiscard]] std::string text() const;

  // In rising order. Throws an InputError, naming `where`, for a node that the network lacks.
  [[nodiscard]] std::vector<NodeId> resolve(unsigned nodes, const std::string& where) const;

 private:
  struct Range {
    std::uint64_t first = 0;
    std::uint64_t last = 0;
  };

  std::vector<Range> ranges_;
};

}  // namespace nocvp
