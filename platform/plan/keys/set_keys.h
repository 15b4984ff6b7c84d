#pragma once

#include <string>
#include <vector>

#include "platform/config/config.h"
#include "platform/config/setting.h"

namespace nocvp {

// Both set keys or sections as a file would. The name can also be that of an entry of a key's map,
// as in kernel.parameters.work.
void set_key(Config& config, const std::string& name, const Setting& setting);
void set_keys(Config& config, const std::vector<Setting::Entry>& entries);

// Sets the keys of a configuration file, whose top-level map is `root`.
void set_keys_of_file(Config& config, const Setting& root);
// Sets a key from the KEY=VALUE argument of a --set flag.
void set_key_of_flag(Config& config, const std::string& assignment);

}  // namespace nocvp
