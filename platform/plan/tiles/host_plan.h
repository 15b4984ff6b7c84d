#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "platform/config/config.h"
#include "platform/input/elf/firmware.h"

namespace nocvp {

// What the host gives to each PE.
struct HostPlan {
  struct Pe {
    std::string command_line;
    std::string arguments_key;                        // for messages; empty without arguments
    std::string console_key;                          // for messages; empty without console input
    std::shared_ptr<const std::string> console_file;  // its bytes; null without such a file

    [[nodiscard]] bool reads_standard_input() const {
      return !console_key.empty() && !console_file;
    }
  };

  // Throws an InputError if a PE reads standard input, which `reader` cannot pass on.
  void refuse_standard_input(const char* reader) const;

  std::vector<std::shared_ptr<const Pe>> pes;  // for each node; null without a PE
};

struct HostSetup {
  const Config& config;
  const std::vector<NodeId>& pe_nodes;
  const std::vector<const InstructionSet*>& isas;
  const std::vector<NodeId>& kernel_nodes;  // in rising order
  // A program of our runtime that has arguments is replaced by one with another entry point.
  std::vector<std::shared_ptr<const Firmware>>& firmware;
  std::vector<std::string>& warnings;
  std::vector<std::filesystem::path>& input_files;
};

// Reads the files of console input. It reads neither standard input nor the folder's files.
HostPlan plan_host(const HostSetup& setup);

}  // namespace nocvp
