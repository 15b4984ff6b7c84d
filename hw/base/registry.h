#pragma once

#include <fmt/format.h>

#include <functional>
#include <map>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

namespace nocvp {

// The kinds of `Product` that a configuration can name. A kind registers itself in its own file:
//   const bool kRegistered = RoutingRegistry::add<XyRouting>("xy");
template <class Product, class... Arguments>
class Registry {
 public:
  using Factory = std::function<std::unique_ptr<Product>(Arguments...)>;

  static bool add(const std::string& name, Factory factory) {
    return factories().emplace(name, std::move(factory)).second;
  }

  template <class Kind>
  static bool add(const std::string& name) {
    return add(name, [](Arguments... arguments) { return std::make_unique<Kind>(arguments...); });
  }

  static std::vector<std::string> names() {
    std::vector<std::string> known;
    for (const auto& entry : factories()) {
      known.push_back(entry.first);
    }
    return known;
  }

  static std::unique_ptr<Product> make(const std::string& name, Arguments... arguments) {
    const auto found = factories().find(name);
    if (found == factories().end()) {
      throw std::invalid_argument(
          fmt::format("'{}' is unknown; use one of {}", name, fmt::join(names(), ", ")));
    }
    return found->second(arguments...);
  }

 private:
  static std::map<std::string, Factory>& factories() {
    static std::map<std::string, Factory> registered;
    return registered;
  }
};

}  // namespace nocvp
