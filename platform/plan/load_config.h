#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "platform/config/config.h"
#include "platform/plan/keys/set_keys.h"

namespace nocvp {

struct ConfigSources {
  std::filesystem::path file;            // may be empty, or name another simulator's file
  std::vector<std::string> assignments;  // KEY=VALUE; later ones win
  std::vector<std::string> firmware;     // [PES=]ELF
};

// Reads a configuration and checks each value by itself. plan_run() checks what depends on several
// keys.
Config load_config(const ConfigSources& sources);

// Turns `traffic.enabled: auto` into true or false.
void settle_traffic(Config& config);

}  // namespace nocvp
