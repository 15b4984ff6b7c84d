#pragma once

#include <any>
#include <map>
#include <typeindex>

namespace nocvp {

// The values of the keys that components have declared. Each component keeps its values in a struct
// of its own, whose initial values are the defaults. Look a struct up once, in a constructor.
class ComponentParameters {
 public:
  template <class Parameters>
  [[nodiscard]] const Parameters& get() const {
    static const Parameters defaults{};
    const auto found = by_type_.find(typeid(Parameters));
    return found == by_type_.end() ? defaults : *std::any_cast<Parameters>(&found->second);
  }

  template <class Parameters>
  Parameters& edit() {
    std::any& parameters = by_type_[typeid(Parameters)];
    return parameters.has_value() ? *std::any_cast<Parameters>(&parameters)
                                  : parameters.emplace<Parameters>();
  }

 private:
  std::map<std::type_index, std::any> by_type_;
};

// A module that is built by hand, with no configuration, reads the defaults from this.
inline const ComponentParameters kDefaultParameters{};

}  // namespace nocvp
