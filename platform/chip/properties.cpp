#include "platform/chip/properties.h"

namespace nocvp {

// If this were inline, GCC and Clang would give the variable different symbols, and a library built
// by the one would miss the properties of a program built by the other.
std::map<std::string, Property>& user_properties() {
  static std::map<std::string, Property> properties;
  return properties;
}

}  // namespace nocvp
