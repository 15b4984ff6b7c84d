#pragma once

#include <map>
#include <string>
#include <vector>

#include "hw/util/lazy_array.h"
#include "platform/observe/debug/code_names.h"
#include "platform/observe/profile/cost.h"

namespace nocvp {

// What each instruction of one PE has cost, in arrays with an entry for every second address.
class CodeCosts {
 public:
  using Place = CodeNames::Place;
  using FunctionId = std::uint32_t;  // they count from 1

  // Each instruction changes these, so they are kept small.
  struct Counts {
    std::uint64_t cycles;
    std::uint64_t computing;
  };

  struct Details {
    std::uint64_t asleep;
    std::uint64_t waiting;
    FunctionId function;
    std::uint32_t first_call;  // for CallGraph
    bool starts_function;
  };

  // Addresses that the core now sees in a row, and their entries.
  struct Window {
    std::uint32_t first_pc = 0;
    std::uint32_t bytes = 0;
    Place first_place = 0;
    Counts* counts = nullptr;
    Details* details = nullptr;
  };

  struct Instruction {
    Place place = 0;
    Counts* counts = nullptr;
    Details* details = nullptr;
  };

  struct Row {
    Place place;
    FunctionId function;
    ProfileCost cost;
  };

  CodeCosts(CodeNames& names, NodeId node, std::uint32_t page_bytes)
      : names_(names), node_(node), page_bytes_(page_bytes) {}

  // Also moves the window there.
  Instruction at(std::uint32_t pc) {
    if (pc - window_.first_pc >= window_.bytes) {
      open_window(pc);
    }
    const std::uint32_t index = (pc - window_.first_pc) / 2;
    const Instruction found{window_.first_place + Place{2} * index, window_.counts + index,
                            window_.details + index};
    if (found.details->function == 0) {
      name(found);
    }
    return found;
  }
  [[nodiscard]] const Window& window() const { return window_; }

  [[nodiscard]] const std::string& name_of(FunctionId id) const { return *function_names_[id]; }
  // Returns a number above all ids.
  [[nodiscard]] std::size_t id_end() const { return function_names_.size(); }
  // Returns the instructions that have cost anything, by rising place.
  std::vector<Row> rows();

 private:
  static constexpr std::uint32_t kBlockBytes = 0x10000;

  struct Block {
    LazyArray<Counts> counts{kBlockBytes / 2};
    LazyArray<Details> details{kBlockBytes / 2};
  };

  void open_window(std::uint32_t pc);
  void name(const Instruction& instruction);

  CodeNames& names_;
  NodeId node_;
  std::uint32_t page_bytes_;
  Window window_;
  std::map<Place, Block> blocks_;
  std::map<std::string, FunctionId> function_ids_;
  std::vector<const std::string*> function_names_{nullptr};
};

}  // namespace nocvp
