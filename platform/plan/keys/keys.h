#pragma once

#include <limits>
#include <string>
#include <vector>

#include "platform/config/key_table.h"

namespace nocvp {

// These are the upper limits of several keys.
inline constexpr std::uint64_t kAnyWhole = std::numeric_limits<std::uint64_t>::max();
inline constexpr unsigned kMaxWindowCycles = 1'000'000'000;

// Lists the keys of the platform and of all registered components. Their values refer to the fields
// of `config`.
std::vector<Key> key_table(Config& config);

// Returns every key's value, nested as in a file. The result reads back as the same configuration.
Json config_as_json(Config config);

// Returns a JSON Schema for configuration files that give the keys in their plain forms.
Json config_schema();

// These give the platform's own keys, section by section. chip_keys() includes the four that
// follow it.
std::vector<Key> chip_keys(Config& config);
std::vector<Key> pe_keys(Config& config);
std::vector<Key> latency_keys(CoreLatencies& cycles);
std::vector<Key> kernel_keys(Config& config);
std::vector<Key> vni_keys(VniConfig& vni);
std::vector<Key> energy_keys(EnergyTable& table);
std::vector<Key> sweep_keys(SweepConfig& sweep);
std::vector<Key> verify_keys(VerifyConfig& verify);
std::vector<Key> cosim_keys(CosimConfig& cosim);

}  // namespace nocvp
