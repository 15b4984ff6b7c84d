#include "platform/observe/profile/code_costs.h"

#include <algorithm>

namespace nocvp {

// A task's window cannot outlast the task's turn, since the kernel's code comes in between.
void CodeCosts::open_window(std::uint32_t pc) {
  const Place place = names_.place_of(node_, pc);
  const std::uint32_t offset = place % kBlockBytes;
  const Place first = place - offset;
  const std::uint32_t bytes =
      place >> 32 == 0
          ? kBlockBytes
          : std::min(kBlockBytes, kRamBase + page_bytes_ - static_cast<std::uint32_t>(first));
  const Block& block = blocks_[first];
  window_ = {pc - offset, bytes, first, block.counts.data(), block.details.data()};
}

void CodeCosts::name(const Instruction& instruction) {
  const std::string& function = names_.function(node_, instruction.place);
  const auto [entry, is_new] = function_ids_.try_emplace(function, function_names_.size());
  if (is_new) {
    function_names_.push_back(&entry->first);
  }
  instruction.details->function = entry->second;
  const auto& symbols = names_.program(node_, instruction.place).code_symbols;
  instruction.details->starts_function =
      std::any_of(symbols.begin(), symbols.end(), [&](const Firmware::Symbol& symbol) {
        return symbol.range.base == static_cast<std::uint32_t>(instruction.place);
      });
}

std::vector<CodeCosts::Row> CodeCosts::rows() {
  std::vector<Row> rows;
  for (const auto& [first, block] : blocks_) {
    for (std::size_t index = 0; index < block.counts.size(); ++index) {
      if (Counts& counts = block.counts[index]; counts.cycles != 0) {
        Details& details = block.details[index];
        if (details.function == 0) {
          name({first + 2 * index, &counts, &details});
        }
        rows.push_back({first + 2 * index,
                        details.function,
                        {counts.cycles, counts.computing, details.asleep, details.waiting}});
      }
    }
  }
  return rows;
}

}  // namespace nocvp
