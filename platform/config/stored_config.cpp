#include "platform/config/stored_config.h"

#include <algorithm>
#include <array>

namespace nocvp {

bool gives_traffic(const Config& config) {
  return std::any_of(config.origins.begin(), config.origins.end(), [](const auto& origin) {
    return origin.first.rfind("traffic.", 0) == 0 && origin.first != "traffic.enabled";
  });
}

bool sizes_custom_graph(const Config& config) { return config.origins.count("network.size") != 0; }

// Every version of nocvp stores these keys, and no one command uses them all, so only a stored file
// has all four.
bool is_stored(const Config& config) {
  constexpr std::array kSigns{"run.choices", "verify.payloads", "sweep.seeds",
                              "cosim.network_program"};
  return std::all_of(kSigns.begin(), kSigns.end(),
                     [&](const char* key) { return config.origins.count(key) != 0; });
}

}  // namespace nocvp
