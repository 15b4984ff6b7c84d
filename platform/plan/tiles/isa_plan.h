#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "platform/config/config.h"
#include "platform/input/elf/instruction_sets.h"
#include "platform/plan/tiles/tile_table.h"

namespace nocvp {

// Chooses the instruction set of each node. Until fit_to(), `auto` stands for rv32imac.
class IsaPlan {
 public:
  using Programs = std::vector<std::filesystem::path>;  // each node's firmware, or an empty path

  IsaPlan(const Config& config, const TileTable& tiles, std::uint32_t nodes);

  // Gives each node with `auto` what its firmware or the kernel's tasks need, and warns where a
  // program and its PE differ.
  void fit_to(const Programs& programs, std::vector<std::string>& warnings);
  [[nodiscard]] const std::vector<const InstructionSet*>& isas() const { return isas_; }
  // Returns whether `auto` stands for anything but rv32imac on any node.
  [[nodiscard]] bool has_chosen_another() const;

 private:
  void fit_to_tasks(const Programs& programs);

  const Config& config_;
  std::vector<const InstructionSet*> isas_;
  std::vector<bool> is_automatic_;
};

}  // namespace nocvp
