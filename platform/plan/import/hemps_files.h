#pragma once

#include <string>

#include "platform/config/setting.h"

namespace nocvp {

// Finds an entry of a YAML map by its name in lower case. Returns null if there is none.
const Setting* hemps_member(const Setting& map, const std::string& name);

// Memphis keeps the section hw in a test case, and the section apps in a scenario. Given either,
// this reads the other from the same folder. Throws an InputError unless exactly one file fits.
Setting::Pointer read_memphis_partner(const Setting& root);

// Throws an InputError if the file, which must hold its text, is a project of an early HeMPS.
void refuse_hemps_project(const TextSource& file);

}  // namespace nocvp
