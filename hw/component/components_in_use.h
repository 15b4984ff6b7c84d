#pragma once

#include <set>
#include <string>
#include <typeindex>
#include <utility>

namespace nocvp {

// A registry, and a name in it.
using ComponentId = std::pair<std::type_index, std::string>;

// While it lives, it notes each component that a registry makes on this thread. That includes the
// components which others make for their own use, so it knows whose keys a run reads.
class ComponentsInUse {
 public:
  ComponentsInUse();
  ComponentsInUse(const ComponentsInUse&) = delete;
  ComponentsInUse& operator=(const ComponentsInUse&) = delete;
  ~ComponentsInUse();

  static void note(const ComponentId& component);
  [[nodiscard]] bool has(const ComponentId& component) const { return used_.count(component) != 0; }

 private:
  std::set<ComponentId> used_;
  ComponentsInUse* outer_;
};

}  // namespace nocvp
