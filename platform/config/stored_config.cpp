#include "platform/config/stored_config.h"

#include <algorithm>
#include <array>

#include "platform/config/keys.h"

namespace nocvp {

bool gives_traffic(const Config& config) {
  return std::any_of(config.origins.begin(), config.origins.end(), [](const auto& origin) {
    return origin.first.rfind("traffic.", 0) == 0 && origin.first != "traffic.enabled";
  });
}

bool sizes_custom_graph(const Config& config) { return config.origins.count("network.size") != 0; }

// Every version writes these keys, and no one command uses them all.
bool is_stored(const Config& config) {
  constexpr std::array kSigns{"run.choices", "verify.payloads", "sweep.seeds",
                              "cosim.network_program"};
  return std::all_of(kSigns.begin(), kSigns.end(),
                     [&](const char* key) { return config.origins.count(key) != 0; });
}

void forget_stored_defaults(Config& config) {
  if (!is_stored(config)) {
    return;
  }
  Config untouched;
  const std::vector<Key> defaults = key_table(untouched);
  const std::vector<Key> keys = key_table(config);
  for (std::size_t index = 0; index < keys.size(); ++index) {
    const std::string& name = keys[index].name;
    if ((name.rfind("traffic.", 0) == 0 || name == "kernel.page_kib") &&
        keys[index].value.write() == defaults[index].value.write()) {
      config.origins.erase(name);
    }
  }
}

}  // namespace nocvp
