#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "platform/config/config.h"
#include "platform/plan/keys/set_keys.h"

namespace nocvp {

struct ConfigSources {
  std::filesystem::path file;            // may be empty, or another simulator's
  std::vector<std::string> assignments;  // KEY=VALUE; later ones win
  std::vector<std::string> firmware;     // [PES=]ELF
};

// Checks each value by itself. What depends on several keys is checked by plan_run().
Config load_config(const ConfigSources& sources);

// Turns `traffic.enabled: auto` into true or false.
void settle_traffic(Config& config);

}  // namespace nocvp
